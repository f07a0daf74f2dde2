"""MaOEA-CE: decomposition shaped by the front's curvature (2023, doi:10.13328/j.cnki.jos.006648)."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.cheap import curvature
from manyfront.optim.cheap.options import MaoeaCeOptions
from manyfront.optim.cheap.run import Run
from manyfront.optim.cheap.spread import least_crowded, room
from manyfront.optim.cheap.standing import FARTHEST, scaled_by, tiers
from manyfront.optim.cheap.variation import tournament_children
from manyfront.optim.contract import Proposal, Request
from manyfront.optim.directions import cosines
from manyfront.optim.dominance import pareto_ranks


@dataclass(frozen=True)
class Fronts:
    """Points sorted into fronts, and normalised by the corners of the first."""

    f: Floats
    rank: Ints  # beyond any Pareto rank for the points that are not in tier 0
    corners: Ints

    @property
    def first(self) -> Ints:
        return np.flatnonzero(self.rank == 0)


def propose(request: Request, options: MaoeaCeOptions, rng: Generator) -> Proposal:
    """Algorithm 1."""
    run, m = Run(request, options), request.problem.n_objectives
    estimates = run.memory.get("estimates", np.empty(0))
    for children in run.take_generations():
        merged = children + run.population
        fronts = sort_and_normalise(merged.f, tiers(merged))
        kept = select(fronts, curvature.current(estimates, m), options)
        f, rank = fronts.f[kept], fronts.rank[kept]
        estimates = run.memory["estimates"] = curvature.with_estimate(estimates, f[rank == 0])
        run.population = merged[kept[mating_order(f, rank, curvature.current(estimates, m))]]
    return run.proposal(
        "maoea-ce", lambda count: tournament_children(run.population, count, options, rng), rng
    )


def sort_and_normalise(f: Floats, tier: Ints) -> Fronts:
    """Equations 2 and 3."""
    rank = len(f) * tier
    rank[tier == 0] = pareto_ranks(f[tier == 0])
    first = np.flatnonzero(rank == 0)
    f = scaled_by(f, rank == 0)  # or the objectives' units would decide which point is nearest to an axis
    corners = first[np.argmin(f[first] ** 2 @ (1 - np.eye(f.shape[1])), axis=0)]
    nadir = np.maximum(nadir_of(f[corners]), bulk_of(f[first]))
    nadir = np.where(nadir > 1e-6, nadir, 1)  # corners that miss an objective's range say nothing about it
    return Fronts(np.minimum(f / nadir, FARTHEST), rank, np.array(sorted(set(corners.tolist()))))


def nadir_of(corners: Floats) -> Floats:
    return np.asarray(corners.max(axis=0))


def bulk_of(front: Floats) -> Floats:
    """What each objective stays below on 95% of the front.

    With many objectives, no early corner is near its axis. Alone, they would give an objective so short a
    scale that selection drives it to 0 everywhere.
    """
    place = len(front) * 19 // 20
    return np.asarray(np.partition(front, place, axis=0)[place])


def mating_order(f: Floats, rank: Ints, p: float) -> Ints:
    """By rank, and within a rank the least crowded first."""
    return np.lexsort([-room(curvature.distances(f, f, p), ceil(0.1 * len(f))), rank])


def select(fronts: Fronts, p: float, options: MaoeaCeOptions) -> Ints:
    """Algorithm 3."""
    if np.count_nonzero(fronts.rank < len(fronts.rank)) <= options.size:
        return np.argsort(fronts.rank, kind="stable")[: options.size]
    elite = np.zeros(len(fronts.rank), dtype=bool)
    elite[_elite(fronts, p, options)] = True
    elite[fronts.corners] = False
    kept = np.concatenate([fronts.corners, np.flatnonzero(elite)])
    if len(kept) <= options.size:
        return _filled(kept, fronts, p, options)
    distances = curvature.distances(fronts.f[kept], fronts.f[kept], p)
    return kept[least_crowded(distances, options.size, neighbours=5, protected=len(fronts.corners))]


def _elite(fronts: Fronts, p: float, options: MaoeaCeOptions) -> Ints:
    """Algorithm 4: the best non-dominated point for each vector that has one attached."""
    f = fronts.f[fronts.first]
    vectors = curvature.shaped_vectors(f.shape[1], options.size, p)
    active = vectors[np.bincount(cosines(f, vectors).argmax(axis=1), minlength=len(vectors)) > 0]
    best: Ints = curvature.aggregated(active, f, p, options.pbi_penalty).argmin(axis=1)
    return fronts.first[best]


def _filled(elite: Ints, fronts: Fronts, p: float, options: MaoeaCeOptions) -> Ints:
    """Algorithm 5: fill up to N from the emptiest places, discarding a poorly converged point each time."""
    kept = elite.tolist()
    left: Bools = fronts.rank < len(fronts.rank)
    spare = np.count_nonzero(left) - options.size
    left[elite] = False
    worst_first = iter(np.argsort(-fronts.f.sum(axis=1), kind="stable").tolist())
    while len(kept) < options.size:
        front = np.flatnonzero(left & (fronts.rank == fronts.rank[left].min()))
        f, position = fronts.f[front], {point: k for k, point in enumerate(front.tolist())}
        gap = curvature.distances(fronts.f[kept], f, p).min(axis=0)
        apart, cost = curvature.distances(f, f, p), curvature.aggregated(f, f, p, options.pbi_penalty)
        gone = np.zeros(len(front))  # infinite once kept or discarded
        while len(kept) < options.size and position:
            best = (cost[(gap - gone).argmax()] + gone).argmin()
            np.minimum(gap, apart[best], out=gap)
            kept.append(front[best])
            left[front[best]], gone[position.pop(front[best])] = False, np.inf
            if spare:
                worst = next(point for point in worst_first if left[point])
                left[worst], spare = False, spare - 1
                if worst in position:
                    gone[position.pop(worst)] = np.inf
    return np.array(kept)
