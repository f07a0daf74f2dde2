"""The `manyfront` command. Commands import what they need when they run, so that `--help` answers at once."""

import io
import sys
from collections.abc import Callable

import typer

from manyfront import ServiceError
from manyfront.cli import insight, report, results, studies, transfer
from manyfront.cli.backup import backup
from manyfront.cli.output import CommandError, warn
from manyfront.cli.run import run
from manyfront.cli.serve import serve
from manyfront.runner.errors import SetupError

app = typer.Typer(
    help="Optimise expensive simulations with many objectives.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode="markdown",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


COMMANDS: dict[str, dict[str, Callable[..., None]]] = {
    "Optimise": {"init": studies.init, "run": run, "import": transfer.import_table},
    "Follow and steer": {
        "list": studies.list_studies,
        "status": results.status,
        "pause": studies.pause,
        "resume": studies.resume,
        "extend": studies.extend,
    },
    "Choose a design": {
        "front": results.front,
        "recommend": insight.recommend,
        "predict": insight.predict,
        "model": insight.model,
        "export": transfer.export,
        "report": report.report,
    },
    "Serve": {"serve": serve, "backup": backup},
}
for panel, commands in COMMANDS.items():
    for name, command in commands.items():
        app.command(name, rich_help_panel=panel)(command)


def _cause(error: Exception) -> str:
    return (
        f"{error.filename}: {error.strerror}."
        if isinstance(error, OSError) and error.filename
        else str(error)
    )


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the console cannot show must not end a run
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="manyfront")
    except (CommandError, ServiceError, SetupError, OSError) as error:
        warn(f"Error: {_cause(error)}")
        sys.exit(1)
