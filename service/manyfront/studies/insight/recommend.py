"""Choose a short list from a front."""

import numpy as np

from manyfront.domain.definition import Definition
from manyfront.domain.recommendation import Recommend, Recommendation, Status
from manyfront.domain.trial import Trial
from manyfront.optim.arrays import Bools, Floats
from manyfront.optim.expensive.penalties import penalised
from manyfront.optim.insight.shortlist import nearest, shortlist
from manyfront.studies.fronts import candidates
from manyfront.studies.insight.preferences import Preferences, ends
from manyfront.studies.insight.reasons import Reasons, value_of
from manyfront.studies.store import Store
from manyfront.studies.study import Study
from manyfront.studies.trials import views

_DETAILS: dict[Status, str] = {
    "too_few_results": "The front is empty: no trial inside the bounds has completed yet.",
    "infeasible": "No trial keeps the study's constraints yet. These break them least.",
    "limits_not_met": "No design on the front meets all the limits. These come nearest.",
}


def short_list(store: Store, study: Study, request: Recommend) -> Recommendation:
    preferences = Preferences.read(request, study.definition)
    with store.reading(study) as transaction:
        outcomes = candidates(transaction)
        rows = transaction.trials.with_ids(outcomes.ids[outcomes.best()].tolist())
    return _chosen(study.definition, views(study, rows), preferences)


def _chosen(definition: Definition, front: list[Trial], preferences: Preferences) -> Recommendation:
    if not front:
        status: Status = "too_few_results"
        return Recommendation(status=status, detail=_DETAILS[status], front_size=0, eligible=0, designs=[])
    objectives, limits = definition.objectives, preferences.limits
    signs = np.array([objective.sign for objective in objectives])
    f = _columns(front, [objective.name for objective in objectives]) * signs
    real = _or_all(~penalised(f, f[:, :0]))
    worst = np.array([np.inf if o.worst is None else o.worst * o.sign for o in objectives])
    useful = real & (f <= worst).all(axis=1)
    limited = _columns(front, list(limits))
    lower, upper = np.array(list(limits.values())).reshape(-1, 2).T
    meets = real & ((lower <= limited) & (limited <= upper)).all(axis=1)

    if meets.any():
        status, eligible = "ok", meets & useful if (meets & useful).any() else meets
        rows = np.flatnonzero(eligible | useful)
        picks = shortlist(f[rows], eligible[rows], preferences.wishes, preferences.count)
    else:
        status, eligible, rows = "limits_not_met", real, np.flatnonzero(real)
        picks = nearest(limited[rows], lower, upper, preferences.count)
    if not front[0]["feasible"]:
        status, picks = "infeasible", [(row, "nearest") for row, _ in picks]
        limits = {constraint.name: ends(constraint) for constraint in definition.constraints} | limits

    reasons = Reasons(
        objectives, preferences.wishes, limits, f[eligible].min(axis=0), front[rows[picks[0][0]]]
    )
    return Recommendation(
        status=status,
        detail=_DETAILS.get(status) or _chosen_from(real, meets, eligible),
        front_size=len(front),
        eligible=int(eligible.sum()),
        designs=[reasons.explain(front[rows[row]], role) for row, role in picks],
    )


def _columns(trials: list[Trial], names: list[str]) -> Floats:
    return np.array([[value_of(trial, name) for name in names] for trial in trials], dtype=float)


def _or_all(rows: Bools) -> Bools:
    return rows if rows.any() else ~rows


def _chosen_from(real: Bools, meets: Bools, eligible: Bools) -> str:
    counts = {
        "with penalty values": (~real).sum(),
        "outside the limits": (real & ~meets).sum(),
        "beyond `worst`": (meets & ~eligible).sum(),
    }
    left_out = ", ".join(f"{count} {why}" for why, count in counts.items() if count)
    return f"Chosen from a front of {len(real)}" + (f", leaving out {left_out}." if left_out else ".")
