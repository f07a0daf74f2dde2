"""One interface to the test problems of the four evolutionary papers, and their hypervolume."""

from dataclasses import dataclass

import moocore
import numpy as np

from benchmarks.problems import dtlz, lz09, wfg
from benchmarks.problems.dtlz import _products as shape_products
from manyfront.optim.arrays import Floats
from manyfront.optim.contract import Problem
from manyfront.optim.space import Space

_SAMPLES = 500_000

# jMetal's reference front for WFG2, which sets the MOEA/D-OD paper's scale, stops here and not at (2, 0).
_END_OF_JMETALS_WFG2 = (1.97643860012650, 0.08484570801060)


@dataclass(frozen=True)
class Synthetic:
    name: str
    m: int
    d: int
    k: int | None = None  # WFG's position variables; by default m − 1

    def __str__(self) -> str:
        return f"{self.name} m={self.m} d={self.d}"

    def problem(self, budget: int | None = None) -> Problem:
        return Problem(Space.cube(self.d), np.full(self.m, np.nan), budget=budget)

    def simulate(self, x: Floats) -> tuple[Floats, Floats]:
        return self.objectives(x), np.empty((len(x), 0))

    def objectives(self, x: Floats) -> Floats:
        if self.name in wfg.NAMES:
            return wfg.objectives(self.name, self.m, self.k or self.m - 1, x)
        if self.name in lz09.NAMES:
            return lz09.objectives(self.name, x)
        if self.name == "MaF1":  # DTLZ1's shape inverted, with DTLZ2's distance
            position, distance = x[:, : self.m - 1], x[:, self.m - 1 :]
            g = ((distance - 0.5) ** 2).sum(axis=1, keepdims=True)
            return (1 + g) * (1 - shape_products(position, 1 - position))
        return dtlz.objectives(self.name, self.m, x)

    @property
    def ideal(self) -> Floats:
        return (
            np.array([0, _END_OF_JMETALS_WFG2[1]]) if (self.name, self.m) == ("WFG2", 2) else np.zeros(self.m)
        )

    @property
    def nadir(self) -> Floats:
        """The largest value of each objective on the true front."""
        if (self.name, self.m) == ("WFG2", 2):
            return np.array([_END_OF_JMETALS_WFG2[0], 4])
        if self.name in wfg.NAMES:
            return wfg.nadir(self.m)
        if self.name == "DTLZ7":
            return np.append(np.full(self.m - 1, 0.859401), 2 * self.m)
        return np.full(self.m, 0.5 if self.name == "DTLZ1" else 1.0)

    def hypervolume(self, f: Floats, margin: float) -> float:
        """The part of the box up to `margin` × the nadir that `f` dominates; sampled above 5 objectives."""
        points = np.maximum(f - self.ideal, 0) / (margin * (self.nadir - self.ideal))
        if self.m <= 5:
            return float(moocore.hypervolume(points, ref=np.ones(self.m)))
        free = np.random.default_rng(0).random((self.m, _SAMPLES))
        for point in points[np.argsort(points.max(axis=1))]:  # central points cover most, so they go first
            free = free.compress((free < point[:, None]).any(axis=0), axis=1)
        return 1 - free.shape[1] / _SAMPLES
