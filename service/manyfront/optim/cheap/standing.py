"""How results compare before an algorithm's own rule is asked, and on what scale it sees them."""

import numpy as np

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.cheap.pool import Pool
from manyfront.optim.dominance import total_violation

# Scaled objectives end here, so that their powers stay finite.
FARTHEST = 1e12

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
    found = np.zeros(len(f), dtype=bool)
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


def _beyond_worst(pool: Pool) -> Floats:
    if np.isnan(pool.problem.worst).all():
        return np.zeros(len(pool))
    return total_violation(np.fmax(pool.f / 2 - pool.problem.worst / 2, 0))
