"""Tokens: making, checking and revoking them."""

import re
import secrets
from hashlib import sha256
from hmac import compare_digest

from manyfront.domain.access import ADMINISTRATOR, Caller, NewToken, TokenRequest, TokenView
from manyfront.domain.errors import NotFound, Unauthenticated
from manyfront.domain.trial import timestamp
from manyfront.storage import tokens
from manyfront.storage.tokens import TokenRow
from manyfront.studies.store import LARGEST_ID, Store
from manyfront.studies.study import Study

# The id finds the row, so that the secret is only ever compared in constant time.
_STUDY_TOKEN = re.compile(r"mf_([0-9]{1,18})_.+")


def identify(store: Store, token: str, administrator_token: str) -> Caller:
    digest = _digest(token)
    if compare_digest(digest, _digest(administrator_token)):
        return ADMINISTRATOR
    if match := _STUDY_TOKEN.fullmatch(token):
        with store.database.reading() as connection:
            row = tokens.find(connection, int(match[1]))
        if row is not None and compare_digest(_digest(token.split("_", 2)[2]), row.digest):
            return Caller(row.role, row.study_id)
    raise Unauthenticated("The token is unknown, or has been revoked.")


def grant(store: Store, study: Study, wanted: TokenRequest) -> NewToken:
    secret = secrets.token_hex(24)
    with store.changing(study) as transaction:
        row = tokens.add(transaction.connection, study.id, wanted.role, _digest(secret), transaction.now)
    return NewToken(token=f"mf_{row.id}_{secret}", **dict(_view(row)))


def granted(store: Store, study: Study) -> list[TokenView]:
    with store.reading(study) as transaction:
        return [_view(row) for row in tokens.of_study(transaction.connection, study.id)]


def revoke(store: Store, study: Study, token_id: int) -> None:
    with store.changing(study) as transaction:
        if not (0 < token_id <= LARGEST_ID and tokens.remove(transaction.connection, study.id, token_id)):
            raise NotFound(f"The study has no token {token_id}.")


def _digest(secret: str) -> bytes:
    """A fast hash is enough for 192 random bits, which no dictionary holds."""
    return sha256(secret.encode(errors="replace")).digest()


def _view(row: TokenRow) -> TokenView:
    return TokenView(id=row.id, role=row.role, created_at=str(timestamp(row.created_at)))
