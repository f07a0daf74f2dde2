"""DCDREA with a Kriging model per objective, which takes over as far as it predicts well."""

import math

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.contract import Proposal, Request, State
from manyfront.optim.expensive import dcdrea
from manyfront.optim.expensive.batch import Batch, add_initial_design, can_model
from manyfront.optim.expensive.history import COVERAGE, HYPERVOLUME, History
from manyfront.optim.expensive.options import DcdreaPlusOptions
from manyfront.optim.expensive.rules import Rules
from manyfront.optim.expensive.search import POPULATION, search
from manyfront.optim.expensive.surrogate import Surrogate

# In standard deviations. The next is tried only if the last promised too few designs to fill the batch.
OPTIMISM = (0.5, 1.0, 2.0, 3.0)
_LARGE_FRONT = 100
_RESULTS_PER_VARIABLE = 5  # before that, poor predictions say little about the problem


def propose(request: Request, options: DcdreaPlusOptions, rng: Generator) -> Proposal:
    history = History.of(request, scale_objectives=options.scale_objectives)
    batch, initial_size = Batch(history, request.count), options.initial_size_for(request.problem)
    state = add_initial_design(batch, initial_size, request.state, rng)
    if batch.room and can_model(history, initial_size):
        surrogate, state = Surrogate.fit(history, state, rng)
        reserved = _slots(dcdrea_share(surrogate), batch.room, rng)
        # Until something is feasible, one search yields designs that are all alike.
        most = batch.room if len(history.front) else math.ceil(batch.room / len(OPTIMISM))
        for optimism in OPTIMISM:
            if count := min(batch.room - reserved, most):
                state = _add_predicted(batch, count, surrogate, optimism, state, rng)
        if batch.room:
            batch.add(dcdrea.choose(batch, batch.room, rng), dcdrea.SOURCE)
    return batch.close(state, rng)


def dcdrea_share(surrogate: Surrogate) -> float:
    """Breeding needs no smoothness, so it takes over where the models do little better than guess."""
    history = surrogate.history
    if history.succeeded.sum() < _RESULTS_PER_VARIABLE * history.space.n_variables:
        return 0.0
    return float(np.interp(surrogate.error, [0.5, 0.8], [0, 0.8]))


def coverage_share(history: History) -> float:
    """Hypervolume favours a front's edges and knees. Once those are well stocked, the gaps get their turn."""
    return 0.7 if len(history.front) >= _LARGE_FRONT else 0.0


def _add_predicted(
    batch: Batch, count: int, surrogate: Surrogate, optimism: float, state: State, rng: Generator
) -> State:
    surrogate = surrogate.believing(batch.running)
    found = search(surrogate, _seeds(batch.history, state, rng), max(POPULATION, count), optimism, rng)
    rules = Rules(batch, surrogate, found, optimism)
    covering = _slots(coverage_share(batch.history), count, rng)
    if count > covering:
        batch.add(rules.hypervolume(count - covering, rng), HYPERVOLUME)
    if covering:
        batch.add(rules.coverage(covering), COVERAGE)
    return {**state, "population": found.population.x[:POPULATION]}


def _seeds(history: History, state: State, rng: Generator) -> Floats:
    """The best designs so far, the last search's population, and a fresh sample."""
    best = history.x[history.leaders(POPULATION, rng)]
    known = history.space.legalise(np.vstack([best, state.get("population", best[:0])]), rng)
    return np.vstack([known, history.space.sample(POPULATION, rng)])


def _slots(share: float, count: int, rng: Generator) -> int:
    """Rounded at random, so that asks for one design keep the share too."""
    return int(share * count + rng.random())
