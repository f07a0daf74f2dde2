"""Points spread evenly through a polytope, however thin it is."""

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.region.interior import Interior
from manyfront.optim.region.polytope import Polytope
from manyfront.optim.region.projection import project

_MOST_STEPS = 100
_CELL_BUDGET = 5_000_000


def spread(interior: Interior, uniform: Floats, rng: Generator) -> Floats:
    """One point for each row of `uniform`, with discrete variables taken as continuous.

    Hit-and-run alone needs thousands of steps in many dimensions. There, independent draws that lean
    towards the centre are close to even already, so the walk starts from them.
    """
    polytope = interior.polytope
    points = project(interior, _leaning(interior, uniform), polytope.width > 0)
    # A walk cannot leave a corner, so start a little way in; less where that would lift a small log value.
    log = polytope.grid.log
    inward = (points[:, log] / interior.centre[log]).min(axis=1, initial=1.0) / (1 + points.shape[1])
    points += (rng.random(len(points)) * inward)[:, None] * (interior.centre - points)
    points += (1 - np.minimum(room(polytope, interior.centre[None], points - interior.centre), 1)) * (
        interior.centre - points
    )
    moves = [bank for bank in interior.directions() if len(bank)]
    steps = _CELL_BUDGET // max(len(points) * sum(polytope.matrix.shape), 1)
    for step in range(min(max(steps, 8), 10 * points.shape[1], _MOST_STEPS) if moves else 0):
        bank = moves[0] if step % 4 else moves[-1]
        points = _hit_and_run(polytope, points, bank[rng.integers(len(bank), size=len(points))], rng)
    return points


def room(polytope: Polytope, points: Floats, directions: Floats) -> Floats:
    """(n, 1): how many times its direction each point can move before it meets a bound or an inequality."""
    rows = polytope.matrix[~polytope.flat]
    at, rate = np.hstack([points, points @ rows.T]), np.hstack([directions, directions @ rows.T])
    lower = np.concatenate([polytope.low, polytope.lower[~polytope.flat]])
    upper = np.concatenate([polytope.high, polytope.upper[~polytope.flat]])
    gaps = np.where(rate > 0, upper - at, at - lower)
    times = np.divide(gaps, np.abs(rate), out=np.full(rate.shape, np.inf), where=rate != 0)
    return np.asarray(np.clip(times.min(axis=1, keepdims=True), 0, 1e100))


def _leaning(interior: Interior, uniform: Floats) -> Floats:
    """Truncated exponentials with about the centre as their mean; log variables are even in the logarithm."""
    polytope = interior.polytope
    centre = interior.scaled_centre[: uniform.shape[1]]
    rate = np.maximum(np.abs(1 / centre - 1 / (1 - centre)), 1e-6)
    depth = -np.log1p(uniform * np.expm1(-rate)) / rate
    points = polytope.low + np.where(centre <= 0.5, depth, 1 - depth) * polytope.width
    log = polytope.grid.log
    points[:, log] = polytope.low[log] * (polytope.high[log] / polytope.low[log]) ** uniform[:, log]
    return np.asarray(points)


def _hit_and_run(polytope: Polytope, points: Floats, directions: Floats, rng: Generator) -> Floats:
    lengths = rng.uniform(-room(polytope, points, -directions), room(polytope, points, directions))
    moved = np.clip(points + lengths * directions, polytope.low, polytope.high)
    # Metropolis's rule keeps the density of a log variable at 1 / value.
    log = polytope.grid.log
    accepted = np.log(moved[:, log] / points[:, log]).sum(axis=1) <= rng.exponential(size=len(points))
    return np.where(accepted[:, None], moved, points)
