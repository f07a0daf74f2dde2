"""A worker's four calls on one study. Results that the service cannot take go to the spool."""

import logging
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from manyfront.client.bodies import to_json
from manyfront.client.errors import ServiceError, ServiceUnavailable
from manyfront.client.records import Record, Trial, Trials, id_of
from manyfront.client.spool import Spool, set_aside

if TYPE_CHECKING:
    from manyfront.client.transport import Transport

log = logging.getLogger("manyfront")

Row = dict[str, Any]  # of a tell

_ROW_FIELDS = {"objectives", "constraints", "metadata", "failed"}


class Work:
    def __init__(self, transport: "Transport", study: Mapping[str, Any], spool: Path) -> None:
        self.transport, self.path = transport, f"/studies/{study['id']}"
        self.objectives = [objective["name"] for objective in study["objectives"]]
        self.constraints = [constraint["name"] for constraint in study["constraints"]]
        # Not the URL, which may change, nor the id alone, which another database has too.
        identity = sha256(to_json([study["created_at"], study["seed"]])).hexdigest()[:16]
        self.spool = Spool(spool, f"study-{study['id']}-{identity}")

    def status(self) -> Record:
        return Record(self.transport.json("GET", self.path))

    def ask(self, **fields: Any) -> Trials:
        self.deliver()
        return Trials(self.transport.json("POST", f"{self.path}/ask", fields, keyed=True))

    def row(self, result: Any) -> Row:
        """What a simulation returned: values by name or in order, or a row of a tell."""
        if hasattr(result, "keys"):
            named = {str(name): value for name, value in result.items()}
            fields = named.keys() & _ROW_FIELDS - {*self.objectives, *self.constraints}
            if "objectives" in fields:
                return named
            row = {field: named.pop(field) for field in fields}
            return row | {"objectives": named}  # the service sorts constraints from objectives by name
        values = result.tolist() if hasattr(result, "tolist") else result
        if values is None:
            return {"failed": "The simulation returned None"}
        values = list(values) if isinstance(values, list | tuple) else [values]
        return {"objectives": values[: len(self.objectives)], "constraints": values[len(self.objectives) :]}

    def tell(self, rows: Sequence[Row], *, patient: bool = True) -> list[Record]:
        """A receipt for each row. Its `outcome` is `spooled` if the service is away."""
        body = to_json({"results": rows})
        try:
            self.deliver(retry_seconds=0)
            return self._send(body, retry_seconds=0)
        except BaseException as error:  # Ctrl-C too
            if isinstance(error, ServiceError) and error.status in (413, 422):
                raise
            file = self.spool.keep(body)  # before any waiting, in case this process is killed meanwhile
            if not isinstance(error, ServiceUnavailable):
                error.add_note(f"The results are kept in {file}.")
                raise
        if patient and (receipts := self._insist(file, body)):
            return receipts
        log.warning("The service is away. Results wait in %s, and go out with the next call.", file)
        states = ["failed" if row.get("failed") else "completed" for row in rows]
        return [
            Record(id=row["id"], state=state, outcome="spooled")
            for row, state in zip(rows, states, strict=True)
        ]

    def deliver(self, retry_seconds: float | None = None) -> None:
        self.spool.deliver(lambda body: self._send(body, retry_seconds))

    def lease(self, action: str, trial: Trial | int, retry_seconds: float | None = None) -> Trial:
        """`heartbeat` or `release`. Repeating either does no harm, so neither needs a key."""
        attempt = trial.get("attempt") if isinstance(trial, dict) else None
        path = f"{self.path}/trials/{id_of(trial)}/{action}"
        return Trial(self.transport.json("POST", path, {"attempt": attempt}, retry_seconds=retry_seconds))

    def release_all(self, trials: Sequence[Trial]) -> None:
        """As far as the service answers. Their leases see to the rest."""
        for trial in trials:
            try:
                self.lease("release", trial, retry_seconds=2)
            except ServiceError as error:
                if error.status != 409:  # it has gone to another worker
                    log.warning("Running trials could not be released. %s", error)
                    return

    def _insist(self, file: Path, body: bytes) -> list[Record] | None:
        try:
            receipts = self._send(body, retry_seconds=None)
        except ServiceUnavailable:
            return None
        except ServiceError as error:
            if error.status in (413, 422):
                set_aside(file, error)
            raise
        file.unlink(missing_ok=True)
        return receipts

    def _send(self, body: bytes, retry_seconds: float | None) -> list[Record]:
        """A repeated tell is a `duplicate`, so it needs no key."""
        answer = self.transport.json("POST", f"{self.path}/tell", body, retry_seconds=retry_seconds)
        return list(map(Record, answer["results"]))
