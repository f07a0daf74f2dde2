"""Keeps a broken command, or a licence server that is down, from using up the budget."""

# After a success, failures are more likely the designs' own, so a longer streak is allowed.
LATER_FACTOR = 4


class Brake:
    """While it holds, no trial is asked for. Those still running may yet succeed, and so let it go.

    It must wait for them, since crashes come back sooner than results do.
    """

    def __init__(self, patience: int) -> None:
        self._allowed = self._patience = patience
        self.streak = 0
        self.last_failure: str | None = None
        self.has_succeeded = False

    def record(self, failure: str | None) -> None:
        self.last_failure = failure
        self.streak = self.streak + 1 if failure else 0
        if not failure:
            self.has_succeeded = True
            self._allowed = self._patience * LATER_FACTOR

    @property
    def holds(self) -> bool:
        return 0 < self._allowed <= self.streak
