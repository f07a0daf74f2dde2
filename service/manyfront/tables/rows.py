"""A table's rows as the rows of a JSON import."""

from collections.abc import Callable
from typing import Any

from manyfront.domain.definition import Definition
from manyfront.domain.errors import Invalid, shown
from manyfront.domain.json_text import read_json
from manyfront.tables.cells import TRUTH, CellError, Choices, Numbers
from manyfront.tables.options import Column
from manyfront.tables.spelling import unguard

ImportRow = dict[str, Any]
ROLES = ("variable", "objective", "constraint", "metadata", "bookkeeping")


class RowFault(ValueError):
    def __init__(self, detail: str, column: Column | None = None) -> None:
        super().__init__(detail)
        self.column = column


class RowReader:
    def __init__(self, definition: Definition, columns: list[Column], numbers: Numbers, nesting: int) -> None:
        self._columns, self._nesting = columns, nesting
        choices = {v.name: Choices(v, numbers).read for v in definition.variables if v.values}
        own: dict[str, Callable[[Any], Any]] = {"excluded": _truth, "metadata": self._object}
        self._readers: list[Callable[[Any], Any]] = [
            {
                "variable": choices.get(column.name, numbers.variable),
                "objective": numbers.result,
                "constraint": numbers.result,
                "bookkeeping": own.get(column.name, str),
                "metadata": _plain,
            }[column.role]
            for column in columns
        ]
        self._results = [column for column in columns if column.role in ("objective", "constraint")]

    def read(self, cells: list[Any]) -> ImportRow:
        """`cells` has one cell for each column."""
        found: dict[str, dict[str, Any]] = {role: {} for role in ROLES}
        for column, read, cell in zip(self._columns, self._readers, cells, strict=True):
            try:
                found[column.role][column.name] = read(cell)
            except CellError as error:
                raise RowFault(str(error), column) from None
        own = found["bookkeeping"]
        row: ImportRow = {"variables": found["variable"]}
        has_results = any(cells[column.column - 1] != "" for column in self._results)
        if has_results:
            row |= {"objectives": found["objective"], "constraints": found["constraint"]}
        failure = unguard(own.get("failure", "")) or (has_results and self._blame(found, cells))
        if failure or own.get("state") == "failed":
            row["failed"] = failure or True
        extra = {name: value for name, value in found["metadata"].items() if value != ""}
        if metadata := own.get("metadata", {}) | extra:
            row["metadata"] = metadata
        if own.get("excluded"):
            row["excluded"] = True
        return row

    def _blame(self, found: dict[str, dict[str, Any]], cells: list[Any]) -> str:
        causes = [
            f"{column.name} is {shown(cell) if (cell := cells[column.column - 1]) != '' else 'empty'}"
            for column in self._results
            if found[column.role][column.name] is None
        ]
        return f"No result in the file: {', '.join(causes)}" if causes else ""

    def _object(self, cell: Any) -> dict[str, Any]:
        try:
            value = read_json(str(cell).encode(), self._nesting) if cell != "" else {}
        except Invalid:
            value = None
        if not isinstance(value, dict):
            raise CellError(f"{shown(cell)} is not a JSON object.")
        return value


def _truth(cell: Any) -> bool:
    truth = TRUTH.get(str(cell).lower() or "false")
    if truth is None:
        raise CellError(f"Write true or false, not {shown(cell)}.")
    return truth


def _plain(cell: Any) -> Any:
    """Other columns are kept as written, since 007 or 1.250 need not be numbers."""
    return cell if isinstance(cell, str | int | float) else str(cell)
