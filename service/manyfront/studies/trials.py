"""Reading trials, and excluding one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic_core import from_json

from manyfront.domain.errors import Invalid, shown
from manyfront.domain.json_text import write_json
from manyfront.domain.trial import Trial, TrialPage, TrialState, timestamp
from manyfront.storage.trials import TrialRow
from manyfront.studies.store import LARGEST_ID, Store, Transaction
from manyfront.studies.study import Study


def page(
    store: Store, study: Study, state: TrialState | None, limit: int, cursor: str | None, *, newest: bool
) -> TrialPage:
    if cursor and not (cursor.isascii() and cursor.isdigit() and len(cursor) < len(str(LARGEST_ID))):
        raise Invalid.at(["cursor"], f"{shown(cursor)} is no cursor. Give the `next` of the page before.")
    with store.reading(study) as transaction:
        if newest:
            rows = transaction.trials.before(int(cursor or LARGEST_ID), limit + 1, state)
        else:
            rows = transaction.trials.after(int(cursor or 0), limit + 1, state)
    more = len(rows) > limit
    return TrialPage(trials=views(study, rows[:limit]), next=str(rows[limit - 1].id) if more else None)


def read(store: Store, study: Study, trial_id: int) -> Trial:
    with store.reading(study) as transaction:
        return view(transaction, trial_id)


def exclude(store: Store, study: Study, trial_id: int, excluded: bool) -> Trial:
    with store.changing(study) as transaction:
        row = transaction.trial(trial_id)
        if row.excluded != excluded:
            revision = None if row.revision is None else transaction.next_revision()
            transaction.trials.change([{"trial": trial_id, "excluded": excluded, "revision": revision}])
        return view(transaction, trial_id)


def view(transaction: Transaction, trial_id: int) -> Trial:
    return views(transaction.study, [transaction.trial(trial_id)])[0]


def views(study: Study, rows: Sequence[TrialRow]) -> list[Trial]:
    """Rows read as `storage.trials.WHOLE`, as users see them."""
    outputs = study.outputs(rows)
    within_limits = np.asarray((study.minimised(outputs)[1] <= 0).all(axis=1)).tolist()
    designs = study.designs.as_objects(study.values(rows))
    trials = []
    for row, variables, values, within in zip(rows, designs, outputs.tolist(), within_limits, strict=True):
        objectives, constraints = study.results.write(None if row.outputs is None else values)
        trials.append(
            Trial(
                id=row.id,
                state=row.state,
                variables=variables,
                objectives=objectives,
                constraints=constraints,
                feasible=bool(within and row.obeys_linear) if row.state == "completed" else None,
                in_bounds=row.in_bounds,
                excluded=row.excluded,
                source=row.source,
                worker=row.worker,
                attempt=row.attempt,
                metadata=from_column(row.metadata) or {},
                repeats=from_column(row.repeats) or [],
                failure=from_column(row.failure),
                lease_expires_at=timestamp(row.lease_expires_at),
                created_at=timestamp(row.created_at),
                started_at=timestamp(row.started_at),
                finished_at=timestamp(row.finished_at),
            )
        )
    return trials


def to_column(value: Any) -> str | None:
    """A failure, metadata or repeats as stored."""
    return write_json(value).decode() if value else None


def from_column(text: str | None) -> Any:
    return None if text is None else from_json(text)
