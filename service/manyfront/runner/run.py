"""A command as the simulations of the client's loop."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from manyfront.client.loop import Simulations
from manyfront.client.records import Record, Trial, Trials
from manyfront.client.work import Row
from manyfront.runner.brake import Brake
from manyfront.runner.reserve import Reserve
from manyfront.runner.simulator import Interrupted, Simulator


class CommandRuns(Simulations):
    def __init__(
        self,
        simulator: Simulator,
        jobs: int,
        brake: Brake,
        most_trials: int | None,
        report: Callable[[int, Row], None],
    ) -> None:
        self._simulator, self._brake, self._report = simulator, brake, report
        self._threads = ThreadPoolExecutor(jobs, thread_name_prefix="manyfront-trial")
        self._trials_left = most_trials or sys.maxsize
        self._jobs, self._held, self._reserve = jobs, 0, Reserve(jobs)
        self._wanted_since: float | None = None

    def room(self) -> int:
        room = (
            0 if self._brake.holds else min(self._trials_left, self._jobs + self._reserve.size - self._held)
        )
        if room > 0 and self._wanted_since is None:
            self._wanted_since = time.monotonic()
        return room

    def waiting(self, answer: Trials) -> None:
        self._wanted_since = None

    def start(self, trial: Trial) -> Future[Any]:
        # An ask before the first result may have waited for the service to start.
        if self._wanted_since is not None and self._reserve.trial_seconds:
            self._reserve.ask_seconds.append(time.monotonic() - self._wanted_since)
        self._wanted_since = None
        self._trials_left -= 1
        self._held += 1
        return self._threads.submit(self._simulator.evaluate, trial.id, trial.variables)

    def row(self, future: Future[Any]) -> Row | None:
        self._held -= 1
        try:
            outcome = future.result()
        except (Interrupted, CancelledError):
            return None
        if outcome.failure is None:
            self._reserve.trial_seconds.append(outcome.metadata["seconds"])
        # The service sorts constraints from objectives by name.
        return {"objectives": outcome.values, "failed": outcome.failure, "metadata": outcome.metadata}

    def told(self, trial: Trial, row: Row, receipt: Record) -> None:
        self._brake.record(row.get("failed"))
        self._report(trial.id, row)

    def cancel(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._simulator.stop()
        self._threads.shutdown()
