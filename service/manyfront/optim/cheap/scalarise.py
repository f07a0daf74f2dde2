"""One number for each pair of a weight vector (rows) and a point (columns). Smaller is better."""

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.directions import unit_rows

# A weight of 0 would let a point be any amount worse in that objective for nothing.
SMALLEST_WEIGHT = 1e-6


def tchebycheff(weights: Floats, f: Floats) -> Floats:
    """The largest weighted objective."""
    columns = np.ascontiguousarray(f.T)
    largest: Floats = weights[:, :1] * columns[0]
    for weight, column in zip(weights.T[1:], columns[1:], strict=True):
        np.maximum(largest, weight[:, None] * column, out=largest)
    return largest


def pbi(vectors: Floats, f: Floats, penalty: float) -> Floats:
    """Penalty-based boundary intersection: the distance along the vector, plus `penalty` × that from it."""
    along = unit_rows(vectors) @ f.T
    off = np.sqrt(np.maximum(np.einsum("ij,ij->i", f, f) - along * along, 0))
    return np.asarray(along + penalty * off)
