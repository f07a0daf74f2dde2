"""How many trials to ask for ahead, so that no slot waits while the service fits a model."""

from collections import deque
from statistics import fmean

NOTICEABLE_SECONDS = 0.1


class Reserve:
    """A trial that is asked for early is chosen on fewer results, so long simulations get no reserve."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self.ask_seconds: deque[float] = deque(maxlen=6)
        self.trial_seconds: deque[float] = deque(maxlen=4 * jobs)

    @property
    def size(self) -> int:
        wait = max(self.ask_seconds, default=0)
        if wait < NOTICEABLE_SECONDS or not self.trial_seconds:
            return 0
        # A slot that falls free just after one ask began must last through that ask and the next.
        freed = self._jobs * 2 * wait / max(fmean(self.trial_seconds), NOTICEABLE_SECONDS)
        # One job never has a reserve, so its designs depend on the seed alone.
        return min(round(freed), self._jobs - 1)
