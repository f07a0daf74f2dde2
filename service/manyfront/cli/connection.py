"""How a command reaches its studies: a service at `--url`, or else a private one on `--database`."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from manyfront.cli.output import CommandError

if TYPE_CHECKING:
    from manyfront.client import Client

DEFAULT_DATABASE = "sqlite:///manyfront.db"
SQLITE_PREFIX = "sqlite:///"
STOP_SECONDS = 10
PANEL = "Connection"

Url = Annotated[
    str | None,
    typer.Option(
        "--url",
        envvar="MANYFRONT_URL",
        help="A running service. Without it, the command works on --database.",
        rich_help_panel=PANEL,
    ),
]
Token = Annotated[
    str | None,
    typer.Option("--token", envvar="MANYFRONT_TOKEN", help="The service's token.", rich_help_panel=PANEL),
]
Database = Annotated[
    str,
    typer.Option(
        "--database",
        envvar="MANYFRONT_DATABASE",
        help="A SQLite file or a database URL, used when there is no --url.",
        rich_help_panel=PANEL,
    ),
]
StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="The study's name or id.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with every digit.")]


@contextmanager
def connect(url: str | None, token: str | None, database: str, *, create: bool = False) -> Iterator["Client"]:
    """A client of the service at `url`. Without one, a service on `database` runs until the block ends."""
    from manyfront.client import Client

    if url:
        yield Client(url if "://" in url else f"http://{url}", token=token)
        return
    database = database if "://" in database else SQLITE_PREFIX + database
    if database.startswith(SQLITE_PREFIX) and not create:
        _require_file(Path(database.removeprefix(SQLITE_PREFIX)))
    with private_service(database, token) as address:
        yield Client(address, token=token)


def _require_file(path: Path) -> None:
    if not path.exists():
        raise CommandError(
            f"There is no database at {path.resolve()}. Give --url for a running service, or --database "
            "for the file that `manyfront run` or `manyfront serve` wrote."
        )


@contextmanager
def private_service(database: str, token: str | None) -> Iterator[str]:
    """Serve `database` on a free loopback port, and give its URL.

    The service stops when its standard input closes, so it cannot outlive this process. It has a session of
    its own, since after Ctrl-C it must still take the last results.
    """
    # -P keeps the user's folder off the import path. The environment keeps secrets out of `ps`.
    command = [sys.executable, "-P", "-m", "manyfront", "serve", "--host", "127.0.0.1", "--port", "0"]
    environment = (
        os.environ | {"MANYFRONT_DATABASE": database} | ({"MANYFRONT_TOKEN": token} if token else {})
    )
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        subprocess.Popen(
            [*command, "--workers", "1", "--exit-with-stdin"],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            start_new_session=True,
        ) as service,
    ):
        assert service.stdin and service.stdout
        try:
            address = next((word for word in service.stdout.readline().split() if "://" in word), None)
            if address is None:
                service.wait()
                log.seek(0)
                raise CommandError(f"The database could not be served. {log.read().strip()[-2000:]}")
            yield address
        finally:
            service.stdin.close()
            try:
                service.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                service.kill()
