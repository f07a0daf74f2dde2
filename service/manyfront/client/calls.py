"""Simulations that are calls of a Python function, here or on an executor."""

import os
import pickle
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import Any

from manyfront.client.errors import SimulationError
from manyfront.client.loop import Simulations
from manyfront.client.records import Record, Trial
from manyfront.client.work import Row, Work

_FIRST_FAILURES = 10
_MOST_CHARACTERS = 4000


def capacity(executor: Executor | None) -> int:
    """How many calls it runs at once. The interface does not say, so this knows the usual executors."""
    if executor is None:
        return 1
    if workers := getattr(executor, "_max_workers", None):
        return int(workers)
    dask_threads: dict[str, int] = getattr(getattr(executor, "_client", None), "nthreads", dict)()
    return sum(dask_threads.values()) or os.cpu_count() or 1


class Calls(Simulations):
    def __init__(
        self,
        work: Work,
        simulate: Callable[[dict[str, Any]], Any],
        executor: Executor | None,
        callback: Callable[[Trial], object] | None,
    ) -> None:
        if isinstance(executor, ProcessPoolExecutor):
            pickle.dumps(simulate)  # say so now, and not once for each trial
        self._work, self._simulate, self._executor, self._callback = work, simulate, executor, callback
        self._futures: set[Future[Any]] = set()
        self._last_error: BaseException | None = None
        self._failures: int | None = 0  # None once anything has succeeded

    def start(self, trial: Trial) -> Future[Any]:
        variables = dict(trial.variables)
        if self._executor is not None:
            future = self._executor.submit(self._simulate, variables)
            self._futures.add(future)
            return future
        future = Future()
        try:
            future.set_result(self._simulate(variables))
        except Exception as error:
            future.set_exception(error)
        return future

    def row(self, future: Future[Any]) -> Row | None:
        self._futures.discard(future)
        if future.cancelled():
            return None
        error = self._last_error = future.exception()
        if error is None:
            return self._work.row(future.result())
        if isinstance(error, BrokenExecutor | KeyboardInterrupt):
            raise error  # no fault of this design
        trace = "".join(traceback.format_exception(error))[-_MOST_CHARACTERS:]
        return {
            "failed": f"{type(error).__name__}: {error}"[:_MOST_CHARACTERS],
            "metadata": {"traceback": trace},
        }

    def told(self, trial: Trial, row: Row, receipt: Record) -> None:
        failure = receipt.get("failure") or row.get("failed")
        if self._callback is not None:
            self._callback(Trial(trial, state=receipt["state"], failure=failure))
        if self._failures is None or not failure:
            self._failures = None
            return
        self._failures += 1
        if self._failures == _FIRST_FAILURES and not self._work.status()["counts"]["completed"]:
            raise SimulationError(
                f"The first {_FIRST_FAILURES} simulations all failed, so the rest of the budget is left. "
                f"Call `optimize` again to go on. The last: {failure}"
            ) from self._last_error

    def cancel(self) -> None:
        for future in self._futures:
            future.cancel()
