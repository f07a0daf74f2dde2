"""Answering an ask within one transaction, from a worker's own trials, the queue and any new designs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from manyfront.domain.ask import Ask, AskAnswer, AskedTrial, no_trials
from manyfront.domain.trial import timestamp
from manyfront.optim.arrays import Floats
from manyfront.storage.trials import DESIGN, pack
from manyfront.studies import leases, progress
from manyfront.studies.leases import Priority
from manyfront.studies.retries import Retry
from manyfront.studies.store import Transaction


@dataclass(frozen=True)
class Designs:
    """What an algorithm chose, as it will be handed out."""

    values: Floats
    sources: list[str]
    tags: list[int]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, part: slice) -> "Designs":
        return Designs(self.values[part], self.sources[part], self.tags[part])


@dataclass(frozen=True)
class Order:
    ask: Ask
    count: int
    retry: Retry | None


def hand_out(transaction: Transaction, order: Order, new: Designs | None = None) -> AskAnswer | int:
    """The answer, or else how many more designs it needs. Of `new`, those that do not go out are queued."""
    study, status, retry = transaction.study, transaction.status, order.retry
    new = new or Designs(np.empty((0, len(study.designs.names))), [], [])
    if retry and (first := retry.first_answer(transaction.connection, study.id)):
        enqueue(transaction, new)
        return _with_variables(transaction, order, first)
    leases.expire(transaction)
    answer = _answer(transaction, order, new)
    if isinstance(answer, int):
        return answer
    if not answer["trials"]:
        answer = no_trials(progress.obstacle(status) or "pending")
    if retry and answer["status"] != "wait":
        # The variables are in the trials already, and would double a cheap study's size.
        receipts = [trial | {"variables": None} for trial in answer["trials"]]
        retry.keep(transaction.connection, study.id, study.id, {**answer, "trials": receipts})
    return answer


def enqueue(transaction: Transaction, designs: Designs) -> None:
    _add(transaction, designs, {"state": "queued", "priority": int(Priority.ALGORITHM)})
    transaction.status.queued += len(designs)


def _answer(transaction: Transaction, order: Order, new: Designs) -> AskAnswer | int:
    status, ask = transaction.status, order.ask
    if status.state != "running":
        enqueue(transaction, new)
        return AskAnswer(status="ok", trials=[])
    resumed = transaction.trials.held_by(ask.worker, order.count) if ask.resume and ask.worker else []
    from_queue = min(order.count - len(resumed), progress.ready(status))
    from_new = min(order.count - len(resumed) - from_queue, max(progress.room(status), len(new)))
    if from_new > len(new) and not status.exhausted:
        enqueue(transaction, new)
        return from_new - len(new)

    lease = leases.lease(transaction.now, ask.lease_seconds or status.lease_seconds)
    start = lease | {"worker": ask.worker, "started_at": transaction.now}
    queued, going = transaction.trials.next_in_queue(from_queue), new[:from_new]
    transaction.trials.change([{"trial": row.id} for row in resumed], **lease)
    transaction.trials.change([{"trial": row.id, "attempt": row.attempt + 1} for row in queued], **start)
    for row in queued:
        transaction.count_move(row, "running")
    new_ids = _add(transaction, going, start | {"attempt": 1})
    status.running += len(going)
    status.charged += len(going) + sum(not row.attempt for row in queued)
    enqueue(transaction, new[from_new:])

    rows, expiry = resumed + queued, timestamp(lease["lease_expires_at"])
    columns = (
        [*(row.id for row in rows), *new_ids],
        _variables(transaction, order, np.vstack([transaction.study.values(rows), going.values])),
        [row.source for row in rows] + going.sources,
        [row.attempt for row in resumed] + [row.attempt + 1 for row in queued] + [1] * len(going),
    )
    trials: list[AskedTrial] = [
        {"id": id_, "variables": variables, "source": source, "attempt": attempt, "lease_expires_at": expiry}
        for id_, variables, source, attempt in zip(*columns, strict=True)
    ]
    return AskAnswer(status="ok", trials=trials)


def _add(transaction: Transaction, designs: Designs, columns: dict[str, Any]) -> range:
    first = transaction.status.trials + 1
    ids = range(first, first + len(designs))
    rows = zip(ids, pack(designs.values), designs.sources, designs.tags, strict=True)
    transaction.trials.add(
        [{"id": id_, "variables": blob, "source": source, "tag": tag} for id_, blob, source, tag in rows],
        created_at=transaction.now,
        **columns,
    )
    return ids


def _variables(transaction: Transaction, order: Order, values: Floats) -> list[Any]:
    designs = transaction.study.designs
    return designs.as_lists(values) if order.ask.arrays else designs.as_objects(values)


def _with_variables(transaction: Transaction, order: Order, kept: AskAnswer) -> AskAnswer:
    rows = transaction.trials.with_ids([trial["id"] for trial in kept["trials"]], DESIGN)
    variables = _variables(transaction, order, transaction.study.values(rows))
    by_id = {row.id: design for row, design in zip(rows, variables, strict=True)}
    for trial in kept["trials"]:
        trial["variables"] = by_id[trial["id"]]
    return kept
