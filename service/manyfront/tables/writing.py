"""Trials as CSV that keeps every digit, runs nothing in a spreadsheet, and imports again."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from manyfront.domain.definition import Definition
from manyfront.domain.json_text import write_json
from manyfront.domain.trial import Trial
from manyfront.tables.spelling import choice_cells, guard, own_header

LEADING = ("id", "state")
TRAILING = (
    "feasible",
    "in_bounds",
    "excluded",
    "failure",
    "source",
    "worker",
    "attempt",
    "created_at",
    "started_at",
    "finished_at",
    "metadata",
    "repeats",
)


def write_csv(definition: Definition, pages: Iterable[Sequence[Trial]]) -> Iterator[bytes]:
    """The header, then one piece of UTF-8 for each page, so that only one page is ever in memory."""
    layout = _Layout(definition)
    yield _lines([layout.header()])
    for page in pages:
        yield _lines(map(layout.row, page))


class _Layout:
    def __init__(self, definition: Definition) -> None:
        self._variables = definition.variables
        self._choices = {variable.name: choice_cells(variable) for variable in definition.variables}
        self._outputs = [o.name for o in definition.objectives] + [c.name for c in definition.constraints]

    def header(self) -> list[str]:
        names = [*self._choices, *self._outputs]
        return [
            *(own_header(field, names) for field in LEADING),
            *map(guard, names),
            *(own_header(field, names) for field in TRAILING),
        ]

    def row(self, trial: Mapping[str, Any]) -> list[Any]:
        """Numbers are left to the csv module, which writes the shortest text that reads back the same."""
        cells = [trial[field] for field in LEADING]
        for variable in self._variables:
            value = trial["variables"][variable.name]
            position = variable.position(value) if variable.values else None
            cells.append(value if position is None else self._choices[variable.name][position])
        outputs = (trial["objectives"] or {}) | (trial["constraints"] or {})
        cells += [outputs.get(name) for name in self._outputs]
        return cells + [_bookkeeping(trial[field]) for field in TRAILING]


def _bookkeeping(value: Any) -> Any:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, dict | list):
        return write_json(value).decode() if value else None
    return value


def _lines(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
