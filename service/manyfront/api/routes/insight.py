"""Help with choosing a design. These routes change nothing, so a retry needs no key."""

from fastapi import Response

from manyfront.api.routing import Json, TheService, TheStudy, needs, study_router
from manyfront.domain.insight import ModelReport, Predict, Predictions
from manyfront.domain.recommendation import Recommend, Recommendation
from manyfront.studies.insight.recommend import short_list

router = study_router("choosing")


@router.post("/recommend", response_model=Recommendation, openapi_extra=needs("viewer"))
def recommend(study: TheStudy, service: TheService, body: Recommend | None = None) -> Json:
    """A short list from the front, with why each design is there and what it gives up against the first.

    With no preferences: the best compromise, the best design for each objective, and a spread of the rest.
    """
    return Json(short_list(service.store, study, body or Recommend()))


@router.post("/predict", response_model=Predictions, openapi_extra=needs("viewer"))
async def predict(study: TheStudy, body: Predict, service: TheService) -> Response:
    """The mean and a 90% interval of each objective and constraint, with a warning outside the data."""
    return Response(await service.modelling.predict(study, body.designs), media_type=Json.media_type)


@router.get("/model", response_model=ModelReport, openapi_extra=needs("viewer"))
async def read_model(study: TheStudy, service: TheService) -> Json:
    """Leave-one-out accuracy, which variables matter, and whether the predictions can be trusted."""
    return Json(await service.modelling.report(study))
