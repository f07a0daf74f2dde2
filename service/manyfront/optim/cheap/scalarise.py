"""How well a point serves a weight vector, as one number. Smaller is better."""

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.directions import unit_rows

# A weight of 0 would let a point be any amount worse in that objective for nothing.
SMALLEST_WEIGHT = 1e-6


def tchebycheff(weights: Floats, f: Floats) -> Floats:
    """The largest weighted objective. Objectives run along the first axis; the others broadcast."""
    largest: Floats = weights[0] * f[0]
    for weight, objective in zip(weights[1:], f[1:], strict=True):
        np.maximum(largest, weight * objective, out=largest)
    return largest


def pbi(vectors: Floats, f: Floats, penalty: float) -> Floats:
    """(vectors, points): the distance along the vector, plus `penalty` × the distance from it."""
    along = unit_rows(vectors) @ f.T
    cost = np.square(along)
    np.subtract(np.einsum("ij,ij->i", f, f), cost, out=cost)
    np.sqrt(np.abs(cost, out=cost), out=cost)  # rounding may leave a square just below 0
    cost *= penalty
    cost += along
    return np.asarray(cost)
