"""Move many points into a polytope at once, each by a short way."""

import numpy as np

from manyfront.optim.arrays import Bools, Floats
from manyfront.optim.region.interior import Interior
from manyfront.optim.region.polytope import Polytope

# Each round aims further inside the limits, as a share of the way to the centre. An easy point lands just
# inside them, where rounding cannot carry it out; one in a narrow wedge is let out of it.
_MARGINS = np.r_[np.full(8, 1e-9), np.geomspace(1e-6, 0.3, 22)]
_INNER_STEPS = 12


def project(interior: Interior, values: Floats, movable: Bools) -> Floats:
    """Gauss–Newton steps of the `movable` variables on the broken constraints. A few rows may stay out."""
    polytope = interior.polytope
    values = np.clip(values, polytope.low, polytope.high)
    middle = np.clip(polytope.matrix @ interior.centre, polytope.lower, polytope.upper)
    rows, scale = np.arange(len(values)), _scale(polytope, values) * movable
    recent = np.zeros((len(values), len(middle)))
    for margin in _MARGINS if movable.any() else ():
        broken = polytope.broken(values[rows])
        unfinished = broken.any(axis=1)
        rows, broken, recent = rows[unfinished], broken[unfinished], recent[unfinished]
        if not len(rows):
            break
        points = values[rows]
        totals = points @ polytope.matrix.T
        limit = np.clip(totals, polytope.lower, polytope.upper)
        inward = middle - limit
        share = np.clip(polytope.tolerance(points) / np.maximum(np.abs(inward), 1e-300), margin, 0.5)
        wanted = np.where(broken, limit + share * inward - totals, 0.0)
        # Totals that were put right lately are held still, or two limits would hand a point back and forth.
        recent = np.where(broken, 3, recent - 1)
        step = _step(polytope, points, scale[rows], wanted, (recent > 0) | polytope.flat)
        values[rows] = np.clip(points + step, polytope.low, polytope.high)
    return values


def _scale(polytope: Polytope, values: Floats) -> Floats:
    """How far each variable moves for the same distance in the cube: a small log value moves little."""
    scale, log = np.tile(polytope.width, (len(values), 1)), polytope.grid.log
    scale[:, log] = values[:, log] * np.log(polytope.high[log] / polytope.low[log])
    return scale


def _step(polytope: Polytope, points: Floats, scale: Floats, wanted: Floats, active: Bools) -> Floats:
    """The shortest step that changes the active totals by `wanted`, by conjugate gradients for each point."""
    matrix, squares = polytope.matrix, polytope.matrix**2
    push = _ratio(wanted, scale**2 @ squares.T) @ matrix
    blocked = ((points <= polytope.low) & (push <= 0)) | ((points >= polytope.high) & (push >= 0))
    scale = np.where(blocked, 0.0, scale)
    weight = _ratio(active, np.sqrt(scale**2 @ squares.T))
    residual, step = wanted * weight, np.zeros_like(points)
    direction, previous, floor = np.zeros_like(points), np.ones((len(points), 1)), 1e-26 * _square(residual)
    for _ in range(min(int(active.sum(axis=1).max()), _INNER_STEPS)):
        gradient = ((residual * weight) @ matrix) * scale
        size = _square(gradient)
        size[size <= floor] = 0
        direction = gradient + _ratio(size, previous) * direction
        change = ((direction * scale) @ matrix.T) * weight
        length = _ratio(size, _square(change))
        step += length * direction
        residual -= length * change
        previous = size
    return step * scale


def _square(rows: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", rows, rows)[:, None])


def _ratio(top: Floats | Bools, bottom: Floats) -> Floats:
    return np.asarray(top / np.where(bottom > 0, bottom, np.inf))
