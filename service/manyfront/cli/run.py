"""`manyfront run`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from manyfront import Study
from manyfront.cli.connection import DEFAULT_DATABASE, Database, Token, Url, connect, join
from manyfront.cli.durations import read_duration
from manyfront.cli.output import say, warn
from manyfront.runner.study_file import read_study_file, variable_names
from manyfront.runner.workspace import Workspace


def _file(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, metavar="PATH", rich_help_panel="Files")


def run(
    study_file: Annotated[Path, typer.Argument(help="study.toml or .json; `manyfront init` writes one.")],
    command: Annotated[list[str], typer.Argument(metavar="-- COMMAND...", help="The simulator.")],
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, help="Simulations at a time.")] = 1,
    timeout: Annotated[
        float | None,
        typer.Option(parser=read_duration, metavar="TIME", help="Fail a trial after 90s, 20m, 2h, …"),
    ] = None,
    max_trials: Annotated[int | None, typer.Option(min=1, help="End this run after so many trials.")] = None,
    max_failures: Annotated[
        int,
        typer.Option(
            min=0,
            help="Stop if the first so many trials fail, or later four times as many in a row. 0: never.",
        ),
    ] = 5,
    templates: Annotated[
        list[Path] | None, _file("--template", "An input file with {name} in it, filled in for each trial.")
    ] = None,
    copies: Annotated[list[Path] | None, _file("--copy", "A file or folder to copy for each trial.")] = None,
    results: Annotated[
        Path | None, _file("--results", "The file that the command writes results to.")
    ] = None,
    folder: Annotated[Path, _file("--folder", "Where the trials' folders go.")] = Path("runs"),
    url: Url = None,
    token: Token = None,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Optimise a simulator that is a command. Run it again to resume.

    The command runs in a new folder for each trial, with no shell. It gets the design through {name} in its
    arguments and templates, and as JSON on standard input. It prints `name = value` for each objective and
    constraint, or ends with a JSON object.

    Example: manyfront run study.toml --jobs 4 --timeout 2h -- ./solver --height {height}
    """
    from manyfront.cli.running import Plan, carry_out

    fields = read_study_file(study_file, warn)
    workspace = Workspace(
        command, variable_names(fields), templates=templates or [], copies=copies or [], result_file=results
    )
    for hint in workspace.hints():
        warn(f"Warning: {hint}")
    with connect(url, token, database, create=True) as client:
        study = join(client, fields, study_file)
        _follow_budget(study, fields.get("budget"), is_shared=bool(url))
        carry_out(study, workspace, Plan(folder, jobs, timeout, max_trials, max_failures))


def _follow_budget(study: Study, wanted: object, *, is_shared: bool) -> None:
    """Raising the budget in the file extends a study of one's own. Joining never changes a shared one."""
    budget = study.status()["budget"]
    if not isinstance(wanted, int) or (budget is not None and wanted <= budget):
        return
    if is_shared:
        warn(f"The study keeps its budget ({budget or 'none'}), not the file's. See `manyfront extend`.")
    else:
        study.update(budget=wanted)
        say(f"The budget is now {wanted}.")
