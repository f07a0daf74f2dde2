"""A front modelled as the surface Σ fᵖ = 1: convex for p < 1, flat for p = 1, concave for p > 1."""

from functools import lru_cache
from statistics import mode

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.cheap.scalarise import SMALLEST_WEIGHT, pbi, tchebycheff
from manyfront.optim.cheap.spread import euclidean
from manyfront.optim.directions import compositions, cosines, divisions, shrunk

_CANDIDATES = np.arange(1, 101) / 10
_SETTLING_GENERATIONS = 50


def estimate(front: Floats) -> float:
    """The p under which the scaled, non-dominated points have the most nearly equal norms (equation 4)."""
    tenth_powers = np.maximum(front.T, 1e-30) ** 0.1
    sums, powers = np.empty((len(_CANDIDATES), len(front))), np.ones(tenth_powers.shape)
    for row in sums:  # multiplying up from one candidate to the next spares the exponentials
        powers *= tenth_powers
        np.add.reduce(powers, out=row)
    log_norms = np.log(np.sort(sums)) / _CANDIDATES[:, None]
    norms = np.exp(log_norms - log_norms[:, [len(front) // 2]])
    lower, upper = norms[:, [len(front) // 4]], norms[:, [3 * len(front) // 4]]
    inliers = norms <= upper + 1.5 * (upper - lower)
    counts = inliers.sum(axis=1)
    norms *= inliers
    deviations = (norms - (norms.sum(axis=1) / counts)[:, None]) * inliers
    spreads = np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / counts) / norms.max(axis=1)
    return float(_CANDIDATES[np.argmin(spreads)])


def has_settled(estimates: Floats, m: int) -> bool:
    return len(estimates) == _SETTLING_GENERATIONS and np.abs(np.diff(estimates)).sum() <= 0.1 * m + 1e-9


def with_estimate(estimates: Floats, front: Floats) -> Floats:
    """The latest estimates, with one more unless they have settled or the front has no shape yet."""
    if has_settled(estimates, front.shape[1]) or (front != front[0]).any(axis=1).sum() < 2:
        return estimates
    return np.append(estimates, estimate(front))[-_SETTLING_GENERATIONS:]


def current(estimates: Floats, m: int) -> float:
    """The last estimate; the commonest once they have settled; a flat front before there are any."""
    if has_settled(estimates, m):
        return float(mode(estimates.tolist()))
    return float(estimates[-1]) if len(estimates) else 1.0


@lru_cache(maxsize=512)
def equal_arc_cuts(p: float, h: int) -> tuple[float, ...]:
    """The x-coordinates that cut the curve xᵖ + yᵖ = 1 into `h` arcs of equal length."""
    x = np.sin(np.linspace(0, np.pi / 2, 4001)) ** (2 / p)
    length = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(x[::-1]))))
    return tuple(np.interp(np.linspace(0, length[-1], h + 1), length, x))


@lru_cache(maxsize=8)
def shaped_vectors(m: int, n: int, p: float) -> Floats:
    """Algorithm 2: at most `n` vectors that lie evenly on the surface. Cached, and so read-only."""

    def layer(h: int) -> Floats:
        return np.array(equal_arc_cuts(p, h))[compositions(m, h)]

    outer, inner = divisions(m, n)
    vectors = np.vstack([layer(outer), shrunk(layer(inner))]) if inner else layer(outer)
    vectors = np.maximum(vectors, SMALLEST_WEIGHT)
    vectors.flags.writeable = False
    return np.asarray(vectors)


def distances(a: Floats, b: Floats, p: float) -> Floats:
    """How far apart points lie along the surface, whatever their distance from it."""
    if p > 1:
        return 1 - cosines(a, b)
    if p < 1:
        return 1 - cosines(1 - a, 1 - b)
    return euclidean(_on_simplex(a), _on_simplex(b))


def aggregated(vectors: Floats, f: Floats, p: float, penalty: float) -> Floats:
    """Algorithm 4: how well each point (column) serves each vector (row). Smaller is better."""
    if p >= 1:
        return pbi(vectors, f, penalty)
    return tchebycheff(1 / np.maximum(vectors.T[:, :, None], SMALLEST_WEIGHT), np.ascontiguousarray(f.T))


def _on_simplex(f: Floats) -> Floats:
    return np.asarray(f / np.maximum(f.sum(axis=1, keepdims=True), np.finfo(float).tiny))
