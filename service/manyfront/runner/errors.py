"""What stops a run before it spends any of the budget."""


class SetupError(Exception):
    """No trial could run like this."""
