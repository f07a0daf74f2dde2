"""A study's results as the expensive algorithms read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.contract import Request
from manyfront.optim.dominance import nondominated, total_violation
from manyfront.optim.expensive.penalties import penalised
from manyfront.optim.space import Space

HYPERVOLUME, COVERAGE = "hypervolume", "coverage"  # the sources of `dcdrea-plus`'s own rules

_LARGEST = 1e300  # so that differences stay finite


@dataclass(frozen=True)
class History:
    space: Space
    x: Floats
    f: Floats  # NaN where the trial failed or reported a penalty
    g: Floats
    allowed: Bools
    predicted: Bools  # chosen by the models of the objectives and the limits
    worst: Floats  # infinite where the user gave none
    pending: Floats
    taken: Floats  # every design that may not be chosen again
    scale_objectives: bool

    @classmethod
    def of(cls, request: Request, *, scale_objectives: bool) -> "History":
        done, problem = request.finished, request.problem
        f, g = np.clip(done.f, -_LARGEST, _LARGEST), np.clip(done.g, -_LARGEST, _LARGEST)
        failed = done.failed
        failed[~failed] = penalised(f[~failed], g[~failed])
        f[failed], g[failed] = np.nan, np.nan
        return cls(
            space=problem.space,
            x=done.x,
            f=f,
            g=g,
            allowed=done.allowed,
            predicted=np.isin(done.sources, [HYPERVOLUME, COVERAGE]),
            worst=np.where(np.isnan(problem.worst), np.inf, problem.worst),
            pending=request.pending,
            taken=np.vstack([done.x, request.pending, request.spent]),
            scale_objectives=scale_objectives,
        )

    @cached_property
    def succeeded(self) -> Bools:
        return np.asarray(~np.isnan(self.f).any(axis=1))

    @cached_property
    def shortfall(self) -> Floats:
        """How far each result is from keeping every limit and every `worst`; infinite if it failed."""
        given = np.isfinite(self.worst)
        excess = np.hstack([self.g, self.f[:, given] - self.worst[given]])
        return np.where(self.succeeded, total_violation(excess), np.inf)

    @cached_property
    def useful(self) -> Bools:
        """The results that add to the user's hypervolume, unless others dominate them."""
        return np.asarray(self.allowed & (self.shortfall == 0))

    @cached_property
    def front(self) -> Ints:
        """The rows of the useful results that no other dominates."""
        rows = np.flatnonzero(self.useful)
        return rows[nondominated(self.f[rows])]

    def leaders(self, most: int, rng: Generator) -> Ints:
        """Rows of the front in random order; without one, the few that come nearest to being useful."""
        rows = self.front if len(self.front) else self.nearest_to_useful(10)
        return rng.permutation(rows)[:most]

    def nearest_to_useful(self, most: int) -> Ints:
        rows = np.lexsort([self.shortfall, ~self.allowed, ~self.succeeded])[:most]
        return rows[self.succeeded[rows]]

    def units(self, spans: Floats) -> Floats:
        """What to divide the objectives by: their own spans, or one for all if they are left unscaled."""
        units = spans if self.scale_objectives else np.full(len(spans), spans.max())
        return np.where(units > 0, units, 1.0)
