"""One `manyfront run`, from its first ask to its exit status."""

import signal
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import typer

from manyfront.cli.output import CommandError, say, warn
from manyfront.cli.progress import Watcher
from manyfront.cli.results import MOST_ROWS, front_summary, print_designs
from manyfront.cli.studies import headline
from manyfront.client.loop import Loop
from manyfront.client.study import Study
from manyfront.runner.brake import Brake
from manyfront.runner.folders import study_folder, worker_name
from manyfront.runner.run import CommandRuns
from manyfront.runner.simulator import Simulator
from manyfront.runner.workspace import Workspace


@dataclass(frozen=True)
class Plan:
    folder: Path
    jobs: int
    timeout: float | None
    max_trials: int | None
    max_failures: int


def carry_out(study: Study, workspace: Workspace, plan: Plan) -> None:
    view = study.status()
    folder = study_folder(plan.folder.absolute(), view["name"], f"{view['created_at']} {view['seed']}")
    outputs = [output["name"] for output in view["objectives"] + view["constraints"]]
    watcher, brake = Watcher(study, view), Brake(plan.max_failures)
    simulator = Simulator(workspace, outputs, folder, plan.timeout)
    runs = CommandRuns(simulator, plan.jobs, brake, plan.max_trials, watcher.report)
    say(f"{headline(view)}\nEach trial gets a folder in {folder}")
    if any(objective.get("worst") is None for objective in view["objectives"]):
        say("Until every objective has `worst`, the hypervolume's reference moves, so the figure can fall.")
    # The loop may hold a reserve beside the jobs; `runs` says how large.
    with worker_name(folder) as worker:
        loop = Loop(study._work, runs, 2 * plan.jobs, worker, resume=True)
        with _stopping_on_signals(loop.stop) as received, watcher.watching():
            loop.run()
    if received:
        warn("Stopped. Finished trials are kept, and running ones were given back. Run it again to go on.")
        raise typer.Exit(128 + received[0])
    _conclude(study, study.status(), brake, folder)


@contextmanager
def _stopping_on_signals(stop: Callable[[], None]) -> Iterator[list[int]]:
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        stop()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _conclude(study: Study, view: Mapping[str, Any], brake: Brake, folder: Path) -> None:
    say(headline(view))
    is_done, has_results = view["state"] == "done", view["counts"]["completed"] > 0
    if (brake.holds and not is_done) or (brake.streak and is_done and not has_results):
        which = "last" if brake.has_succeeded else "first"
        advice = "" if is_done else " The rest of the budget is left: mend the cause and run it again."
        raise CommandError(
            f"The {which} {brake.streak} trials all failed.{advice} Their output is in {folder}. "
            f"The latest:\n{brake.last_failure}"
        )
    best = study.front()
    if len(best.trials) <= MOST_ROWS:
        print_designs(best.trials)
    say(front_summary(best))
    if len(best.trials) > MOST_ROWS:
        say(f"`manyfront front {study.name}` lists them, and `manyfront recommend {study.name}` picks a few.")
