"""Fit Kriging models in bounded time, however long the study: their cost grows with the cube of the rows."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from sklearn.metrics import pairwise_distances_argmin_min

from manyfront.optim.arrays import Floats, Ints
from manyfront.optim.contract import State
from manyfront.optim.expensive.history import History
from manyfront.optim.kriging import Kriging, features

_GROWTH, _LONGEST_WAIT = 1.2, 50  # hyperparameters are tuned again once the results have grown by either
_ROWS_IN_ALL, _FEWEST_ROWS, _MOST_ROWS = 1400, 150, 400


@dataclass(frozen=True)
class Output:
    y: Floats  # one value a result, NaN where there is none
    warp: bool = True
    shortest: float = 0.01  # length scale


def train(
    history: History, outputs: list[Output], state: State, rng: Generator
) -> tuple[list[Kriging], State]:
    """A model of each output, and the state that lets the next call reuse their hyperparameters."""
    x = features(history.space.grid, history.x)
    hyper = np.array(state.get("hyper", np.full((len(outputs), x.shape[1] + 2), np.nan)))
    tuned_at = int(state.get("tuned_at", np.array(0)))
    due = not tuned_at <= len(x) < min(_GROWTH * tuned_at, tuned_at + _LONGEST_WAIT)
    most = int(np.clip(_ROWS_IN_ALL // len(outputs), _FEWEST_ROWS, _MOST_ROWS))
    order = most_telling(history, x, most, rng)
    models = []
    for j, output in enumerate(outputs):
        y = output.y
        rows = order[~np.isnan(y[order])][:most]
        untuned = np.isnan(hyper[j]).any()
        if y[rows].min() == y[rows].max():
            # One row says it all, and leaves the model in doubt nowhere.
            models.append(Kriging.fit(x[rows[:1]], y[rows[:1]]))
            continue
        if due or untuned:
            some = rng.permutation(rows)[: max(100, most // 2, 3 * x.shape[1])]
            start = None if untuned else hyper[j]
            hyper[j] = Kriging.fit(
                x[some], y[some], start=start, warp=output.warp, iterations=20, shortest=output.shortest
            ).hyper
        models.append(Kriging(x[rows], y[rows], hyper[j]))
    return models, {**state, "hyper": hyper, "tuned_at": np.array(len(x) if due else tuned_at)}


def most_telling(history: History, x: Floats, most: int, rng: Generator) -> Ints:
    """All rows, so ordered that the first `most` are the latest, a sample, the front and its neighbours."""
    if len(x) <= most:
        return np.arange(len(x))
    # Without the latest, a design that disappointed would be followed by its twin.
    latest = np.arange(len(x) - most // 5, len(x))
    sample = rng.permutation(len(x))[: most // 4]
    best = history.leaders(most // 2, rng)
    neighbours = np.argsort(pairwise_distances_argmin_min(x, x[best])[1], kind="stable")
    rows = np.concatenate([latest, sample, best, neighbours])
    return rows[np.sort(np.unique(rows, return_index=True)[1])]
