"""A point well inside a polytope, and the directions in which the polytope extends from it.

Every variable and every total is scaled to its own range, which makes the region `{y in [0, 1]: E y = b}`.
In that form a thin slab, an equality and a bound of 1e9 are all alike.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.region.polytope import Polytope
from manyfront.optim.region.solver import most_inward

_NEWTON_STEPS = 60


@dataclass(frozen=True)
class Interior:
    polytope: Polytope  # limits that the region never leaves have become equalities
    scaled_centre: Floats  # (d + k,)

    @classmethod
    def of(cls, polytope: Polytope) -> "Interior | None":
        """None if the polytope is empty, even with discrete variables taken as continuous."""
        start, width = _ranges(polytope)
        system = _equations(polytope)
        centre, found = _analytic_centre(*system, np.full(len(start), 0.5))
        if found:
            return cls(polytope, centre)
        inward = most_inward(*system)
        if inward is None:
            return None
        stuck = (inward == 0) | (inward == 1)
        polytope = _flattened(polytope, np.where(stuck, inward, np.nan))
        new_start, new_width = _ranges(polytope)
        guess = np.full(len(start), 0.5)
        np.divide(start + inward * width - new_start, new_width, out=guess, where=new_width > 0)
        return cls(polytope, _analytic_centre(*_equations(polytope), np.clip(guess, 1e-11, 1 - 1e-11))[0])

    @cached_property
    def centre(self) -> Floats:
        polytope = self.polytope
        return polytope.low + self.scaled_centre[: len(polytope.low)] * polytope.width

    def directions(self) -> tuple[Floats, Floats]:
        """Moves that keep every equality: those that change one variable most, and one total most.

        They follow the region's shape at the centre, so they run along a thin region and not across it.
        """
        polytope, radii = self.polytope, _radii(self.scaled_centre)
        rows = _unit_rows(_equations(polytope)[0] * radii)[0]
        _, strengths, axes = np.linalg.svd(rows, full_matrices=False)
        axes = axes[strengths > 1e-12]
        projector = np.eye(len(radii)) - axes.T @ axes
        d = len(polytope.low)
        moves = projector[:, :d] * (radii[:d] * polytope.width)
        useful = (np.diag(projector) > 1e-9) & (_ranges(polytope)[1] > 0)
        return moves[:d][useful[:d]], moves[d:][useful[d:]]


def _ranges(polytope: Polytope) -> tuple[Floats, Floats]:
    """The start and the width of each variable, then of each total."""
    least, most = polytope.terms
    start = np.clip(least.sum(axis=1), polytope.lower, polytope.upper)
    end = np.clip(most.sum(axis=1), polytope.lower, polytope.upper)
    return np.concatenate([polytope.low, start]), np.concatenate([polytope.width, end - start])


def _equations(polytope: Polytope) -> tuple[Floats, Floats]:
    start, width = _ranges(polytope)
    lifted = np.hstack([polytope.matrix, -np.eye(len(polytope.matrix))])
    matrix, lengths = _unit_rows(lifted * width)
    return matrix, np.where(matrix.any(axis=1), -(lifted @ start) / lengths, 0.0)


def _flattened(polytope: Polytope, side: Floats) -> Polytope:
    """Fix each variable and total at the end of its range that `side` gives: 0, 1, or NaN for neither."""
    start, width = _ranges(polytope)
    d, free = len(polytope.low), np.isnan(side)
    value = np.where(side == 1, np.concatenate([polytope.high, (start + width)[len(polytope.low) :]]), start)
    lows = np.where(free, np.concatenate([polytope.low, polytope.lower]), value)
    highs = np.where(free, np.concatenate([polytope.high, polytope.upper]), value)
    return replace(polytope, low=lows[:d], high=highs[:d], lower=lows[d:], upper=highs[d:])


def _analytic_centre(matrix: Floats, totals: Floats, y: Floats) -> tuple[Floats, bool]:
    """Maximise Σ log y(1 − y) by Newton's method, from a start that need not meet the equations."""
    for _ in range(_NEWTON_STEPS):
        radii = _radii(y)
        rows, lengths = _unit_rows(matrix * radii)
        ascent, missing = radii * (1 / y - 1 / (1 - y)), (totals - matrix @ y) / lengths
        step = ascent + _shortest_solution(rows, missing - rows @ ascent)
        if np.abs(step).max() < 1e-2:
            return y + radii * step, bool(np.abs(missing - rows @ step).max() < 1e-12)
        step *= radii
        y = y + step / max(1.0, np.maximum(-step / y, step / (1 - y)).max() / 0.7)
        if np.minimum(y, 1 - y).min() < 1e-11:
            break
    return y, False


def _shortest_solution(rows: Floats, totals: Floats) -> Floats:
    """By the normal equations, which are many times faster, unless the rows are too near to dependent."""
    solution = rows.T @ np.linalg.solve(rows @ rows.T + 1e-14 * np.eye(len(rows)), totals)
    if np.abs(rows @ solution - totals).max() > 1e-12 * max(1, np.abs(totals).max()):
        solution = np.linalg.lstsq(rows, totals)[0]
    return np.asarray(solution)


def _radii(y: Floats) -> Floats:
    return np.asarray(1 / np.hypot(1 / y, 1 / (1 - y)))


def _unit_rows(matrix: Floats) -> tuple[Floats, Floats]:
    lengths = np.linalg.norm(matrix, axis=1)
    lengths[lengths == 0] = 1
    return matrix / lengths[:, None], lengths
