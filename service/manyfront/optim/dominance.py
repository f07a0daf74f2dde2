"""Which results beat which: Pareto dominance among minimised objectives, and violation of limits."""

import moocore
import numpy as np

from manyfront.optim.arrays import Bools, Floats, Ints


def pareto_ranks(f: Floats) -> Ints:
    """0 for the non-dominated rows, 1 for those that only they dominate, and so on. Equal rows tie."""
    if f.shape[1] == 1 or len(f) == 0:
        return np.unique(f[:, 0], return_inverse=True)[1].astype(np.int64)
    return np.asarray(moocore.pareto_rank(f), dtype=np.int64)


def nondominated(f: Floats) -> Bools:
    """Which rows no other dominates. Equal rows are all kept."""
    if f.shape[1] == 1 or len(f) == 0:
        return np.asarray(pareto_ranks(f) == 0)
    return np.asarray(moocore.is_nondominated(f, keep_weakly=True), dtype=bool)


def total_violation(g: Floats) -> Floats:
    """For each row, 0 if feasible, infinity if it holds a NaN, else the sum of its scaled excesses.

    Each limit is scaled by the median of its excesses among these rows, so that neither its unit nor a few
    penalty values decide how much it counts. Totals from different calls therefore do not compare.
    """
    total = np.zeros(len(g))
    if g.size == 0:
        return total
    limits = np.finfo(float)
    with np.errstate(over="ignore"):
        for column in g.T[(g > 0).any(axis=0)]:
            broken = column > 0
            excess = column[broken]
            middle = (len(excess) - 1) // 2
            total[broken] += np.maximum(excess / np.partition(excess, middle)[middle], limits.tiny)
    return np.where(np.isnan(g).any(axis=1), np.inf, np.minimum(total, limits.max))
