"""Trials in bulk: plain rows out, and one statement for each batch in."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, Select, bindparam, literal_column, select

from manyfront.storage.database import Clock
from manyfront.storage.schema import trials

TrialRow = Row[*tuple[Any, ...]]
Query = Select[*tuple[Any, ...]]

_MOST_PARAMETERS = 10_000  # SQLite takes 32,766 in a statement, and PostgreSQL 65,535
_DOUBLE = np.dtype("<f8")
_c = trials.c
_OF_STUDY = _c.study_id == bindparam("study")


def _query(*names: str) -> Query:
    return select(*(_c[name] for name in names)).where(_OF_STUDY)


# What to read of each trial.
WHOLE = _query(*_c.keys())
PROGRESS = _query("id", "state", "attempt", "expiries", "revision", "metadata")
DESIGN = _query("id", "state", "attempt", "source", "variables")
EVIDENCE = _query(
    *("id", "state", "source", "tag", "revision", "in_bounds", "obeys_linear", "excluded", "lost"),
    *("finished_at", "variables", "outputs"),
)
FINGERPRINT = _query("id", "revision", "variables", "outputs", "state")
OUTCOME = _query("id", "state", "in_bounds", "obeys_linear", "excluded", "finished_at", "outputs")

_INCOMPLETE = _c.state != literal_column("'completed'")  # a partial index must see its condition spelt out
_QUEUE = DESIGN.where(_c.priority.is_not(None)).order_by(_c.priority, _c.id).limit(bindparam("count"))
_EXPIRED = PROGRESS.where(_c.lease_expires_at <= bindparam("now"))


def pack(values: NDArray[np.float64]) -> list[bytes]:
    """One blob a row."""
    data, size = values.astype(_DOUBLE).tobytes(), values.shape[1] * _DOUBLE.itemsize
    return [data[start : start + size] for start in range(0, len(data), size)]


def unpack(blobs: Iterable[bytes | None], width: int) -> NDArray[np.float64]:
    """One row a blob, and NaN where there is none."""
    blank = np.full(width, np.nan, _DOUBLE).tobytes()
    return np.frombuffer(b"".join([blob or blank for blob in blobs]), _DOUBLE).reshape(-1, width)


def columns(rows: Sequence[TrialRow], query: Query) -> dict[str, tuple[Any, ...]]:
    """Much quicker than reading each row's fields by name."""
    names = query.selected_columns.keys()
    return dict(zip(names, zip(*rows, strict=True), strict=True)) if rows else dict.fromkeys(names, ())


class Trials:
    """One study's trials, within the caller's transaction."""

    def __init__(self, connection: Connection, study_id: int) -> None:
        self._connection, self._study_id = connection, study_id

    def add(self, rows: Sequence[dict[str, Any]], **common: Any) -> None:
        """Rows by column name, all with the same columns. `common` holds those whose value they share."""
        if rows:
            common["study_id"] = self._study_id
            names = [*common, *rows[0]]
            marks = ", ".join("?" * len(names))
            self._for_each(
                f"INSERT INTO trials ({', '.join(names)}) VALUES ({marks})", common, rows, [*rows[0]]
            )

    def change(self, rows: Sequence[dict[str, Any]], **common: Any) -> None:
        """Each row names its `trial`, and all set the same columns."""
        if rows:
            own = [name for name in rows[0] if name != "trial"]
            settings = ", ".join(f"{name} = ?" for name in [*common, *own])
            statement = f"UPDATE trials SET {settings} WHERE study_id = {self._study_id:d} AND id = ?"
            self._for_each(statement, common, rows, [*own, "trial"])

    def with_ids(self, ids: Iterable[int], query: Query = WHOLE) -> list[TrialRow]:
        """Those that exist, in id order."""
        wanted = sorted(set(ids))
        if wanted and wanted[-1] - wanted[0] == len(wanted) - 1:  # as a batch mostly is
            return self._rows(query.where(_c.id.between(wanted[0], wanted[-1])).order_by(_c.id))
        rows = []
        for start in range(0, len(wanted), _MOST_PARAMETERS):
            chunk = wanted[start : start + _MOST_PARAMETERS]
            rows += self._rows(query.where(_c.id.in_(chunk)).order_by(_c.id))
        return rows

    def after(
        self, last_id: int, limit: int | None = None, state: str | None = None, query: Query = WHOLE
    ) -> list[TrialRow]:
        """In id order."""
        return self._rows(_in_state(query, state).where(_c.id > last_id).order_by(_c.id).limit(limit))

    def before(self, first_id: int, limit: int, state: str | None = None) -> list[TrialRow]:
        """The newest first."""
        return self._rows(_in_state(WHOLE, state).where(_c.id < first_id).order_by(_c.id.desc()).limit(limit))

    def changed_since(self, revision: int, limit: int | None, query: Query) -> list[TrialRow]:
        """Finished trials, in the order in which their results arrived or changed."""
        return self._rows(query.where(_c.revision > revision).order_by(_c.revision).limit(limit))

    def next_in_queue(self, count: int) -> list[TrialRow]:
        return self._rows(_QUEUE, count=count) if count else []

    def held_by(self, worker: str, limit: int) -> list[TrialRow]:
        return self.after(0, limit, "running", DESIGN.where(_c.worker == worker))

    def expired(self, now: float) -> list[TrialRow]:
        return sorted(self._rows(_EXPIRED, now=now))

    def _for_each(
        self, statement: str, common: dict[str, Any], rows: Sequence[dict[str, Any]], names: list[str]
    ) -> None:
        """Straight to the driver, since SQLAlchemy's work on each row would cost more than the database's."""
        if self._connection.dialect.paramstyle != "qmark":
            statement = statement.replace("?", "%s")
        shared, own = tuple(common.values()), itemgetter(*names, names[0])  # one name alone gives no tuple
        self._connection.exec_driver_sql(statement, [shared + own(row)[:-1] for row in rows])

    def _rows(self, query: Query, **parameters: Any) -> list[TrialRow]:
        return list(self._connection.execute(query, {"study": self._study_id, **parameters}).all())


def studies_with_expired_leases(connection: Connection) -> set[int]:
    leased = _c.lease_expires_at.is_not(None)
    return set(connection.scalars(select(_c.study_id).where(leased, _c.lease_expires_at <= Clock())))


def _in_state(query: Query, state: str | None) -> Query:
    if state is None:
        return query
    return query.where(_c.state == state, *([] if state == "completed" else [_INCOMPLETE]))
