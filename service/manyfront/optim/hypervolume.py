"""The hypervolume of minimised points: exact while that is quick, and estimated beyond."""

from dataclasses import dataclass

import moocore
import numpy as np

from manyfront.optim.arrays import Floats, Ints
from manyfront.optim.dominance import nondominated

# By objectives: the largest front whose exact volume takes moocore about a tenth of a second.
_MOST_EXACT = {4: 10_000, 5: 2000, 6: 250, 7: 90, 8: 50, 9: 32, 10: 25, 11: 18, 12: 16}
_FEW, _MOST_OBJECTIVES = 12, 31
_FEWEST_STEPS = 30
_MOST_RAYS, _FEWEST_RAYS, _COMPARISONS = 16_000, 1000, 100_000_000


@dataclass(frozen=True)
class Volumes:
    values: Floats  # infinite where a double cannot hold them
    estimated: bool


def reference_point(front: Floats, results: Floats, worst: Floats) -> Floats:
    """`worst` where it is given; elsewhere a tenth of the front's range beyond it, so that its ends count.

    Where the front has no range, as with one objective, it is the median of all the `results`.
    """
    if not len(front):
        return worst
    nadir, largest = front.max(axis=0), np.finfo(float).max
    margin = nadir / 10 - front.min(axis=0) / 10
    median = np.sort(results, axis=0)[len(results) // 2]
    with np.errstate(over="ignore"):
        flat = np.where(median > nadir, median, nadir + np.where(nadir == 0, 1.0, np.abs(nadir) / 10))
        beyond = np.maximum(np.where(margin > 0, nadir + margin, flat), np.nextafter(nadir, np.inf))
    return np.where(np.isnan(worst), np.minimum(beyond, largest), worst)


def affordable_steps(size: int, n_objectives: int, most: int) -> int:
    """How many steps of `growth` towards a front of this size take about a second, up to `most`."""
    if n_objectives <= 3 or not _is_quick(size, n_objectives):
        return most
    return min(int(_FEWEST_STEPS * (_most_exact(n_objectives) / max(size, 1)) ** 2), most)


def hypervolume(f: Floats, reference: Floats, *, effort: float = 1.0) -> Volumes:
    """One value. `effort` below 1 takes fewer rays for an estimate."""
    return growth(f, reference, np.array([len(f)]), effort=effort)


def growth(f: Floats, reference: Floats, counts: Ints, *, effort: float = 1.0) -> Volumes:
    """The volume of the first `count` rows of `f`, for each of the rising `counts`. It never falls."""
    rows = np.flatnonzero((f < reference).all(axis=1))
    if not len(rows):
        return Volumes(np.zeros(len(counts)), estimated=False)
    # Each box is scaled by powers of two, which is exact and keeps products of fifty sides in range.
    sides = reference / 2 - f[rows] / 2
    exponents = np.frexp(sides.max(axis=0))[1]
    sides, counts = np.ldexp(sides, -exponents), np.searchsorted(rows, counts)
    fronts = _fronts(sides, counts)
    estimated = not _is_quick(len(fronts[-1]), f.shape[1])
    if estimated:
        values = _estimate(sides, fronts, effort)
    else:
        values = _exact(sides, fronts)
        estimated = bool(np.isnan(values).any())  # an earlier front was the larger
        values = np.where(np.isnan(values), _estimate(sides, fronts, effort), values) if estimated else values
    values = np.minimum.accumulate(values[::-1])[::-1]
    with np.errstate(over="ignore"):
        return Volumes(np.ldexp(values, int(exponents.sum()) + f.shape[1]), estimated)


def _fronts(sides: Floats, counts: Ints) -> list[Ints]:
    """The rows that no other of the first `count` covers."""
    fronts, front, done = [], np.empty(0, dtype=np.int64), 0
    for count in counts.tolist():
        if count > done:
            front = np.concatenate([front, np.arange(done, count)])
            front, done = front[nondominated(-sides[front])], count
        fronts.append(front)
    return fronts


def _most_exact(n_objectives: int) -> int:
    return _MOST_EXACT.get(n_objectives, _FEW if n_objectives <= _MOST_OBJECTIVES else 1)


def _is_quick(size: int, n_objectives: int) -> bool:
    return n_objectives <= 3 or size <= _most_exact(n_objectives)


def _exact(sides: Floats, fronts: list[Ints]) -> Floats:
    values = np.zeros(len(fronts))
    for index, front in enumerate(fronts):
        if index and np.array_equal(front, fronts[index - 1]):
            values[index] = values[index - 1]
        elif len(front) <= 1 or sides.shape[1] == 1:
            values[index] = sides[front].prod(axis=1).max(initial=0)
        elif _is_quick(len(front), sides.shape[1]):
            values[index] = moocore.hypervolume(-sides[front], ref=np.zeros(sides.shape[1]))
        else:
            values[index] = np.nan
    return values


def _estimate(sides: Floats, fronts: list[Ints], effort: float) -> Floats:
    """Karp and Luby's estimator of a union of boxes, with each sample drawn out into a ray from their corner.

    The last front's boxes are sampled by volume. Along a ray a box holds (its reach)^m, so the union is the
    largest of those where the boxes' volumes are their sum. The relative error does not grow with m, and
    earlier fronts share the same seeded rays.
    """
    rng, last, m = np.random.default_rng(0), sides[fronts[-1]], sides.shape[1]
    volumes = last.prod(axis=1)
    if not volumes.any():
        return np.zeros(len(fronts))
    count = int(max(effort * min(_COMPARISONS / last.size, _MOST_RAYS), _FEWEST_RAYS))
    boxes = np.searchsorted(np.cumsum(volumes), (np.arange(count) + 0.5) / count * volumes.sum())
    samples = last[np.minimum(boxes, len(last) - 1)] * (1 - rng.random((count, m)))
    slowness = np.ascontiguousarray(1 / np.maximum(samples, np.finfo(float).tiny).T)
    final, seen = set(fronts[-1].tolist()), -1
    total, largest, unions = np.zeros(count), np.zeros(count), []
    for front in fronts:
        for row in front[front > seen].tolist():
            held = (slowness * sides[row][:, None]).min(axis=0) ** m
            largest, seen = np.maximum(largest, held), row
            if row in final:
                total += held
        unions.append(largest)
    return np.array([volumes.sum() * np.mean(union / total) for union in unions])
