"""The front, and how its hypervolume grew."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from manyfront.domain.trial import Front, History, HistoryPoint, Outputs
from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.dominance import nondominated, total_violation
from manyfront.optim.hypervolume import affordable_steps, growth, hypervolume, reference_point
from manyfront.storage import algorithm_states
from manyfront.storage.trials import OUTCOME, TrialRow
from manyfront.studies.store import Store, Transaction
from manyfront.studies.study import Study
from manyfront.studies.trials import views

MOST_HISTORY_POINTS = 300
_SNAPSHOT_EFFORT = 0.05


@dataclass(frozen=True)
class Outcomes:
    """Finished trials that may be on the front, or only count as evaluations, in the order they finished."""

    ids: Ints
    f: Floats
    g: Floats
    eligible: Bools  # completed, in bounds, obeying the linear constraints, and not excluded

    @classmethod
    def of(cls, study: Study, rows: Sequence[TrialRow]) -> "Outcomes":
        rows = sorted(rows, key=lambda row: (row.finished_at, row.id))
        eligible = [
            r.state == "completed" and r.in_bounds and r.obeys_linear and not r.excluded for r in rows
        ]
        ids = np.array([row.id for row in rows], dtype=np.int64)
        return cls(ids, *study.minimised(study.outputs(rows)), np.array(eligible, dtype=bool))

    @property
    def feasible(self) -> Bools:
        return np.asarray(self.eligible & (self.g <= 0).all(axis=1))

    def best(self) -> Ints:
        """The feasible non-dominated rows, or else those tied for the smallest violation."""
        if len(rows := np.flatnonzero(self.feasible)):
            return rows[nondominated(self.f[rows])]
        rows = np.flatnonzero(self.eligible)
        violation = total_violation(self.g[rows])
        return np.asarray(rows[violation == violation.min(initial=np.inf)])

    def reference(self, best: Ints, worst: Floats) -> Floats:
        return reference_point(self.f[best], self.f[self.eligible], worst)


def candidates(transaction: Transaction) -> Outcomes:
    """Every finished trial; in cheap mode, those that the algorithm holds or has yet to see."""
    study, status = transaction.study, transaction.status
    rows = transaction.trials.changed_since(status.absorbed if study.is_cheap else 0, None, OUTCOME)
    if study.is_cheap:
        held = set(algorithm_states.read_members(transaction.connection, study.id).tolist())
        rows += transaction.trials.with_ids(held - {row.id for row in rows}, OUTCOME)
    return Outcomes.of(study, rows)


def front(store: Store, study: Study) -> Front:
    with store.reading(study) as transaction:
        outcomes = candidates(transaction)
        best = outcomes.best()
        rows = transaction.trials.with_ids(outcomes.ids[best].tolist())
    reference = outcomes.reference(best, study.worst)
    feasible = outcomes.feasible[best]
    volume = hypervolume(outcomes.f[best[feasible]], reference)
    return Front(
        trials=views(study, rows),
        feasible=bool(feasible.any()),
        hypervolume=_finite(volume.values[0]),
        estimated=volume.estimated,
        reference=_named(study, reference),
    )


def history(store: Store, study: Study) -> History:
    with store.reading(study) as transaction:
        moment = (transaction.status.revision, transaction.status.absorbed)
    return _history(store, study, moment)


@lru_cache(maxsize=32)  # a dashboard asks again and again
def _history(store: Store, study: Study, _moment: tuple[int, int]) -> History:
    with store.reading(study) as transaction:
        outcomes, earlier = candidates(transaction), {}
        total = transaction.status.completed + transaction.status.failed
        for evaluations, ids in algorithm_states.read_snapshots(transaction.connection, study.id).items():
            if evaluations < total:
                earlier[evaluations] = Outcomes.of(study, transaction.trials.with_ids(ids.tolist(), OUTCOME))
    best, feasible = outcomes.best(), np.flatnonzero(outcomes.feasible)
    reference = outcomes.reference(best, study.worst)
    if len(outcomes.ids) == total and not earlier:
        steps = affordable_steps(len(best), len(reference), min(total, MOST_HISTORY_POINTS))
        counts = np.linspace(1, total, steps).round().astype(np.int64)
        parts = [growth(outcomes.f[feasible], reference, np.searchsorted(feasible, counts))]
    else:
        counts = np.array([*earlier, total])
        parts = [
            hypervolume(then.f[then.feasible], reference, effort=_SNAPSHOT_EFFORT)
            for then in earlier.values()
        ]
        parts.append(hypervolume(outcomes.f[feasible], reference))
    values = np.concatenate([part.values for part in parts]).tolist()
    return History(
        points=[
            HistoryPoint(evaluations=count, hypervolume=_finite(value))
            for count, value in zip(counts.tolist(), values, strict=True)
        ],
        estimated=any(part.estimated for part in parts),
        reference=_named(study, reference),
    )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _named(study: Study, reference: Floats) -> Outputs:
    values = (reference * study.signs + 0.0).tolist()
    return {
        each.name: _finite(value) for each, value in zip(study.definition.objectives, values, strict=True)
    }
