"""MaOEA-CE: decomposition shaped by the front's curvature (2023, doi:10.13328/j.cnki.jos.006648)."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.cheap import curvature
from manyfront.optim.cheap.options import MaoeaCeOptions
from manyfront.optim.cheap.pool import Pool
from manyfront.optim.cheap.run import Run
from manyfront.optim.cheap.spread import least_crowded, room
from manyfront.optim.cheap.standing import scaled, scaled_by, tiers
from manyfront.optim.cheap.variation import tournament_children
from manyfront.optim.contract import Proposal, Request
from manyfront.optim.directions import cosines
from manyfront.optim.dominance import pareto_ranks


@dataclass(frozen=True)
class Fronts:
    """Points sorted into fronts, and normalised by the corners of the first."""

    f: Floats
    rank: Ints
    corners: Ints

    @property
    def first(self) -> Ints:
        return np.flatnonzero(self.rank == 0)


def propose(request: Request, options: MaoeaCeOptions, rng: Generator) -> Proposal:
    """Algorithm 1."""
    run, m = Run(request, options), request.problem.n_objectives
    estimates = run.memory.get("estimates", np.empty(0))
    for children in run.take_generations():
        parents = select(
            children + run.population, options.curvature or curvature.current(estimates, m), options
        )
        fronts = sort_and_normalise(parents.f, tiers(parents), options)
        estimates = run.memory["estimates"] = curvature.with_estimate(estimates, fronts.f[fronts.first])
        run.population = parents[mating_order(fronts, options.curvature or curvature.current(estimates, m))]
    return run.proposal(
        "maoea-ce", lambda count: tournament_children(run.population, count, options, rng), rng
    )


def sort_and_normalise(f: Floats, tier: Ints, options: MaoeaCeOptions) -> Fronts:
    """Equations 2 and 3."""
    rank = len(f) * tier
    rank[tier == 0] = pareto_ranks(f[tier == 0])
    first = np.flatnonzero(rank == 0)
    f = scaled_by(f, rank == 0)  # or the objectives' units would decide which point is nearest to an axis
    corners = first[np.argmin(f[first] ** 2 @ (1 - np.eye(f.shape[1])), axis=0)]
    nadir = f[corners].max(axis=0) if options.nadir == "all_corners" else f[corners].diagonal()
    nadir = np.where(nadir > 1e-6, nadir, 1)  # corners that miss an objective's range say nothing about it
    return Fronts(scaled(f, np.zeros_like(nadir), nadir), rank, np.unique(corners))


def mating_order(fronts: Fronts, p: float) -> Ints:
    """By rank, and within a rank the least crowded first."""
    neighbours = int(np.ceil(0.1 * len(fronts.f)))
    return np.lexsort([-room(curvature.distances(fronts.f, fronts.f, p), neighbours), fronts.rank])


def select(merged: Pool, p: float, options: MaoeaCeOptions) -> Pool:
    """Algorithm 3."""
    tier = tiers(merged)
    if np.sum(tier == 0) <= options.size:
        return merged[np.argsort(tier, kind="stable")[: options.size]]
    merged = merged[tier == 0]
    fronts = sort_and_normalise(merged.f, tier[tier == 0], options)
    kept = np.concatenate([fronts.corners, np.setdiff1d(_elite(fronts, p, options), fronts.corners)])
    if len(kept) <= options.size:
        return merged[_filled(kept, fronts, p, options)]
    distances = curvature.distances(fronts.f[kept], fronts.f[kept], p)
    return merged[kept[least_crowded(distances, options.size, neighbours=5, protected=len(fronts.corners))]]


def _elite(fronts: Fronts, p: float, options: MaoeaCeOptions) -> Ints:
    """Algorithm 4: the best non-dominated point for each vector that has one attached."""
    f = fronts.f[fronts.first]
    vectors = curvature.shaped_vectors(f.shape[1], options.size, p)
    active = vectors[np.unique(cosines(f, vectors).argmax(axis=1))]
    best: Ints = curvature.aggregated(active, f, p, options.pbi_penalty).argmin(axis=1)
    return fronts.first[best]


def _filled(elite: Ints, fronts: Fronts, p: float, options: MaoeaCeOptions) -> Ints:
    """Algorithm 5: fill up to N from the emptiest places, discarding a poorly converged point each time."""
    kept = elite.tolist()
    left: Bools = np.ones(len(fronts.f), dtype=bool)
    left[elite] = False
    spare = len(fronts.f) - options.size
    worst_first = iter(np.argsort(-fronts.f.sum(axis=1), kind="stable").tolist())
    while len(kept) < options.size:
        front = np.flatnonzero(left & (fronts.rank == fronts.rank[left].min()))
        f = fronts.f[front]
        gap = curvature.distances(f, fronts.f[kept], p).min(axis=1)
        apart, cost = curvature.distances(f, f, p), curvature.aggregated(f, f, p, options.pbi_penalty)
        while len(kept) < options.size and (available := left[front]).any():
            emptiest = np.where(available, gap, -np.inf).argmax()
            best = np.where(available, cost[emptiest], np.inf).argmin()
            np.minimum(gap, apart[best], out=gap)
            kept.append(front[best])
            left[front[best]] = False
            if spare:
                left[next(point for point in worst_first if left[point])] = False
                spare -= 1
    return np.array(kept)
