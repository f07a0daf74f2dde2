"""The legal settings of the variables that appear in linear constraints."""

from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.region.interior import Interior
from manyfront.optim.region.listing import listing
from manyfront.optim.region.polytope import Polytope
from manyfront.optim.region.projection import project
from manyfront.optim.region.rounding import Rounding
from manyfront.optim.region.solver import solve
from manyfront.optim.region.walk import room, spread

_LISTED = 20_000
_LISTING_EFFORT = 3_000_000
_PULLS = (0.0, 0.1, 0.5)
_ANCHORS = 64
_SOLVED_ANCHORS = 8


@dataclass(frozen=True)
class Region:
    """What it caches comes from a fixed seed, so answers do not depend on what was asked before."""

    interior: Interior

    @classmethod
    def of(cls, polytope: Polytope) -> "Region | None":
        """None if it is plain already that nothing is legal."""
        tight = polytope.tightened()
        interior = tight and Interior.of(tight)
        return cls(interior) if interior else None

    @property
    def polytope(self) -> Polytope:
        return self.interior.polytope

    @cached_property
    def anchors(self) -> Floats:
        """Legal designs to fall back on. There are none if the region is empty."""
        if self._everything is not None:
            return self._everything
        rng = np.random.default_rng(0)
        targets = spread(self.interior, rng.random((_ANCHORS, len(self.polytope.low))), rng)
        found = self._kept(self._repaired(targets, rng))
        if len(found) >= _SOLVED_ANCHORS:
            return found
        if not len(found):
            found = self._solved_near([None])
        return np.vstack([found, self._solved_near(list(targets[:_SOLVED_ANCHORS]))]) if len(found) else found

    def legalise(self, values: Floats, rng: Generator) -> Floats:
        """A legal design near each row."""
        values = self._repaired(values, rng)
        astray = ~self.polytope.holds(self._as_handed_out(values))
        if astray.any():
            values[astray] = self._from_anchors(values[astray], rng)
        return values

    def sample(self, uniform: Floats, rng: Generator) -> Floats:
        """As many legal designs as `uniform` has rows, evenly spread."""
        if self._everything is not None and not self.polytope.sliding.any():
            return self._everything[np.resize(rng.permutation(len(self._everything)), len(uniform))]
        return self.legalise(spread(self.interior, uniform, rng), rng)

    def listed(self, count: int, rng: Generator) -> Floats:
        """At least `count` different legal designs, or all that can be found."""
        values, complete = listing(self.polytope, count)
        values = self._completed(values)
        if complete or len(values) >= count:
            return np.unique(values if len(values) else self.anchors, axis=0)
        targets = spread(self.interior, rng.random((_ANCHORS, values.shape[1])), rng)
        return np.unique(np.vstack([values, self.anchors, self._solved_near(list(targets))]), axis=0)

    def _completed(self, values: Floats) -> Floats:
        """The rows whose continuous variables can be moved to make them legal, so moved."""
        return self._kept(project(self.interior, values, self.polytope.sliding))

    def _solved_near(self, targets: list[Floats | None]) -> Floats:
        """Legal designs from the mixed-integer solver: slow, but it finds isolated ones."""
        attempts = (solve(self.polytope, near) for near in targets)
        solutions = list(takewhile(lambda values: values is not None, attempts))
        return self._completed(np.array(solutions, dtype=float).reshape(-1, len(self.polytope.low)))

    @cached_property
    def _everything(self) -> Floats | None:
        """Every legal design, if all variables are discrete and there are few enough to list."""
        if self.polytope.sliding.any():
            return None
        most = min(_LISTED, 50 * _LISTED // len(self.polytope.low))
        values, complete = listing(self.polytope, most, _LISTING_EFFORT)
        return self._kept(values) if complete else None

    @cached_property
    def _round(self) -> Rounding:
        return Rounding(self.polytope)

    def _repaired(self, values: Floats, rng: Generator) -> Floats:
        """Project and round; where that fails, try again from nearer the centre. A few rows may stay out."""
        polytope, centre = self.polytope, self.interior.centre
        relaxed = project(self.interior, values, polytope.width > 0)
        values, rows = relaxed.copy(), np.arange(len(values))
        for pull in _PULLS:
            if pull:
                values[rows] = relaxed[rows] + pull * (centre - relaxed[rows])
            if polytope.grid.discrete.any():
                values[rows] = project(self.interior, self._round(values[rows], rng), polytope.sliding)
            rows = rows[~polytope.holds(self._as_handed_out(values[rows]))]
            if not len(rows):
                break
        return values

    def _from_anchors(self, values: Floats, rng: Generator) -> Floats:
        """From the nearest anchor, as far towards each row as the continuous variables can go."""
        from scipy.spatial.distance import cdist

        polytope, anchors = self.polytope, self.anchors
        anchors = anchors[rng.permutation(len(anchors))[: max(_ANCHORS, 10_000_000 // values.size)]]
        scale = np.where(polytope.width > 0, polytope.width, 1.0)
        starts = anchors[cdist(values / scale, anchors / scale, "sqeuclidean").argmin(axis=1)]
        if not polytope.sliding.any():
            return np.asarray(starts)
        goals = project(self.interior, np.where(polytope.sliding, values, starts), polytope.sliding)
        equalities = polytope.matrix[polytope.flat] * polytope.width * polytope.sliding
        equalities /= np.maximum(np.linalg.norm(equalities, axis=1, keepdims=True), 1e-300)
        ways = (goals - starts) / scale
        ways = (ways - ways @ np.linalg.pinv(equalities) @ equalities) * scale * polytope.sliding
        moved = starts + np.minimum((1 - 1e-6) * room(polytope, starts, ways), 1) * ways
        return np.asarray(np.where(polytope.holds(self._as_handed_out(moved))[:, None], moved, starts))

    def _kept(self, values: Floats) -> Floats:
        """The legal rows. Rounding is excused only if no row does without."""
        handed_out = self._as_handed_out(values)
        legal = self.polytope.holds(handed_out)
        return values[legal if legal.any() else self.polytope.holds_within_rounding(handed_out)]

    def _as_handed_out(self, values: Floats) -> Floats:
        grid = self.polytope.grid
        return grid.to_values(grid.to_unit(values))
