"""Round discrete variables so that the linear constraints still hold."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.region.polytope import Polytope

_MOVES = 60
_MOVES_BEFORE_EXCHANGES = 6
_EXCHANGES = 30_000
_VARIABLES_PER_EXCHANGE = 6


@dataclass(frozen=True)
class Rounding:
    """Works in whole steps. Continuous variables only lend the room that their ranges give."""

    polytope: Polytope

    def __call__(self, values: Floats, rng: Generator) -> Floats:
        """Round at random, then make small changes until the totals fit. A few rows may never."""
        grid = self.polytope.grid
        exact = grid.steps_to(values)
        steps = np.clip(np.floor(exact + rng.uniform(1e-6, 1 - 1e-6, exact.shape)), *self._ends)
        rows, moved = np.arange(len(values)), np.full(len(values), -1)
        for turn in range(_MOVES):
            if turn >= _MOVES_BEFORE_EXCHANGES and self._equalities.any():
                steps[rows] = self._exchanged(steps[rows])
            missing = self._missing(steps[rows])
            unfinished = missing.any(axis=1)
            rows, missing, moved = rows[unfinished], missing[unfinished], moved[unfinished]
            if not len(rows):
                break
            moved, amounts = self._best_move(steps[rows], exact[rows], missing, moved, rng)
            steps[rows, moved] += amounts
        return np.where(grid.discrete, grid.at(steps), values)

    @cached_property
    def _matrix(self) -> Floats:
        return self.polytope.matrix * self.polytope.grid.step

    @cached_property
    def _ends(self) -> tuple[Floats, Floats]:
        grid = self.polytope.grid
        return np.rint(grid.steps_to(self.polytope.low)), np.rint(grid.steps_to(self.polytope.high))

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        grid, (lower, upper) = self.polytope.grid, self.polytope.discrete_limits
        offset = self.polytope.matrix @ (grid.lower * grid.discrete)
        return lower - offset, upper - offset

    @cached_property
    def _weights(self) -> Floats:
        squares = (self._matrix**2).sum(axis=1)
        return np.asarray(1 / np.where(squares > 0, squares, np.inf))

    @cached_property
    def _equalities(self) -> Bools:
        """The equalities that no continuous variable can help with."""
        polytope = self.polytope
        return np.asarray(polytope.flat & ~polytope.matrix[:, polytope.sliding].any(axis=1))

    def _missing(self, steps: Floats) -> Floats:
        totals = steps @ self._matrix.T
        return np.asarray(np.clip(totals, *self._limits) - totals)

    def _best_move(
        self, steps: Floats, exact: Floats, missing: Floats, last_moved: Ints, rng: Generator
    ) -> tuple[Ints, Floats]:
        """For each row, the one variable that most lowers the squared shortfall, and by how much to move."""
        first, last = self._ends
        slope = (missing * self._weights) @ self._matrix
        curvature = (((missing != 0) | self.polytope.flat) * self._weights) @ self._matrix**2
        ideal = np.maximum(np.rint(np.abs(slope) / np.where(curvature > 0, curvature, np.inf)), 1)
        moves = np.clip(np.sign(slope) * ideal, first - steps, last - steps)
        shortfall = np.maximum(missing**2 @ self._weights, np.finfo(float).tiny)
        gain = (2 * moves * slope - moves**2 * curvature) / shortfall[:, None]
        # Among equal gains, undo the worst rounding. Where nothing gains, step at random to get unstuck.
        chance = rng.random(steps.shape)
        closer = np.abs(steps - exact) - np.abs(steps + moves - exact) + chance / 10
        score = np.where(gain > 1e-9, gain + 1e-6 * np.tanh(closer), -chance)
        score[np.arange(len(last)) == last_moved[:, None]] = -2
        best = np.where(moves != 0, score, -3).argmax(axis=1)
        return best, moves[np.arange(len(steps)), best]

    def _exchanged(self, steps: Floats) -> Floats:
        """Where a tabled change of several variables makes up the shortfall exactly, apply it."""
        mixture, effects, variables, amounts = self._exchanges
        lower, upper = (limits[self._equalities] for limits in self._limits)
        wanted = (lower + upper) / 2 - steps @ self._matrix[self._equalities].T
        key, slack = wanted @ mixture, 1e-9 * np.abs(effects[[0, -1]]).max()
        found = np.minimum(np.searchsorted(effects, key - slack), len(effects) - 1)
        changed = steps.copy()
        np.add.at(changed, (np.arange(len(steps))[:, None], variables[found]), amounts[found])
        fits = (np.abs(effects[found] - key) <= slack) & (np.abs(key) > slack)
        fits &= (changed == np.clip(changed, *self._ends)).all(axis=1)
        return np.where(fits[:, None], changed, steps)

    @cached_property
    def _exchanges(self) -> tuple[Floats, Floats, Ints, Floats]:
        """Small random changes, sorted by their effect on a random mixture of the equalities' totals."""
        rng, matrix = np.random.default_rng(0), self._matrix[self._equalities]
        mixture = rng.uniform(1, 2, len(matrix)) * np.sqrt(self._weights[self._equalities])
        first, last = self._ends
        variables = rng.choice(
            np.flatnonzero(self.polytope.grid.discrete), (_EXCHANGES, _VARIABLES_PER_EXCHANGE)
        )
        reach = np.minimum(last - first, 4)[variables] * rng.random((_EXCHANGES, 1))
        amounts = np.rint(rng.uniform(-1, 1, variables.shape) * (reach + 0.5))
        effects = ((mixture @ matrix)[variables] * amounts).sum(axis=1)
        order = np.argsort(effects)
        return mixture, effects[order], variables[order], amounts[order]
