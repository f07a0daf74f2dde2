"""Distances among points, and thinning by them."""

import heapq

import numpy as np

from manyfront.optim.arrays import Floats, Ints

_SPARE_NEIGHBOURS = 7


def euclidean(a: Floats, b: Floats) -> Floats:
    """The distance from each row of `a` to each row of `b`."""
    a_squares, b_squares = np.einsum("ij,ij->i", a, a), np.einsum("ij,ij->i", b, b)
    # |a|² + |b|² − 2ab as a single product
    left = np.column_stack([a, a_squares, np.ones(len(a))])
    squares = left @ np.vstack([-2 * b.T, np.ones(len(b)), b_squares])
    return np.asarray(np.sqrt(np.abs(squares, out=squares), out=squares))


def room(distances: Floats, neighbours: int) -> Floats:
    """For each point, the sum of its distances to the nearest others. Small means crowded."""
    last = min(neighbours, distances.shape[-1] - 1)  # the nearest of all is the point itself
    return np.asarray(np.partition(distances, last)[..., : last + 1].sum(axis=-1))


def least_crowded(distances: Floats, size: int, *, neighbours: int, protected: int = 0) -> Ints:
    """The points left after dropping the most crowded, one at a time. The first `protected` stay."""
    n = len(distances)
    neighbours = min(neighbours, size)  # that many others are left at the last drop
    depth = min(neighbours + min(n - size - 1, _SPARE_NEIGHBOURS), n - 1)
    nearest, gaps = _nearest_others(distances, depth)
    left, gone = [True] * n, np.zeros(n)  # the same, for Python and for numpy: infinite once dropped

    def room_now(point: int) -> float:
        total, wanted = 0.0, neighbours
        for other, gap in zip(nearest[point], gaps[point], strict=True):
            if left[other]:
                total, wanted = total + gap, wanted - 1
                if wanted == 0:
                    return total
        return float(room(distances[point] + gone, neighbours))

    queue = [(sum(gaps[point][:neighbours]), point) for point in range(protected, n)]
    heapq.heapify(queue)
    while len(queue) + protected > size:
        # A point's room only grows as others go, so it is enough to bring the first in line up to date.
        before, point = queue[0]
        if (now := room_now(point)) > before:
            heapq.heapreplace(queue, (now, point))
        else:
            heapq.heappop(queue)
            left[point], gone[point] = False, np.inf
    return np.flatnonzero(left)


def farthest_first(points: Floats, size: int) -> Ints:
    """`size` points: the farthest from the centre, then each time the farthest from those taken."""
    taken = [int(np.argmax(euclidean(points.mean(axis=0, keepdims=True), points)))]
    gap = np.full(len(points), np.inf)
    while len(taken) < size:
        gap = np.minimum(gap, np.linalg.norm(points - points[taken[-1]], axis=1))
        taken.append(int(np.argmax(gap)))
    return np.sort(taken)


def _nearest_others(distances: Floats, count: int) -> tuple[list[list[int]], list[list[float]]]:
    """Each point's `count` nearest, and their distances. A few passes of argmin beat a partition."""
    distances, points = distances.copy(), np.arange(len(distances))
    distances[points, points] = np.inf
    nearest, gaps = np.empty((len(points), count), dtype=np.int64), np.empty((len(points), count))
    for k in range(count):
        nearest[:, k] = others = distances.argmin(axis=1)
        gaps[:, k] = distances[points, others]
        distances[points, others] = np.inf
    return nearest.tolist(), gaps.tolist()
