"""The front and its history."""

from manyfront.api.routing import Json, TheService, TheStudy, needs, study_router
from manyfront.domain.trial import Front, History
from manyfront.studies import fronts

router = study_router("front")


@router.get("/front", response_model=Front, openapi_extra=needs("viewer"))
def read_front(study: TheStudy, service: TheService) -> Json:
    """The feasible non-dominated trials. With none feasible, those tied for the smallest violation."""
    return Json(fronts.front(service.store, study))


@router.get("/history", response_model=History, openapi_extra=needs("viewer"))
def read_history(study: TheStudy, service: TheService) -> Json:
    """Hypervolume against evaluations, with the front's reference. Long histories are thinned."""
    return Json(fronts.history(service.store, study))
