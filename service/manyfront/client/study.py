"""A study, as a Python program uses it."""

import os
import socket
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from manyfront.client.calls import Calls, capacity
from manyfront.client.errors import ServiceError
from manyfront.client.loop import Loop
from manyfront.client.records import Front, Record, Trial, Trials, id_of
from manyfront.client.work import Work

if TYPE_CHECKING:
    from manyfront.client.transport import Transport


class Study:
    """Get one from `Client.create_study` or `Client.study`."""

    def __init__(self, transport: "Transport", answer: Mapping[str, Any], spool: Path) -> None:
        self.id: int = answer["id"]
        self.name: str | None = answer["name"]
        self._work = Work(transport, answer, spool)
        with suppress(ServiceError):  # a viewer may not tell
            self._work.deliver(retry_seconds=0)

    def __repr__(self) -> str:
        return f"<Study {self.name or self.id} at {self._work.transport.url}>"

    def optimize(
        self,
        simulate: Callable[[dict[str, Any]], Any],
        executor: Executor | None = None,
        *,
        jobs: int | None = None,
        worker: str | None = None,
        lease_seconds: float | None = None,
        callback: Callable[[Trial], object] | None = None,
    ) -> Front:
        """Simulate designs until the study is done, and give the front.

        `simulate` gets the variables by name, and returns what `tell` takes. An exception fails its trial.
        An `executor` is kept busy with `jobs` calls (default: as many as it has workers). `callback` gets
        each trial once it is told. On Ctrl-C, finished results are told and running trials are released.
        """
        if jobs is not None and (jobs < 1 or (jobs > 1 and executor is None)):
            raise ValueError("`jobs` must be at least 1, and more than one job needs an `executor`.")
        calls = Calls(self._work, simulate, executor, callback)
        Loop(self._work, calls, jobs or capacity(executor), worker or _this_process(), lease_seconds).run()
        return self.front()

    def optimize_arrays(
        self,
        simulate: Callable[[Any], Any],
        count: int | None = None,
        *,
        worker: str | None = None,
        lease_seconds: float | None = None,
    ) -> Front:
        """As `optimize`, a whole batch at a time: for cheap mode.

        `simulate` gets a numpy array with a row for each design. It returns one with the objectives and then
        the constraints in each row, or a tuple of arrays to put side by side. NaN fails that row's trial.
        """
        from manyfront.client import arrays  # loads numpy

        arrays.run(self._work, simulate, count, worker or _this_process(), lease_seconds)
        return self.front()

    def ask(
        self,
        count: int | None = None,
        *,
        worker: str | None = None,
        lease_seconds: float | None = None,
        resume: bool = False,
    ) -> Trials:
        """A list of trials to simulate. If it is empty, its `status` is `wait` or `done`."""
        return self._work.ask(count=count, worker=worker, lease_seconds=lease_seconds, resume=resume)

    def tell(self, trial: Trial | int, result: Any, *, metadata: Mapping[str, Any] | None = None) -> Record:
        """`result` holds the objectives and constraints, by name or in declared order. Gives the receipt."""
        row: dict[str, Any] = {**self._work.row(result), "id": id_of(trial)}
        if metadata:
            row["metadata"] = {**(row.get("metadata") or {}), **metadata}
        return self._work.tell([row])[0]

    def fail(self, trial: Trial | int, reason: str, *, metadata: Mapping[str, Any] | None = None) -> Record:
        """Report that the simulation gave no result. The algorithm learns to keep away."""
        return self._work.tell([{"id": id_of(trial), "failed": reason or True, "metadata": metadata}])[0]

    def heartbeat(self, trial: Trial | int) -> Trial:
        """Renew the lease. `optimize` does this by itself."""
        return self._work.lease("heartbeat", trial)

    def release(self, trial: Trial | int) -> Trial:
        """Give the trial back for another worker."""
        return self._work.lease("release", trial)

    def status(self) -> Record:
        """The definition, `state` and `counts`, as they are now."""
        return self._work.status()

    def update(
        self,
        *,
        budget: int | None = None,
        lease_seconds: float | None = None,
        state: Literal["running", "paused", "done"] | None = None,
    ) -> Record:
        return Record(
            self._call("PATCH", "", {"budget": budget, "lease_seconds": lease_seconds, "state": state})
        )

    def delete(self) -> None:
        self._call("DELETE", "")

    def trials(self, state: str | None = None) -> Iterator[Trial]:
        """In id order, fetched a page at a time."""
        page: dict[str, Any] = {"next": ""}
        while page["next"] is not None:
            page = self._call(
                "GET", "/trials", query={"state": state, "limit": 1000, "cursor": page["next"] or None}
            )
            yield from map(Trial, page["trials"])

    def exclude(self, trial: Trial | int, excluded: bool = True) -> Trial:
        """Take a bad run out of the models and the front, or put it back."""
        return Trial(self._call("PATCH", f"/trials/{id_of(trial)}", {"excluded": excluded}))

    def add_trials(self, trials: Sequence[Mapping[str, Any]]) -> Record:
        """Rows with `variables` and `objectives` are learnt from. Rows with `variables` alone are queued."""
        return Record(self._call("POST", "/trials", {"trials": trials}, keyed=True))

    def import_table(self, table: bytes | str | os.PathLike[str], **options: Any) -> Record:
        """As `add_trials`, from a CSV, text or xlsx file, or its bytes. `options` are the route's."""
        content = table if isinstance(table, bytes) else Path(table).read_bytes()
        path, kind = f"{self._work.path}/trials", "application/octet-stream"
        response = self._work.transport.send(
            "POST", path, content, query=options, keyed=True, content_type=kind
        )
        return Record(response.json())

    def export(self, *, front: bool = False) -> Iterator[bytes]:
        """All trials, or the front, as CSV in pieces."""
        return self._work.transport.stream(f"{self._work.path}/{'front' if front else 'trials'}.csv")

    def front(self) -> Front:
        answer = self._call("GET", "/front")
        return Front(answer, trials=list(map(Trial, answer["trials"])))

    def history(self) -> Record:
        """Hypervolume against evaluations."""
        return Record(self._call("GET", "/history"))

    def recommend(
        self,
        count: int | None = None,
        weights: Mapping[str, float] | None = None,
        aspirations: Mapping[str, float] | None = None,
        limits: Mapping[str, Any] | None = None,
    ) -> Record:
        """A short list from the front. Preferences are by name, in the study's own units."""
        body = {"count": count, "weights": weights, "aspirations": aspirations, "limits": limits}
        return Record(self._call("POST", "/recommend", body))

    def predict(self, designs: Any) -> Record:
        """The mean and an interval of each output, at one design or a list of them."""
        return Record(self._call("POST", "/predict", {"designs": designs}))

    def model(self) -> Record:
        """How far predictions can be trusted, and which variables matter."""
        return Record(self._call("GET", "/model"))

    def _call(self, method: str, path: str, body: Any = None, **options: Any) -> Any:
        return self._work.transport.json(method, self._work.path + path, body, **options)


def _this_process() -> str:
    return f"{socket.gethostname()}-{os.getpid()}"
