"""Adding trials."""

from anyio.to_thread import run_sync

from manyfront.api.routing import Json, TheRetry, TheService, TheStudy, needs, study_router
from manyfront.domain.tell import Import, ImportAnswer
from manyfront.studies import importing

router = study_router("trials")


@router.post("/trials", response_model=ImportAnswer, openapi_extra=needs("administrator"))
async def add_trials(study: TheStudy, body: Import, service: TheService, retry: TheRetry) -> Json:
    """Rows with results are earlier evaluations to learn from. Rows without are queued."""
    answer = await run_sync(importing.add_trials, service.store, study, body.trials, retry)
    await service.asking.catch_up(study)
    return Json(answer)
