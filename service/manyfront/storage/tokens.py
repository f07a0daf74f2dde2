"""The tokens of workers and viewers. Only a digest of each is stored."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, insert, select

from manyfront.storage.schema import tokens

TokenRow = Row[*tuple[Any, ...]]

_FIND = select(tokens).where(tokens.c.id == bindparam("token"))


def add(connection: Connection, study_id: int, role: str, digest: bytes, now: float) -> TokenRow:
    statement = insert(tokens).values(study_id=study_id, role=role, digest=digest, created_at=now)
    return connection.execute(statement.returning(tokens)).one()


def find(connection: Connection, token_id: int) -> TokenRow | None:
    return connection.execute(_FIND, {"token": token_id}).first()


def of_study(connection: Connection, study_id: int) -> Sequence[TokenRow]:
    return connection.execute(select(tokens).where(tokens.c.study_id == study_id).order_by(tokens.c.id)).all()


def remove(connection: Connection, study_id: int, token_id: int) -> bool:
    statement = delete(tokens).where(tokens.c.study_id == study_id, tokens.c.id == token_id)
    return bool(connection.execute(statement).rowcount)
