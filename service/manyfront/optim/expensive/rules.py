"""The two rules that choose designs from a predicted front."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.expensive import gains
from manyfront.optim.expensive.batch import Batch
from manyfront.optim.expensive.breeding import nudge
from manyfront.optim.expensive.search import Found
from manyfront.optim.expensive.surrogate import Forecast, Surrogate

POLISH_STEPS = (0.1, 0.03, 0.01)
_POLISH_CHILDREN = 80
_RUNNERS_UP = 3  # polished too, since one may overtake
_MARGIN, _FARTHEST_WORST = 1.1, 3.0  # of the reference point, in extents of the front


@dataclass(frozen=True)
class Rules:
    """Each rule gives up to `count` new designs; fewer if the models expect nothing from more."""

    batch: Batch
    surrogate: Surrogate
    found: Found
    optimism: float

    def hypervolume(self, count: int, rng: Generator) -> Floats:
        """The designs that add most hypervolume, each refined by ever smaller random steps."""
        measure = gains.hypervolume(*self._box, rng)
        pool = self._unseen(self.found.population)
        scores, held = measure(pool.f), self._held(measure)
        for step in POLISH_STEPS:
            best = pool.x[gains.greedy(scores, held, self._weights(pool), count + _RUNNERS_UP)]
            if not len(best):
                break
            children = nudge(best, max(_POLISH_CHILDREN, 2 * count), step, self.batch.history.space, rng)
            near = self._unseen(self.surrogate.forecast(children, self.optimism))
            pool, scores = pool + near, np.vstack([scores, measure(near.f)])
        return pool.x[gains.greedy(scores, held, self._weights(pool), count)]

    def coverage(self, count: int) -> Floats:
        """The designs that most shorten the mean distance from the predicted front to the evaluated one."""
        ideal, reference = self._box
        measure = gains.coverage(self.found.front.f, self.batch.history.units(reference - ideal))
        pool = self._unseen(self.found.front)
        return pool.x[gains.greedy(measure(pool.f), self._held(measure), self._weights(pool), count)]

    @cached_property
    def _box(self) -> tuple[Floats, Floats]:
        """The ideal and the reference. They span the predicted front too, or the search would never widen."""
        history = self.batch.history
        both = np.vstack([history.f[history.front], self.found.front.f])
        ideal, extent = both.min(axis=0), np.ptp(both, axis=0)
        spread = np.ptp(history.f[history.succeeded], axis=0)
        extent = np.where(extent > 0, extent, np.where(spread > 0, spread, np.abs(ideal) + 1))
        # While nothing is expected inside `worst`, it steers only through the chance of getting there.
        worst = history.worst if (both < history.worst).all(axis=1).any() else np.full(len(ideal), np.inf)
        margin = np.where(np.isfinite(worst), _FARTHEST_WORST, _MARGIN)
        return ideal, np.minimum(ideal + margin * extent, worst)

    def _held(self, measure: gains.Measure) -> gains.Scores:
        """What the front scores already. Running designs count as if they gave what is hoped of them."""
        history = self.batch.history
        running = self.surrogate.forecast(self.batch.running, self.optimism)
        hoped = running.f[self.found.plausible(running)]
        return gains.best(measure, np.vstack([history.f[history.front], hoped]))

    def _weights(self, pool: Forecast) -> Floats:
        return np.exp(np.minimum(pool.log_chance - self.found.best_log_chance, 0))

    def _unseen(self, pool: Forecast) -> Forecast:
        return pool.take(self.batch.is_new(pool.x) & self.found.plausible(pool))
