"""DCDREA with a Kriging model per objective, which takes over as far as it predicts well."""

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.contract import Proposal, Request, State
from manyfront.optim.dominance import nondominated
from manyfront.optim.expensive import dcdrea, gains
from manyfront.optim.expensive import search as searching
from manyfront.optim.expensive.batch import Batch, add_initial_design, can_model
from manyfront.optim.expensive.breeding import nudge
from manyfront.optim.expensive.history import History
from manyfront.optim.expensive.options import DcdreaPlusOptions
from manyfront.optim.expensive.search import plausible, search
from manyfront.optim.expensive.surrogate import Forecast, Surrogate

OPTIMISM = (0.5, 1.0, 2.0, 3.0)
STEPS = (0.1, 0.03, 0.01)
POLISH = 80
MARGIN = 1.1
UNION = True
DENOISE = False
CHANCE = 1
LOG: list[Floats] = []


def dcdrea_share(surrogate: Surrogate) -> float:
    return 0.0


def coverage_share(surrogate: Surrogate) -> float:
    return 0.0


def propose(request: Request, options: DcdreaPlusOptions, rng: Generator) -> Proposal:
    history = History.of(request, scale_objectives=options.scale_objectives)
    batch, initial_size = Batch(history, request.count), options.initial_size_for(request.problem)
    state = add_initial_design(batch, initial_size, request.state, rng)
    if batch.room and can_model(history, initial_size):
        surrogate, state = Surrogate.fit(history, state, rng)
        left = int(dcdrea_share(surrogate) * batch.room + rng.random())
        state = _add_predicted(batch, surrogate, left, state, rng)
        if batch.room:
            batch.add(dcdrea.choose(batch, batch.room, rng), dcdrea.SOURCE)
    return batch.close(state, rng)


def _add_predicted(batch: Batch, surrogate: Surrogate, left: int, state: State, rng: Generator) -> State:
    history, space = batch.history, batch.history.space
    size = searching.POPULATION
    for optimism in OPTIMISM:
        if batch.room <= left:
            break
        models = surrogate.believing(batch.running)
        best = history.x[rng.permutation(history.front)[:size]]
        earlier = state.get("population", best[:0])
        seeds = np.vstack([space.legalise(np.vstack([best, earlier]), rng), space.sample(size, rng)])
        population = search(models, seeds, max(size, batch.room), optimism, rng)
        state = {**state, "population": population.x[:size]}
        likely = population.f[plausible(population)]
        predicted = likely[nondominated(likely)]
        ideal, reference = _box(history, predicted)
        count = batch.room - left
        covering = int(coverage_share(surrogate) * count + rng.random())
        measure = gains.hypervolume(ideal, reference, rng)
        batch.add(_pick(batch, models, population, measure, count - covering, optimism, rng), "hypervolume")
        if covering:
            measure = gains.coverage(predicted, history.units(reference - ideal))
            batch.add(_pick(batch, models, population, measure, covering, optimism, rng, ()), "coverage")
        if batch.room > left and not len(history.front):
            likeliest = population.x[np.argsort(-population.log_chance, kind="stable")]
            batch.add(batch.unseen(likeliest)[:1], "feasibility")
    return state


def _box(history: History, predicted: Floats) -> tuple[Floats, Floats]:
    both = np.vstack([history.f[history.front], predicted])
    ideal = both.min(axis=0)
    extent = (both if UNION else both[nondominated(both)]).max(axis=0) - ideal
    spread = np.ptp(history.f[history.succeeded], axis=0)
    extent = np.where(extent > 0, extent, np.where(spread > 0, spread, np.abs(ideal) + 1))
    margin = np.where(np.isfinite(history.worst), 3, MARGIN)
    return ideal, np.minimum(ideal + margin * extent, history.worst)


def _pick(
    batch: Batch,
    models: Surrogate,
    pool: Forecast,
    measure: gains.Measure,
    count: int,
    optimism: float,
    rng: Generator,
    steps: tuple[float, ...] | None = None,
) -> Floats:
    history = batch.history
    if not count:
        return pool.x[:0]
    known = models.forecast(history.x[history.front], optimism).f if DENOISE else history.f[history.front]
    if len(batch.running):
        running = models.forecast(batch.running, optimism)
        known = np.vstack([known, running.f[running.log_chance > pool.log_chance.max() - 1.4]])
    held = measure(np.vstack([known, np.full(known.shape[1], np.inf)])).max(axis=0)
    top = pool.log_chance.max()
    pool = pool.take(batch.is_new(pool.x))
    scores = measure(pool.f)
    for step in (*(STEPS if steps is None else steps), None):
        weights = np.exp(CHANCE * np.minimum(pool.log_chance - top, 0))
        weights[weights < 0.25**CHANCE] = 0
        chosen = gains.greedy(scores, held, weights, count if step is None else count + 3)
        if step is None or not len(chosen):
            break
        children = batch.unseen(nudge(pool.x[chosen], max(POLISH, 2 * count), step, history.space, rng))
        if len(children):
            near = models.forecast(children, optimism)
            pool, scores = pool + near, np.vstack([scores, measure(near.f)])
    return pool.x[chosen]
