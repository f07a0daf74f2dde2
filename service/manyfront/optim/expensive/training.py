"""Which results a model learns from when there are too many: its cost grows with their cube."""

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats, Ints
from manyfront.optim.expensive.history import History


def most_telling(history: History, x: Floats, most: int, rng: Generator) -> Ints:
    """All rows, so ordered that the first `most` are the latest, the front, its neighbours and a sample."""
    if len(x) <= most:
        return np.arange(len(x))
    shuffled = rng.permutation(len(x))
    best = history.front if len(history.front) else np.argsort(history.shortfall, kind="stable")[:10]
    best = rng.permutation(best)[: most // 2]
    gaps = (np.square(x[best]).sum(axis=1) - 2 * x @ x[best].T).min(axis=1) + np.square(x).sum(axis=1)
    # Without the latest, a design that disappointed would be followed by its twin.
    latest = np.arange(len(x) - most // 5, len(x))
    some_succeeded = shuffled[history.succeeded[shuffled]][: most // 5]
    rows = np.concatenate([latest, some_succeeded, best, np.argsort(gaps, kind="stable")[:most], shuffled])
    return rows[np.sort(np.unique(rows, return_index=True)[1])]
