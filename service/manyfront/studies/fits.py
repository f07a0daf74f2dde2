"""Worker processes for fitting models, which would hold the GIL.

`concurrent.futures` does not serve: its workers outlive a killed parent, and one death breaks its whole pool.
"""

import asyncio
import os
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import ParamSpec, TypeVar

from manyfront.studies import fit_worker
from manyfront.studies.fit_worker import HEADER_BYTES, framed

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class FitFailed(Exception):
    """The function raised, took too long, or its process died."""


class Fits:
    """Starts processes as they are needed, up to `most`, and replaces those that die."""

    def __init__(self, most: int, timeout_seconds: float) -> None:
        self._slots, self._timeout_seconds = asyncio.Semaphore(most), timeout_seconds
        self._idle: list[Process] = []

    async def warm_up(self) -> None:
        """Start a process now, so that the first ask does not wait for scikit-learn to load."""
        self._idle.append(await _start())

    async def run(
        self, function: Callable[Arguments, Answer], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Answer:
        """`function` must be importable, and its arguments and answer picklable."""
        async with self._slots:
            job = framed(partial(function, *args, **kwargs))
            self._idle = [process for process in self._idle if process.returncode is None]
            process = self._idle.pop() if self._idle else await _start()
            try:
                async with asyncio.timeout(self._timeout_seconds):
                    reply = await _exchange(process, job)
            except BaseException as error:
                await _end(process)
                if isinstance(error, TimeoutError):
                    raise FitFailed(f"The fit took more than {self._timeout_seconds:g} seconds") from None
                if isinstance(error, Exception):
                    raise FitFailed(f"The worker process ended with status {process.returncode}") from error
                raise
            self._idle.append(process)
        answer: Answer
        answer, failure = pickle.loads(reply)
        if failure is not None:
            raise FitFailed(failure)
        return answer

    async def close(self) -> None:
        while self._idle:
            await _end(self._idle.pop())


async def _start() -> Process:
    # -P keeps the working folder, where a user's files may be, off the import path.
    command = (sys.executable, "-P", "-m", fit_worker.__name__)
    # Its own process group keeps Ctrl-C away. A session would too, but Linux shares the CPU evenly among
    # sessions, whatever their niceness, and tells would wait. uvloop lacks `process_group`.
    own_group = getattr(os, "setpgrp", None)
    return await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, preexec_fn=own_group)


async def _exchange(process: Process, job: bytes) -> bytes:
    assert process.stdin is not None
    assert process.stdout is not None
    process.stdin.write(job)
    await process.stdin.drain()
    return await process.stdout.readexactly(int.from_bytes(await process.stdout.readexactly(HEADER_BYTES)))


async def _end(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()
    await process.wait()
