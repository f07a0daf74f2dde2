"""List the settings of the discrete variables."""

from collections.abc import Iterator

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.region.polytope import Polytope

_BLOCK_CELLS = 1_000_000
_FULL_EFFORT = 100_000_000


def listing(polytope: Polytope, most: int, effort: int = _FULL_EFFORT) -> tuple[Floats, bool]:
    """About `most` settings of the discrete variables that may fit, and whether there are no others.

    A depth-first search, a block of partial designs at a time, that gives up after `effort` numbers.
    Continuous variables are left in the middle of their ranges.
    """
    grid = polytope.grid
    # The variable with the most levels comes last, where the constraints leave it the least choice.
    order = np.flatnonzero(grid.discrete)
    order = order[np.argsort(polytope.width[order] / grid.step[order], kind="stable")]
    start = np.where(grid.discrete, polytope.low, polytope.low + polytope.width / 2)[None]
    found, count, stack = [start[:0]], 0, [iter([start])]
    while stack and count < most and effort > 0:
        block = next(stack[-1], None)
        if block is None:
            stack.pop()
        elif len(stack) > len(order):
            found.append(block)
            count += len(block)
        else:
            effort -= len(block) * sum(polytope.matrix.shape) + polytope.matrix.size + 2_000
            stack.append(_branches(polytope, block, order[len(stack) - 1], order[len(stack) :].tolist()))
    return grid.round(np.vstack(found)), not stack


def _branches(polytope: Polytope, block: Floats, variable: int, later: list[int]) -> Iterator[Floats]:
    """Each row of `block` with each level of `variable` that the `later` variables could still make fit."""
    grid = polytope.grid
    lower, upper = polytope.discrete_limits
    rates = polytope.matrix[:, variable] * grid.step[variable]
    swing = polytope.matrix[:, later] * polytope.width[later]
    totals = (block * grid.discrete) @ polytope.matrix.T
    used = rates != 0
    to_lower = (lower - np.maximum(swing, 0).sum(axis=1) - totals)[:, used] / rates[used]
    to_upper = (upper - np.minimum(swing, 0).sum(axis=1) - totals)[:, used] / rates[used]
    top = np.rint(polytope.width[variable] / grid.step[variable])
    first = np.ceil(np.minimum(to_lower, to_upper).max(axis=1, initial=0))
    last = np.floor(np.maximum(to_lower, to_upper).min(axis=1, initial=top))
    counts = np.clip(last - first + 1, 0, 2**40).astype(np.int64)
    # Deep searches keep a block at every level, so blocks are smaller there.
    ends, size = np.cumsum(counts), max(1, _BLOCK_CELLS // (sum(polytope.matrix.shape) * (1 + len(later))))
    for begin in range(0, ends[-1], size):
        places = np.arange(begin, min(begin + size, ends[-1]))
        parents = np.searchsorted(ends, places, side="right")
        children = block[parents]
        children[:, variable] += (first[parents] + places - (ends - counts)[parents]) * grid.step[variable]
        yield children
