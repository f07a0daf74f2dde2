"""The parent of one simulation: `python supervisor.py TIMEOUT COMMAND...`, started in the trial's folder.

It ends the simulation's whole process group at the timeout, or when its own standard input closes, which
happens however `manyfront run` goes away. It records how the simulation ended, so that a result outlives a
run that is killed before telling it. It imports only the standard library, to start in milliseconds.
"""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

STDIN, STDOUT, STDERR, ENDING = "design.json", "stdout.txt", "stderr.txt", ".ending.json"
GRACE_SECONDS = 3


def supervise(command: list[str], timeout: float | None) -> dict[str, object] | None:
    """How the command ended, or None if it was interrupted and so says nothing about its design."""
    # A batch system signals every process of a job, and not only `manyfront run`.
    events: queue.SimpleQueue[str] = queue.SimpleQueue()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: events.put("signalled"))
    try:
        process = _start(command)
    except OSError as error:
        return {"error": f"{command[0]} could not be started: {error.strerror}"}

    def report(wait: Callable[[], object], event: str) -> None:
        wait()
        events.put(event)

    for watch in ((process.wait, "exited"), (lambda: os.read(0, 1), "abandoned")):
        threading.Thread(target=report, args=watch, daemon=True).start()
    try:
        return {"status": process.returncode} if events.get(timeout=timeout) == "exited" else None
    except queue.Empty:
        return {"error": f"Timed out after {timeout:g} s"}
    finally:
        _end_group(process)


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    with Path(STDIN).open("rb") as design, Path(STDOUT).open("wb") as out, Path(STDERR).open("wb") as err:
        return subprocess.Popen(command, stdin=design, stdout=out, stderr=err, start_new_session=True)


def _end_group(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        if process.poll() is None:
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True)
        return
    # SIGTERM first, so that a solver can give its licence back.
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGTERM)
        deadline = time.monotonic() + GRACE_SECONDS
        while time.monotonic() < deadline:
            time.sleep(0.02)
            os.killpg(process.pid, 0)
        os.killpg(process.pid, signal.SIGKILL)


def main() -> None:
    started = time.monotonic()
    ending = supervise(sys.argv[2:], float(sys.argv[1]) or None)
    if ending is not None:
        draft = Path(ENDING + ".part")
        draft.write_text(json.dumps(ending | {"seconds": round(time.monotonic() - started, 3)}))
        draft.replace(ENDING)


if __name__ == "__main__":
    main()
