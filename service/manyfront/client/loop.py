"""Keeping slots full: ask, simulate, tell. `Study.optimize` and `manyfront run` both stand on it."""

import queue
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from manyfront.client.bodies import to_json
from manyfront.client.errors import ServiceError, ServiceUnavailable
from manyfront.client.heartbeats import Heartbeats
from manyfront.client.records import Record, Trial, Trials
from manyfront.client.work import Row, Work

_MOST_AN_ASK = 1000
_LAST_ASK_SECONDS = 5
_MOST_KEPT_CHARACTERS = 8000


class Simulations:
    """What a loop runs. Every method is called in the thread of `Loop.run`."""

    def start(self, trial: Trial) -> Future[Any]:
        raise NotImplementedError

    def row(self, future: Future[Any]) -> Row | None:
        """A finished simulation as a row of a tell, without its id. None gives the trial back."""
        raise NotImplementedError

    def room(self) -> int:
        """How many more trials may start now. With none, and none running, the loop ends."""
        return sys.maxsize

    def told(self, trial: Trial, row: Row, receipt: Record) -> None:
        pass

    def waiting(self, answer: Trials) -> None:
        """An ask gave no trials for now."""

    def cancel(self) -> None:
        """The loop is ending early. What has finished when this returns is told, and the rest released."""


class Loop:
    def __init__(
        self,
        work: Work,
        simulations: Simulations,
        jobs: int,
        worker: str | None = None,
        lease_seconds: float | None = None,
        *,
        resume: bool = False,
    ) -> None:
        self._work, self._simulations, self._jobs = work, simulations, jobs
        self._heartbeats = Heartbeats(work, lease_seconds)
        self._fields = {"worker": worker, "lease_seconds": self._heartbeats.lease_seconds, "resume": resume}
        self._held: dict[int, Trial] = {}  # from the ask until the tell
        self._running: dict[Future[Any], int] = {}
        self._asking: Future[Trials] | None = None
        self._ask_after = 0.0
        self._wake: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._stopping = False
        self._done: Trials | None = None

    def stop(self) -> None:
        """Safe in a signal handler, and from another thread."""
        self._stopping = True
        self._wake.put(None)

    def run(self) -> Trials | None:
        """The service's last answer if the study is done, or None if the loop ended before that."""
        with self._heartbeats:
            try:
                while not self._stopping and self._step():
                    pass
            finally:
                self._wind_up()
        if not self._stopping:
            self._work.deliver()
        return self._done

    def _step(self) -> bool:
        self._tell_finished()
        if self._asking and self._asking.done():
            asked, self._asking = self._asking, None
            self._receive(asked)
            return True
        free = 0 if self._done is not None else min(self._jobs - len(self._held), self._simulations.room())
        pause = self._ask_after - time.monotonic()
        if free > 0 and not self._asking and pause <= 0 and not self._stopping:
            self._ask(min(free, _MOST_AN_ASK))
        if not (self._asking or self._held or free > 0):
            return False
        with suppress(queue.Empty):
            self._wake.get(timeout=pause if pause > 0 else 1)
        return True

    def _ask(self, count: int) -> None:
        """In a thread, so that results are told while a model fits or the service is away."""
        future: Future[Trials] = Future()
        # Resuming while we hold trials would only bring those back.
        fields = self._fields | {"count": count} | ({"resume": False} if self._held else {})

        def ask() -> None:
            try:
                future.set_result(self._work.ask(**fields))
            except Exception as error:
                future.set_exception(error)

        self._asking = future
        future.add_done_callback(self._wake.put)
        threading.Thread(target=ask, name="manyfront-ask", daemon=True).start()

    def _receive(self, asked: Future[Trials]) -> None:
        if isinstance(asked.exception(), ServiceUnavailable) and self._held:
            return  # the running simulations are worth finishing
        answer = asked.result()
        if answer.status == "done":
            self._done = answer
        elif answer.status == "wait":
            self._ask_after = time.monotonic() + answer.retry_after
            self._simulations.waiting(answer)
        new = [trial for trial in answer if trial.id not in self._held]  # not our own, whose lease ran out
        self._held.update({trial.id: trial for trial in answer})
        self._heartbeats.hold(answer)
        for trial in new:
            future = self._simulations.start(trial)
            self._running[future] = trial.id
            future.add_done_callback(self._wake.put)

    def _tell_finished(self) -> None:
        for future in [future for future in self._running if future.done()]:
            trial = self._held[self._running.pop(future)]
            row = self._simulations.row(future)
            self._heartbeats.drop([trial])
            if row is None:
                self._work.release_all([self._held.pop(trial.id)])
                continue
            row, receipt = self._tell({**row, "id": trial.id})
            del self._held[trial.id]
            self._ask_after = 0
            self._simulations.told(trial, row, receipt)

    def _tell(self, row: Row) -> tuple[Row, Record]:
        try:
            return row, self._work.tell([row], patient=False)[0]
        except ServiceError as error:
            if error.status not in (413, 422):
                raise
            # What the simulation gave is kept with the failure, so that it can be mended and told again.
            kept = to_json(row).decode()[:_MOST_KEPT_CHARACTERS]
            cause = error.errors[0]["detail"] if error.errors else error.detail
            row = {
                "id": row["id"],
                "failed": f"Its result was refused. {cause}",
                "metadata": {"refused": kept},
            }
            return row, self._work.tell([row], patient=False)[0]

    def _wind_up(self) -> None:
        self._stopping = self._stopping or bool(self._held or self._asking)
        try:
            if self._running:
                self._simulations.cancel()
            self._tell_what_finished()
        finally:
            if self._asking:
                with suppress(Exception):
                    self._held.update({trial.id: trial for trial in self._asking.result(_LAST_ASK_SECONDS)})
            self._heartbeats.drop(self._held.values())
            self._work.release_all(list(self._held.values()))

    def _tell_what_finished(self) -> None:
        """One result's error must not cost the others."""
        while any(future.done() for future in self._running):
            with suppress(Exception):
                self._tell_finished()
