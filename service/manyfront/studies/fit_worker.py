"""A worker process: it runs each job that arrives on standard input, and answers on standard output.

Jobs come only from the parent, through its own pipe, so they may be pickled. Nothing pickled is ever stored.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from importlib import import_module

from manyfront.optim.registry import ALGORITHMS

HEADER_BYTES = 8


def framed(message: object) -> bytes:
    body = pickle.dumps(message, protocol=pickle.HIGHEST_PROTOCOL)
    return len(body).to_bytes(HEADER_BYTES) + body


def _listen(jobs: queue.SimpleQueue[bytes]) -> None:
    while header := sys.stdin.buffer.read(HEADER_BYTES):
        jobs.put(sys.stdin.buffer.read(int.from_bytes(header)))
    os._exit(0)  # the pipe closes however the parent ends, `kill -9` included


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent still answers the asks that it has
    if hasattr(os, "nice"):
        os.nice(2)  # a tell comes first, but simulations on this machine must not starve a fit
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library that prints must not garble an answer
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    for algorithm in ALGORITHMS.values():
        if algorithm.mode == "expensive":
            import_module(algorithm.module)
    while True:
        try:
            answer = framed((pickle.loads(jobs.get())(), None))
        except Exception:
            answer = framed((None, traceback.format_exc()))
        answers.write(answer)
        answers.flush()


if __name__ == "__main__":
    main()
