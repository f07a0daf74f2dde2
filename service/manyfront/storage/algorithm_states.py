"""What an algorithm remembers, and which trials it held along the way. Plain arrays, never pickle."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, bindparam, insert, select, update

from manyfront.storage.schema import algorithm_states, snapshots

Ids = NDArray[np.int64]

_ID = np.dtype("<i8")
_OF_STUDY = algorithm_states.c.study_id == bindparam("study")
_ARRAYS = select(algorithm_states.c.arrays).where(_OF_STUDY)
_MEMBERS = select(algorithm_states.c.members).where(_OF_STUDY)
_UPDATE = update(algorithm_states).where(_OF_STUDY)


def read(connection: Connection, study_id: int) -> dict[str, NDArray[Any]]:
    blob = connection.scalar(_ARRAYS, {"study": study_id})
    if blob is None:
        return {}
    with np.load(io.BytesIO(blob), allow_pickle=False) as arrays:
        return dict(arrays)


def read_members(connection: Connection, study_id: int) -> Ids:
    return np.frombuffer(connection.scalar(_MEMBERS, {"study": study_id}) or b"", _ID)


def save(connection: Connection, study_id: int, state: Mapping[str, NDArray[Any]], members: Ids) -> None:
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **state)
    values = {"arrays": file.getvalue(), "members": members.astype(_ID).tobytes()}
    if not connection.execute(_UPDATE, {"study": study_id, **values}).rowcount:
        connection.execute(insert(algorithm_states), {"study_id": study_id, **values})


def add_snapshot(connection: Connection, study_id: int, evaluations: int, members: Ids) -> None:
    values = {"study_id": study_id, "evaluations": evaluations, "members": members.astype(_ID).tobytes()}
    connection.execute(insert(snapshots), values)


def read_snapshots(connection: Connection, study_id: int) -> dict[int, Ids]:
    query = select(snapshots).where(snapshots.c.study_id == study_id).order_by(snapshots.c.evaluations)
    return {row.evaluations: np.frombuffer(row.members, _ID) for row in connection.execute(query)}
