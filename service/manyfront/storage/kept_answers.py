"""The first answer to each request that carried an `Idempotency-Key`."""

from sqlalchemy import Connection, Row, bindparam, delete, insert, select

from manyfront.storage.database import Clock
from manyfront.storage.schema import kept_answers

KEEP_SECONDS = 2 * 24 * 3600
_PURGED_AT_ONCE = 5000  # so that no tell waits long for the lock

_c = kept_answers.c
_FIND = select(_c.body_digest, _c.answer).where(_c.key_digest == bindparam("key"))
_KEEP = insert(kept_answers).values(created_at=Clock())


def find(connection: Connection, key_digest: bytes) -> Row[bytes, bytes] | None:
    return connection.execute(_FIND, {"key": key_digest}).first()


def keep(connection: Connection, study_id: int, key_digest: bytes, body_digest: bytes, answer: bytes) -> None:
    values = {"study_id": study_id, "key_digest": key_digest, "body_digest": body_digest, "answer": answer}
    connection.execute(_KEEP, values)


def purge_some(connection: Connection) -> bool:
    """Forget old answers, and say whether more may be left."""
    cutoff = connection.execute(select(Clock())).scalar_one() - KEEP_SECONDS
    old = select(_c.key_digest).where(_c.created_at < cutoff).limit(_PURGED_AT_ONCE)
    return connection.execute(delete(kept_answers).where(_c.key_digest.in_(old))).rowcount == _PURGED_AT_ONCE
