"""DdrEA: decomposition with angle dominance (Zhao et al., 2020, doi:10.11999/JEIT190589)."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.cheap.options import DdreaOptions
from manyfront.optim.cheap.pool import Pool
from manyfront.optim.cheap.run import Run
from manyfront.optim.cheap.standing import scaled_by, tiers, useful_range
from manyfront.optim.cheap.variation import tournament_children
from manyfront.optim.contract import Proposal, Request
from manyfront.optim.directions import at_most, unit_rows
from manyfront.optim.dominance import pareto_ranks


def propose(request: Request, options: DdreaOptions, rng: Generator) -> Proposal:
    """Table 1."""
    run = Run(request, options)
    for children in run.take_generations():
        run.population = select(children + run.population, options)
    return run.proposal("ddrea", lambda count: tournament_children(run.population, count, options, rng), rng)


def select(merged: Pool, options: DdreaOptions) -> Pool:
    """Table 2: the fittest point of each vector that has any, best first."""
    tier = tiers(merged)
    f = scaled_by(merged.f, tier == 0)  # equation 2
    f /= useful_range(f[tier == 0])
    cosine = unit_rows(f) @ _vectors(f.shape[1], options.size)
    vector = cosine.argmax(axis=1)  # equation 3
    fitness = np.arccos(np.minimum(cosine[np.arange(len(f)), vector], 1))
    fitness[tier == 0] += pareto_ranks(angle_vectors(f[tier == 0], options.angle_scale))  # equation 4
    order = np.lexsort([fitness, tier])
    _, first_of_each = np.unique(vector[order], return_index=True)
    return merged[order[np.sort(first_of_each)]]


def angle_vectors(f: Floats, scale: float) -> Floats:
    """For each axis, the angle between it and the point, seen from `scale` along that axis."""
    off_axis = np.sqrt(f**2 @ (1 - np.eye(f.shape[1])))
    return np.asarray(np.arctan2(off_axis, scale - f))


@lru_cache(maxsize=16)
def _vectors(m: int, n: int) -> Floats:
    """(m, at most n), each column of length 1."""
    return np.ascontiguousarray(unit_rows(at_most(m, n)).T)
