"""Reference vectors in objective space (Das and Dennis, 1998), and angles to them."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from manyfront.optim.arrays import Floats, Ints


@lru_cache(maxsize=32)
def compositions(m: int, h: int) -> Ints:
    """Every way to write `h` as a sum of `m` whole numbers, one a row. Cached, and so read-only."""
    bars = np.array(list(combinations(range(h + m - 1), m - 1)), dtype=np.int64)
    parts: Ints = np.diff(bars, axis=1, prepend=-1, append=h + m - 1) - 1
    parts.flags.writeable = False
    return parts


def lattice(m: int, h: int) -> Floats:
    """The vectors of `m` multiples of 1/`h` that sum to 1."""
    return compositions(m, h) / h


def shrunk(vectors: Floats) -> Floats:
    """Halfway to the centre of the simplex: an inner layer."""
    return np.asarray(vectors / 2 + 1 / (2 * vectors.shape[1]))


def layered(m: int, h1: int, h2: int) -> Floats:
    """A lattice of `h1` divisions, and an inner one of `h2` unless that is 0."""
    return np.vstack([lattice(m, h1), shrunk(lattice(m, h2))]) if h2 else lattice(m, h1)


def divisions(m: int, n: int) -> tuple[int, int]:
    """The divisions of the largest layers with at most `n` vectors, and never fewer than the `m` axes.

    A lattice with fewer than `m` divisions has no vector inside the simplex, so it gets an inner layer.
    """
    outer = max(_most_divisions(m, n), 1)
    return outer, _most_divisions(m, n - comb(outer + m - 1, m - 1)) if outer < m else 0


def at_most(m: int, n: int) -> Floats:
    return layered(m, *divisions(m, n))


def unit_rows(f: Floats) -> Floats:
    """Each row at length 1. A row of zeros has no direction, and is given the diagonal."""
    squares = np.einsum("ij,ij->i", f, f)
    if squares.min(initial=1) > 1e-200 and squares.max(initial=1) < 1e200:
        return np.asarray(f / np.sqrt(squares)[:, None])
    largest = np.abs(f).max(axis=1, keepdims=True)
    rows = np.divide(f, largest, out=np.ones(f.shape), where=largest > 0)  # so that squares cannot overflow
    return np.asarray(rows / np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None])


def cosines(f: Floats, vectors: Floats) -> Floats:
    return unit_rows(f) @ unit_rows(vectors).T


def angles(f: Floats, vectors: Floats) -> Floats:
    """(n, k): the angle in radians between each row of `f` and each vector."""
    return np.arccos(np.clip(cosines(f, vectors), -1, 1))


def _most_divisions(m: int, n: int) -> int:
    h = 0
    while h < n and comb(h + m, m - 1) <= n:
        h += 1
    return h
