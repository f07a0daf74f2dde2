"""Trials as CSV."""

from collections.abc import Iterator
from urllib.parse import quote

from fastapi.responses import StreamingResponse

from manyfront.api.routing import TheService, TheStudy, needs, study_router
from manyfront.studies import table_export
from manyfront.studies.study import Study

router = study_router("trials")


class Csv(StreamingResponse):
    media_type = "text/csv"


@router.get("/trials.csv", response_class=Csv, openapi_extra=needs("viewer"))
def export_trials(study: TheStudy, service: TheService) -> Csv:
    """Every trial, with every digit. Bookkeeping columns start with `trial.`. The file imports again."""
    return _download(table_export.all_trials(service.store, study), study, "trials")


@router.get("/front.csv", response_class=Csv, openapi_extra=needs("viewer"))
def export_front(study: TheStudy, service: TheService) -> Csv:
    """The trials of the front, with the columns of `trials.csv`."""
    return _download(table_export.front(service.store, study), study, "front")


def _download(pieces: Iterator[bytes], study: Study, what: str) -> Csv:
    name = quote(f"{study.definition.name or study.id}-{what}.csv")
    return Csv(pieces, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"})
