"""Runs the user's command for one design. Each of a run's threads calls it."""

import itertools
import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from manyfront.runner import supervisor
from manyfront.runner.folders import new_trial_folder, trial_folders
from manyfront.runner.outcome import Outcome, read_outcome
from manyfront.runner.results import ResultReader
from manyfront.runner.workspace import Workspace

# A batch system signals a job's processes one after another, and this one may be the last.
SIGNAL_SECONDS = 2


class Interrupted(Exception):
    """The run was stopped, so the trial has neither a result nor a failure."""


class Simulator:
    def __init__(
        self, workspace: Workspace, outputs: Sequence[str], folder: Path, timeout: float | None
    ) -> None:
        self._workspace, self._folder, self._timeout = workspace, folder, timeout
        self._reader = ResultReader(outputs)
        self._stopped = threading.Event()
        # Every supervisor watches this pipe, and ends its simulation when the writing end closes.
        self._watched, self._held = os.pipe()
        self._environment = {name: value for name, value in os.environ.items() if name != "MANYFRONT_TOKEN"}

    def evaluate(self, trial_id: int, design: Mapping[str, Any]) -> Outcome:
        # A run that was killed may have left a finished simulation that it never told.
        for folder in itertools.takewhile(Path.exists, trial_folders(self._folder, trial_id)):
            if (outcome := self._outcome(folder)) and outcome.failure is None:
                return outcome
        folder = new_trial_folder(self._folder, trial_id)
        try:
            command = self._workspace.prepare(folder, design)
            (folder / supervisor.STDIN).write_text(json.dumps(design) + "\n")
            self._supervise(command, folder, trial_id)
        except ValueError as error:
            return Outcome(failure=f"The design could not be filled in: {error}")
        if outcome := self._outcome(folder):
            return outcome
        if self._stopped.wait(SIGNAL_SECONDS):
            raise Interrupted
        return Outcome(failure="Ended by a signal from outside the run", metadata={"folder": str(folder)})

    def stop(self) -> None:
        """End every simulation, and any that starts later."""
        if not self._stopped.is_set():
            self._stopped.set()
            os.close(self._held)

    def _supervise(self, command: list[str], folder: Path, trial_id: int) -> None:
        subprocess.run(
            [sys.executable, "-I", "-S", supervisor.__file__, str(self._timeout or 0), *command],
            cwd=folder,
            env=self._environment | {"MANYFRONT_TRIAL": str(trial_id), "PWD": str(folder)},
            stdin=self._watched,
            start_new_session=True,  # Ctrl-C is for the run, which decides what to do.
            check=False,
        )

    def _outcome(self, folder: Path) -> Outcome | None:
        return read_outcome(folder, self._reader, self._workspace.result_file)
