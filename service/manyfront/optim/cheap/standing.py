"""How results compare before an algorithm's own rule is asked, and on what scale it sees them."""

import numpy as np

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.cheap.pool import Pool
from manyfront.optim.dominance import nondominated, total_violation

# Scaled objectives end here, so that their powers stay finite.
FARTHEST = 1e12

WIDEST_SCALE = 3  # in ranges of the non-dominated points

_PENALTY_GAP = 1e6
_NEVER_REAL = 1e20  # a lone value as good as this is a penalty that was given the wrong sign


def tiers(pool: Pool) -> Ints:
    """0 for the results that compete on their objectives; the others count up from 1, the least bad first.

    Penalty values put a result last. Before that comes the violation of limits, and before that the excess
    over the user's `worst`, which counts only once a feasible result lies inside it. Tier 0 is never empty:
    with nothing feasible, it holds the smallest violation.
    """
    penalty, violation = penalised(pool.f), total_violation(pool.g)
    excess = _beyond_worst(pool)
    if not np.any(~penalty & (violation == 0) & (excess == 0)):
        excess[:] = 0
    keys = np.array([excess, violation, penalty])
    tier = np.zeros(len(pool), dtype=np.int64)
    if not keys.any():
        return tier
    order = np.lexsort(keys)
    tier[order[1:]] = np.cumsum((keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0))
    return tier


def penalised(f: Floats) -> Bools:
    """Which rows hold a stand-in such as 1e30: one large value, a million times all others of its column."""
    found = _far_behind_in_everything(f)
    if np.abs(f).max() < _PENALTY_GAP:
        return found
    for column in np.where(f <= -_NEVER_REAL, -f, f).T:
        rest = column
        while (top := rest.max()) >= _PENALTY_GAP:
            rest = rest[rest < 0.99 * top]
            if not 0 < np.abs(rest).max(initial=0) <= top / _PENALTY_GAP:
                break
            found |= column >= 0.99 * top
    return found


def scaled(f: Floats, ideal: Floats, nadir: Floats) -> Floats:
    """`f` with the ideal at 0 and the nadir at 1. Where those meet, the largest value is put at 1 instead."""
    above = np.maximum(f / 2 - ideal / 2, 0)  # halves, so that no difference overflows
    span = nadir / 2 - ideal / 2
    if not (span > 0).all():
        span = np.where(span > 0, span, above.max(axis=0))
        span[span == 0] = 1
    with np.errstate(over="ignore"):
        return np.asarray(np.minimum(above / span, FARTHEST))


def scaled_by(f: Floats, rows: Bools) -> Floats:
    """`f` scaled so that the given rows reach from 0 to 1."""
    known = f if rows.all() else np.asfortranarray(f[rows])
    return scaled(f, known.min(axis=0), known.max(axis=0))


def useful_range(f: Floats) -> Floats:
    """How much of each scaled objective's range to keep, lest a few wild points squash the front."""
    reach = WIDEST_SCALE * f[nondominated(f)].max(axis=0)
    return np.where((reach > 1e-9) & (reach < 1), reach, 1)


def _far_behind_in_everything(f: Floats) -> Bools:
    """A modest penalty such as 999. Every other row dominates these, so nothing is lost if they are real."""
    top = f.max(axis=0)
    rows = np.asarray((f == top).all(axis=1))
    if not rows.any() or rows.all():
        return np.zeros(len(f), dtype=bool)
    low, high = f[~rows].min(axis=0) / 2, f[~rows].max(axis=0) / 2
    return np.asarray(rows & (top / 2 - high > high - low).any())


def _beyond_worst(pool: Pool) -> Floats:
    if np.isnan(pool.problem.worst).all():
        return np.zeros(len(pool))
    return total_violation(np.fmax(pool.f / 2 - pool.problem.worst / 2, 0))
