"""`manyfront serve`."""

import os
import sys
from typing import Annotated

import typer

from manyfront.cli.output import CommandError, say


def serve(
    host: Annotated[
        str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")
    ] = None,
    port: Annotated[int | None, typer.Option(help="0 takes any free port.", show_default="8000")] = None,
    database: Annotated[
        str | None,
        typer.Option(help="A sqlite:/// or postgresql:// URL.", show_default="sqlite:///manyfront.db"),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Processes that answer requests.", show_default="1")
    ] = None,
    no_auth: Annotated[
        bool, typer.Option("--no-auth", help="Listen beyond loopback although MANYFRONT_TOKEN is not set.")
    ] = False,
    exit_with_stdin: Annotated[bool, typer.Option("--exit-with-stdin", hidden=True)] = False,
) -> None:
    """Run the service. It creates or migrates its database at start.

    Each option is also an environment variable: MANYFRONT_PORT, say.
    """
    # Before numpy loads. Threads only slow small matrices down, and would make designs depend on the machine.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    from pydantic import ValidationError

    from manyfront.api import server
    from manyfront.api.settings import Settings

    flags = {"host": host, "port": port, "database": database, "workers": workers, "no_auth": no_auth or None}
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})  # type: ignore[arg-type]
    except ValidationError as error:
        name, message = error.errors()[0]["loc"][0], error.errors()[0]["msg"]
        raise CommandError(
            f"The setting {name} (MANYFRONT_{str(name).upper()}) is wrong. {message}."
        ) from None
    if exit_with_stdin:
        server.stop_after(lambda: _drain(sys.stdin.fileno()))
    try:
        server.run(settings, lambda url: say(f"manyfront is serving at {url} (the API is under /docs)"))
    except server.CannotServe as error:
        raise CommandError(str(error)) from None


def _drain(descriptor: int) -> None:
    while os.read(descriptor, 4096):  # unbuffered, since a buffer's lock would be held at exit
        pass
