"""Linear and mixed-integer programs, solved by HiGHS within a bounded effort."""

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.region.polytope import Polytope

# The node limit ends a search at the same point on every run; the time limit is only a last resort.
_NODES = 20_000
_NODES_FOR_ANOTHER = 500
_SECONDS = 10.0
_MAGNIFICATION = 1e6


def most_inward(matrix: Floats, totals: Floats) -> Floats | None:
    """A `y` in [0, 1] with `matrix @ y = totals` that is 0 or 1 only where every such `y` is.

    One program finds all those coordinates (Freund, Roundy and Todd, 1985): magnify the region by a
    factor, and maximise the sum of the distances to the bounds, each counted up to 1.
    """
    from scipy import optimize, sparse

    k, n = matrix.shape
    one, factor = sparse.eye_array(n), np.ones((n, 1))
    rows = sparse.block_array([[matrix, None, -totals[:, None]], [one, -one, None], [-one, -one, factor]])
    result = optimize.milp(
        np.r_[np.zeros(n), -np.ones(n), 0],
        constraints=(rows, 0, np.r_[np.zeros(k), np.full(2 * n, np.inf)]),
        bounds=(np.r_[np.zeros(2 * n), 1], np.r_[np.full(n, np.inf), np.ones(n), _MAGNIFICATION]),
        options={"time_limit": _SECONDS},
    )
    if result.x is None:
        return None
    y = result.x[:n] / result.x[-1]
    return np.asarray(np.where(result.x[n:-1] < 1e-4, np.rint(y), y))


def solve(polytope: Polytope, near: Floats | None = None) -> Floats | None:
    """Values on the grid that meet the constraints to the solver's tolerance, or None if it finds none.

    Given `near`, they are roughly the nearest such values.
    """
    from scipy import optimize, sparse

    grid, d = polytope.grid, len(polytope.low)
    unit = np.where(grid.discrete, grid.step, np.where(polytope.width > 0, polytope.width, 1.0))
    size = np.rint(polytope.width / unit)
    matrix, offset = polytope.matrix * unit * (size > 0), polytope.matrix @ polytope.low
    scale = _middle_size(matrix)
    # The unknowns are the position, and its distance from `near` along each variable.
    one = sparse.eye_array(d)
    rows = sparse.block_array([[matrix / scale[:, None], None], [one, one], [-one, one]])
    target = np.zeros(d) if near is None else (near - polytope.low) / unit
    result = optimize.milp(
        np.r_[np.zeros(d), np.zeros(d) if near is None else 1 / np.maximum(size, 1)],
        constraints=(
            rows,
            np.r_[(polytope.lower - offset) / scale, target, -target],
            np.r_[(polytope.upper - offset) / scale, np.full(2 * d, np.inf)],
        ),
        integrality=np.r_[grid.discrete, np.zeros(d)],
        bounds=(0, np.r_[size, np.full(d, np.inf)]),
        options={
            "node_limit": _NODES if near is None else _NODES_FOR_ANOTHER,
            "time_limit": _SECONDS,
            "mip_rel_gap": 0.9,
        },
    )
    return None if result.x is None else grid.round(polytope.low + result.x[:d] * unit)


def _middle_size(matrix: Floats) -> Floats:
    """The geometric mean of each row's extreme coefficients. HiGHS drops those far below 1."""
    sizes = np.abs(matrix)
    largest = np.where(sizes.any(axis=1), sizes.max(axis=1), 1.0)
    smallest = np.where(sizes > 0, sizes, largest[:, None]).min(axis=1)
    return np.asarray(np.sqrt(largest) * np.sqrt(np.maximum(smallest, 1e-16 * largest)))
