"""Linear constraints inside the tightest box that they imply."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from manyfront.optim.arrays import Bools, Floats
from manyfront.optim.grid import Grid

_EPSILON = float(np.finfo(float).eps)
# The error allowed where a total cannot be kept off its limit, as a share of the sum of its terms' sizes.
_ROUNDING = 2e-13
_TIGHTENING_ROUNDS = 10


@dataclass(frozen=True)
class Polytope:
    """`lower <= matrix @ values <= upper` and `low <= values <= high`."""

    grid: Grid
    matrix: Floats
    lower: Floats
    upper: Floats
    low: Floats
    high: Floats

    @cached_property
    def width(self) -> Floats:
        return self.high - self.low

    @cached_property
    def sliding(self) -> Bools:
        """The continuous variables that have room to move."""
        return ~self.grid.discrete & (self.width > 0)

    @cached_property
    def flat(self) -> Bools:
        """The rows that are equalities, or as good as."""
        size = np.abs(self.matrix) @ np.maximum(np.abs(self.low), np.abs(self.high))
        return np.asarray(self.upper - self.lower <= 100 * _ROUNDING * size)

    @cached_property
    def terms(self) -> tuple[Floats, Floats]:
        """(k, d) twice: the least and the most that each variable can add to each total."""
        ends = self.matrix * self.low, self.matrix * self.high
        return np.minimum(*ends), np.maximum(*ends)

    @cached_property
    def discrete_limits(self) -> tuple[Floats, Floats]:
        """The limits on the discrete variables' part of each total, if the others do all they can."""
        least, most = (terms[:, ~self.grid.discrete].sum(axis=1) for terms in self.terms)
        rounding = self.tolerance(np.maximum(np.abs(self.low), np.abs(self.high)))
        return self.lower - most - rounding, self.upper - least + rounding

    def tolerance(self, values: Floats) -> Floats:
        """(n, k): the most that rounding can have changed each total."""
        return (_ROUNDING * np.abs(values) + self.grid.resolution) @ np.abs(self.matrix).T

    def broken(self, values: Floats) -> Bools:
        """(n, k). An inequality that a continuous variable could meet outright gets no tolerance."""
        totals = values @ self.matrix.T
        excess = np.maximum(self.lower - totals, totals - self.upper)
        return excess > (self.tolerance(values) * self._tolerant if self._tolerant.any() else 0)

    def holds(self, values: Floats) -> Bools:
        return np.asarray(~self.broken(values).any(axis=1))

    def holds_within_rounding(self, values: Floats) -> Bools:
        totals = values @ self.matrix.T
        excess = np.maximum(self.lower - totals, totals - self.upper)
        return np.asarray((excess <= self.tolerance(values)).all(axis=1))

    def tightened(self) -> "Polytope | None":
        """The same region in a smaller box, which gives every variable a true scale. None if empty."""
        polytope = self
        for _ in range(_TIGHTENING_ROUNDS):
            low, high = polytope._implied_box()
            if (low > high).any():
                return None
            settled = (high - low >= 0.9 * polytope.width).all()
            polytope = replace(polytope, low=low, high=high)
            if settled:
                break
        return polytope._pinned()

    @cached_property
    def _tolerant(self) -> Bools:
        return np.asarray(self.flat | ~self.matrix[:, self.sliding].any(axis=1))

    def _implied_box(self) -> tuple[Floats, Floats]:
        least, most = self.terms
        rise = self.upper - least.sum(axis=1) + 16 * _EPSILON * np.abs(least).sum(axis=1)
        fall = most.sum(axis=1) - self.lower + 16 * _EPSILON * np.abs(most).sum(axis=1)
        positive = self.matrix > 0

        def reach(room: Floats) -> Floats:
            moves = np.full(room.shape, np.inf)
            np.divide(room, np.abs(self.matrix), out=moves, where=self.matrix != 0)
            return np.asarray(moves.min(axis=0, initial=np.inf))

        high = np.minimum(self.high, self.low + reach(np.where(positive, rise[:, None], fall[:, None])))
        low = np.maximum(self.low, self.high - reach(np.where(positive, fall[:, None], rise[:, None])))
        grid = self.grid
        first, last = np.ceil(grid.steps_to(low) - 1e-6), np.floor(grid.steps_to(high) + 1e-6)
        return np.where(grid.discrete, grid.at(first), low), np.where(grid.discrete, grid.at(last), high)

    def _pinned(self) -> "Polytope":
        """Fix the variables whose range is only the allowance made for rounding."""
        grid = self.grid
        fixed = ~grid.discrete & (self.width <= _ROUNDING * np.abs(self.low) + 16 * grid.resolution)
        fixed &= self.width < grid.upper - grid.lower
        ends = [self.low == grid.lower, self.high == grid.upper]
        value = np.select(ends, [self.low, self.high], self.low + self.width / 2)
        return replace(self, low=np.where(fixed, value, self.low), high=np.where(fixed, value, self.high))
