"""What text files and workbooks both come down to: a header and rows of cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from manyfront.domain.errors import Fault, Invalid, shown

# How far down a file the header is looked for.
HEADER_SEARCH_ROWS = 2000
# A cell far to the right costs a few bytes in a file, and all the empty ones before it in memory.
CELLS = 20_000_000


class TableError(Invalid):
    """Faults of cells, or one of the file as a whole. Each names its place in words."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__([Fault("", fault) if isinstance(fault, str) else fault for fault in faults])

    def __str__(self) -> str:
        return super().__str__().removeprefix(f"{self.faults[0].pointer}: ")


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts, from 1
    cells: list[Any]  # trimmed text, or a workbook's own values; "" when empty


@dataclass
class Grid:
    header: Row
    rows: Iterable[Row]
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Formula:
    """A workbook's formula whose value is not in the file."""

    def __str__(self) -> str:
        return "(a formula with no saved value)"


def is_blank(cells: list[Any]) -> bool:
    return all(cell == "" for cell in cells)


def listed(items: Iterable[object], most: int = 12) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def no_header(names: Iterable[str], first_row: object) -> TableError:
    return TableError(
        f"No row of the file names this study's columns ({listed(map(shown, names))}). "
        f"The file begins with {shown(first_row)}. Add a header row, or map its headers with `column`."
    )
