"""The part of the space that the results cover, and designs as the models read them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats
from manyfront.optim.grid import Grid

_MOST_LABELS = 32  # of one choice; the rarer values share one code
_MARGIN = 0.1  # of the results' range: an even sample leaves about this much unvisited at small sizes
_FARTHEST = 10.0


@dataclass(frozen=True)
class Extent:
    """Features span the results and not the bounds, since a search may have kept to a speck of its box."""

    x: Floats  # (n, d) in the unit cube
    grid: Grid

    def features(self, x: Floats) -> Floats:
        return np.hstack(self.blocks(x))

    def blocks(self, x: Floats) -> list[Floats]:
        """The features of each variable: one column, or for a choice a column a value."""
        low, span = self.x.min(axis=0), np.ptp(self.x, axis=0)
        scaled = np.clip((x - low) / np.where(span > 1e-12, span, np.inf), -_FARTHEST, 1 + _FARTHEST)
        return [
            self._one_hot(j, x[:, j]) if choice else scaled[:, [j]]
            for j, choice in enumerate(self.grid.choice)
        ]

    def sample(self, count: int, rng: Generator) -> Floats:
        """Designs with independent variables, each spread evenly over what the results cover."""
        x = rng.uniform(self.x.min(axis=0), self.x.max(axis=0), (count, self.x.shape[1]))
        for j in np.flatnonzero(self.grid.discrete):
            x[:, j] = rng.choice(np.unique(self.x[:, j]), count)
        return x

    def beyond(self, x: Floats) -> Bools:
        """(n, d): the values that lie outside the results' range, and the choices that no result has."""
        low, high = self.x.min(axis=0), self.x.max(axis=0)
        margin = _MARGIN * (high - low) + 1e-9
        beyond = (x < low - margin) | (x > high + margin)
        for j in np.flatnonzero(self.grid.choice):
            beyond[:, j] = ~np.isin(x[:, j], self.x[:, j])
        return np.asarray(beyond)

    def gaps(self, x: Floats, others: Floats) -> Floats:
        """The distance from each design to the nearest of `others`."""
        return np.asarray(self._distances(x, others).min(axis=1, initial=np.inf))

    def spacing(self) -> float:
        """The distance from the loneliest result to its nearest neighbour."""
        distances = self._distances(self.x, self.x)
        np.fill_diagonal(distances, np.inf)
        return float(distances.min(axis=1).max())

    def _distances(self, a: Floats, b: Floats) -> Floats:
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(self.features(a), self.features(b)))

    def _one_hot(self, variable: int, column: Floats) -> Floats:
        labels, counts = np.unique(self.x[:, variable], return_counts=True)
        common = labels[np.argsort(-counts, kind="stable")[:_MOST_LABELS]]
        return np.asarray((column[:, None] == common) * np.sqrt(0.5))
