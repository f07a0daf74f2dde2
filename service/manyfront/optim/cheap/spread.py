"""Distances among points, and thinning by them."""

import heapq

import numpy as np

from manyfront.optim.arrays import Floats, Ints


def euclidean(a: Floats, b: Floats) -> Floats:
    """The distance from each row of `a` to each row of `b`."""
    squares = a @ (-2 * b.T)
    squares += np.einsum("ij,ij->i", a, a)[:, None]
    squares += np.einsum("ij,ij->i", b, b)
    return np.asarray(np.sqrt(np.maximum(squares, 0, out=squares), out=squares))


def room(distances: Floats, neighbours: int) -> Floats:
    """For each point, the sum of its distances to the nearest others. Small means crowded."""
    last = min(neighbours, distances.shape[-1] - 1)  # the nearest of all is the point itself
    return np.asarray(np.partition(distances, last)[..., : last + 1].sum(axis=-1))


def least_crowded(distances: Floats, size: int, *, neighbours: int, protected: int = 0) -> Ints:
    """The points left after dropping the most crowded, one at a time. The first `protected` stay."""
    gone = np.zeros(len(distances))  # infinite once dropped
    rooms = room(distances, neighbours).tolist()
    queue = [(rooms[point], point) for point in range(protected, len(distances))]
    heapq.heapify(queue)
    while len(queue) + protected > size:
        # A point's room only grows as others go, so it is enough to bring the first in line up to date.
        _, point = heapq.heappop(queue)
        now = float(room(distances[point] + gone, neighbours))
        if queue and now > queue[0][0]:
            heapq.heappush(queue, (now, point))
        else:
            gone[point] = np.inf
    return np.flatnonzero(gone == 0)


def farthest_first(points: Floats, size: int) -> Ints:
    """`size` points: the farthest from the centre, then each time the farthest from those taken."""
    taken = [int(np.argmax(euclidean(points.mean(axis=0, keepdims=True), points)))]
    gap = np.full(len(points), np.inf)
    while len(taken) < size:
        gap = np.minimum(gap, np.linalg.norm(points - points[taken[-1]], axis=1))
        taken.append(int(np.argmax(gap)))
    return np.sort(taken)
