"""The `manyfront` command. Commands import what they need when they run, so that `--help` answers at once."""

import sys

import typer

from manyfront.cli.backup import backup
from manyfront.cli.output import CommandError, warn
from manyfront.cli.serve import serve

app = typer.Typer(
    help="Optimise expensive simulations with many objectives.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


app.command()(serve)
app.command()(backup)


def main() -> None:
    try:
        app(prog_name="manyfront")
    except (CommandError, OSError) as error:
        warn(f"Error: {error}")
        sys.exit(1)
