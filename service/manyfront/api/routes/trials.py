"""Reading trials, and excluding one."""

from typing import Annotated, Literal

from fastapi import Path, Query

from manyfront.api.routing import Json, TheService, TheStudy, needs, study_router
from manyfront.domain.trial import Trial, TrialChange, TrialPage, TrialState
from manyfront.studies import trials

router = study_router("trials")

TrialId = Annotated[int, Path(description="The trial's id.", examples=[1])]


@router.get("/trials", response_model=TrialPage, openapi_extra=needs("viewer"))
def list_trials(
    study: TheStudy,
    service: TheService,
    state: TrialState | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    cursor: Annotated[str | None, Query(description="The `next` of the page before.")] = None,
    order: Literal["oldest", "newest"] = "oldest",
) -> Json:
    """A page of trials in id order."""
    return Json(trials.page(service.store, study, state, limit, cursor, newest=order == "newest"))


@router.get("/trials/{trial}", response_model=Trial, openapi_extra=needs("viewer"))
def read_trial(study: TheStudy, trial: TrialId, service: TheService) -> Json:
    """One trial, with any later results that were told for it in `repeats`."""
    return Json(trials.read(service.store, study, trial))


@router.patch("/trials/{trial}", response_model=Trial, openapi_extra=needs("administrator"))
def change_trial(study: TheStudy, trial: TrialId, change: TrialChange, service: TheService) -> Json:
    """Take a bad run out of the models and the front, or put it back. It stays stored."""
    return Json(trials.exclude(service.store, study, trial, change.excluded))
