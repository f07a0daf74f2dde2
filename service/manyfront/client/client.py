"""The way in: a service, and its studies."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from manyfront.client.errors import ServiceError
from manyfront.client.records import Record
from manyfront.client.spool import default_folder
from manyfront.client.study import Study


class Client:
    """A manyfront service. It may be shared among threads.

    While the service is away, each request is retried for `retry_seconds`. Results that cannot be delivered
    wait in the folder `spool` (default: `MANYFRONT_SPOOL`, or `~/.local/state/manyfront`), and go out with
    the next call that any process makes for that study.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        token: str | None = None,
        *,
        retry_seconds: float = 120,
        timeout: float = 660,
        spool: str | os.PathLike[str] | None = None,
    ) -> None:
        from manyfront.client.transport import Transport  # httpx would slow the server's start, and `--help`

        self._transport = Transport(url, token, retry_seconds, timeout)
        self._spool = default_folder() if spool is None else Path(spool)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def url(self) -> str:
        return self._transport.url

    def create_study(
        self,
        name: str | None = None,
        *,
        variables: Sequence[Mapping[str, Any]],
        objectives: Sequence[Mapping[str, Any]],
        **fields: Any,
    ) -> Study:
        """Create a study, or join the one of this name. `fields` are the rest of `POST /studies`."""
        body = {"name": name, "variables": variables, "objectives": objectives, **fields}
        return Study(self._transport, self._transport.json("POST", "/studies", body, keyed=True), self._spool)

    def study(self, name: str | int) -> Study:
        """An existing study, by name or id."""
        if not str(name).strip("."):  # a URL would drop it, and lead elsewhere
            raise ServiceError(f"There is no study {name!r}.", 404)
        answer = self._transport.json("GET", f"/studies/{quote(str(name), safe='')}")
        return Study(self._transport, answer, self._spool)

    def studies(self) -> list[Record]:
        """The definition, state and counts of each study."""
        return [Record(study) for study in self._transport.json("GET", "/studies")["studies"]]

    def close(self) -> None:
        self._transport.close()
