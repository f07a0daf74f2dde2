"""A served process, as users run it. Benchmarks use it too."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack

import httpx
import psutil


class Service:
    """Keyword settings become `MANYFRONT_*` variables. It keeps its port across restarts."""

    def __init__(self, database, log, *flags, **settings):
        self.database, self.log, self.flags = str(database), log, flags
        self.settings = {"database": self.database, "warm_up": False} | settings
        self.url, self.process = None, None
        self._clients = ExitStack()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self._clients.close()
        self.stop()

    def launch(self):
        port = self.url.rsplit(":", 1)[1] if self.url else "0"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MANYFRONT_")}
        environment |= {f"MANYFRONT_{name.upper()}": str(value) for name, value in self.settings.items()}
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                # The flag ends it if the tests are killed.
                [
                    sys.executable,
                    "-m",
                    "manyfront",
                    "serve",
                    "--port",
                    port,
                    "--exit-with-stdin",
                    *self.flags,
                ],
                env=environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )

    def wait_until_ready(self):
        words = self.process.stdout.readline().split()
        assert words, f"The service did not start:\n{self.log.read_text()}"
        self.url = next(word for word in words if "://" in word).replace("0.0.0.0", "127.0.0.1")
        httpx.get(f"{self.url}/healthz", timeout=90, trust_env=False).raise_for_status()
        return self

    def start(self):
        self.launch()
        return self.wait_until_ready()

    def stop(self):
        self.process.terminate()
        self._reap()

    def kill(self):
        self.process.kill()
        self._reap()

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def http(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else None
        client = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)
        self._clients.callback(client.close)  # or its socket warns in whichever test is then running
        return client

    def _reap(self):
        self.process.wait(60)
        self.process.stdin.close()
        self.process.stdout.close()


def eventually(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never held"
        time.sleep(0.05)
    return value
