"""A study's tokens."""

from typing import Annotated

from fastapi import Path, Response

from manyfront.api.routing import Json, TheService, TheStudy, needs, study_router
from manyfront.domain.access import NewToken, TokenList, TokenRequest
from manyfront.studies import access

router = study_router("tokens")


@router.post("/tokens", status_code=201, response_model=NewToken, openapi_extra=needs("administrator"))
def create_token(study: TheStudy, body: TokenRequest, service: TheService) -> Json:
    """A viewer reads this study, and may predict and recommend. A worker may also join, ask and tell."""
    return Json(access.grant(service.store, study, body), 201, {"Cache-Control": "no-store"})


@router.get("/tokens", response_model=TokenList, openapi_extra=needs("administrator"))
def list_tokens(study: TheStudy, service: TheService) -> Json:
    """The ids and roles of the study's tokens. The tokens themselves are not stored."""
    return Json(TokenList(tokens=access.granted(service.store, study)))


@router.delete(
    "/tokens/{token}", status_code=204, response_class=Response, openapi_extra=needs("administrator")
)
def revoke_token(
    study: TheStudy,
    token: Annotated[int, Path(description="The token's id.", examples=[1])],
    service: TheService,
) -> None:
    """It stops working at once, on every replica."""
    access.revoke(service.store, study, token)
