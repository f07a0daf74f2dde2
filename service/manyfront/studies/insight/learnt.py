"""A study's models, with the trials that they learnt from. `learn` runs in a worker process."""

from dataclasses import dataclass

import numpy as np

from manyfront.domain.insight import ModelStatus
from manyfront.optim.arrays import Floats, Ints
from manyfront.optim.contract import Results
from manyfront.optim.expensive.penalties import penalised
from manyfront.optim.grid import Grid
from manyfront.optim.insight.accuracy import Verdict, overall
from manyfront.optim.insight.models import FEWEST_RESULTS, Models, rows_to_learn_from

_MOST_FAILURES = 500


@dataclass(frozen=True)
class Learnt:
    ids: Ints
    penalties: int  # results that were left out as failures in disguise
    status: ModelStatus
    models: Models | None = None

    @property
    def verdict(self) -> Verdict | None:
        return overall([accuracy.verdict for accuracy in self.models.accuracy]) if self.models else None

    @property
    def trustworthy(self) -> bool:
        return self.verdict in ("good", "rough")


FIT_FAILED = Learnt(np.empty(0, dtype=np.int64), 0, "fit_failed")


def learn(grid: Grid, results: Results, outputs: Floats) -> Learnt:
    """`outputs` holds the objectives and constraints of `results` as the user told them."""
    failed = results.failed
    disguised = penalised(results.f[~failed], results.g[~failed])
    failed[~failed] = disguised
    ids, x, y = results.ids[~failed], results.x[~failed], outputs[~failed]
    rows = rows_to_learn_from(grid, x, y)
    if len(rows) < FEWEST_RESULTS:
        return Learnt(ids[rows], int(disguised.sum()), "too_few_results")
    models = Models.fit(grid, x[rows], y[rows], results.x[failed][-_MOST_FAILURES:])
    return Learnt(ids[rows], int(disguised.sum()), "ok", models)
