"""`manyfront backup`."""

from pathlib import Path
from typing import Annotated

import typer

from manyfront.cli.connection import DEFAULT_DATABASE
from manyfront.cli.output import CommandError, say


def backup(
    target: Annotated[Path, typer.Argument(help="The file to write. It must not exist yet.")],
    database: Annotated[
        str, typer.Option(envvar="MANYFRONT_DATABASE", help="The SQLite file or URL to copy.")
    ] = DEFAULT_DATABASE,
) -> None:
    """Copy a SQLite database, even while the service runs. To restore, serve the copy."""
    from manyfront.storage.backup import back_up
    from manyfront.storage.database import UnusableDatabase

    try:
        back_up(database, target)
    except UnusableDatabase as error:
        raise CommandError(str(error)) from None
    say(f"Saved {target}")
