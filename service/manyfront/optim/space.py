"""The designs that an algorithm may choose: a grid, cut by linear constraints."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats
from manyfront.optim.grid import Grid


@dataclass(frozen=True)
class LinearConstraints:
    """`lower <= matrix @ values <= upper`, in the variables' own units. An absent side is infinite."""

    matrix: Floats  # (k, d)
    lower: Floats
    upper: Floats

    def excess(self, values: Floats) -> Floats:
        """(n, k): how far each design breaks each constraint; 0 where it holds, to within rounding."""
        totals = values @ self.matrix.T
        excess = np.maximum(self.lower - totals, totals - self.upper)
        return np.where(excess > 1e-9 * (np.abs(values) @ np.abs(self.matrix).T), excess, 0.0)


@dataclass(frozen=True)
class Space:
    grid: Grid
    linear: LinearConstraints | None = None

    @classmethod
    def cube(cls, n_variables: int) -> "Space":
        return cls(Grid.continuous(np.zeros(n_variables), np.ones(n_variables)))

    @property
    def n_variables(self) -> int:
        return len(self.grid.lower)

    def is_empty(self) -> bool:
        """Whether no design on the grid satisfies the linear constraints."""
        return False

    def obeys(self, values: Floats) -> Bools:
        """Which rows of `values` satisfy the linear constraints."""
        if self.linear is None:
            return np.ones(len(values), dtype=bool)
        return np.asarray(~self.linear.excess(values).any(axis=1))

    def legalise(self, x: Floats, rng: Generator) -> Floats:
        """For each row, a design near it that can be handed out. Legal rows stay as they are."""
        return self.grid.snap(x)

    def sample(self, count: int, rng: Generator) -> Floats:
        """Legal designs spread evenly (a Latin hypercube in a plain box). In a small space, some repeat."""
        from scipy.stats import qmc

        return self.legalise(qmc.LatinHypercube(self.n_variables, rng=rng).random(count), rng)

    def is_new(self, x: Floats, taken: Floats) -> Bools:
        """Which rows of `x` are a different design from every row of `taken` and every earlier row."""
        keys = np.round(np.vstack([taken, x]), 12) + 0.0
        first = np.zeros(len(keys), dtype=bool)
        first[np.unique(keys, axis=0, return_index=True)[1]] = True
        return first[len(taken) :]

    def fresh(self, count: int, taken: Floats, rng: Generator) -> Floats:
        """`count` distinct legal designs, spread away from `taken`; fewer only when no more exist."""
        x = self.sample(20 * count + 1000, rng)
        return x[self.is_new(x, taken)][:count]
