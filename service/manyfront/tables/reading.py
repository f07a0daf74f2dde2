"""A file as people save it, to rows that a study can import and a report of how it was read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from manyfront.domain.definition import Definition
from manyfront.domain.errors import Fault, TooLarge, shown
from manyfront.domain.limits import Limits
from manyfront.tables.cells import Numbers
from manyfront.tables.columns import assign_columns, read_assignments, roles_of
from manyfront.tables.decoding import decode
from manyfront.tables.grid import CELLS, Grid, Row, TableError, listed
from manyfront.tables.names import Names
from manyfront.tables.options import Column, TableOptions, TableReport
from manyfront.tables.rows import ImportRow, RowFault, RowReader
from manyfront.tables.text import TextTable

ZIP_SIGNATURE = b"PK\x03\x04"
STARTS_AS_NUMBER = re.compile(r"[\s+−(.,-]*\d(?!/)")


@dataclass
class Table:
    rows: list[ImportRow]
    row_numbers: list[int]  # where each row stands in the file
    report: TableReport


def fault_at(row_number: int, column: Column | None, detail: str) -> Fault:
    """The pointer counts rows and columns as the file does, from 1."""
    if column is None:
        return Fault(f"/rows/{row_number}", f"Row {row_number}: {detail}")
    place = f"Row {row_number}, column {column.column} ({shown(column.header)})"
    return Fault(f"/rows/{row_number}/{column.column}", f"{place}: {detail}")


def read_table(body: bytes, definition: Definition, options: TableOptions, limits: Limits) -> Table:
    """Raises `TableError`, naming the row and column, for whatever could be read in two ways or in none."""
    roles = roles_of(definition)
    names = Names(roles, read_assignments(options.column, roles))
    grid = _read_grid(body, definition, names, options, limits)
    columns = assign_columns(grid.header, names, roles)
    rows = _data_rows(grid, columns)
    _take_units(rows, columns, definition, grid.notes)
    numbers = Numbers(_numeric_texts(rows, columns, definition), options.decimal, grid.delimiter)
    if numbers.mixed:
        grid.notes.append("Some numbers have a decimal point and some a decimal comma. Both were read.")
    if not any(column.role == "objective" for column in columns):
        grid.notes.append("No column holds a result, so the rows are designs to run.")
    imported = _read_rows(rows, len(columns), RowReader(definition, columns, numbers, limits.max_nesting))
    report = TableReport(
        format="text" if grid.sheet is None else "xlsx",
        encoding=grid.encoding,
        delimiter=grid.delimiter,
        decimal=numbers.decimal,
        sheet=grid.sheet,
        header_row=grid.header.number,
        rows=len(rows),
        columns=[c for c in columns if c.header or any(row.cells[c.column - 1] != "" for row in rows)],
        notes=grid.notes,
    )
    return Table(imported, [row.number for row in rows], report)


def _read_grid(
    body: bytes, definition: Definition, names: Names, options: TableOptions, limits: Limits
) -> Grid:
    if body.startswith(ZIP_SIGNATURE):
        from manyfront.tables.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(body, names, options.sheet, limits.max_workbook_bytes)
    choices = [value for v in definition.variables for value in v.values or () if isinstance(value, str)]
    text, encoding = decode(body, options.encoding, [*names.headers.values(), *choices])
    if not text.strip():
        raise TableError("The file is empty.")
    grid = TextTable(text, names, choices).grid(options.delimiter)
    grid.encoding = encoding
    if not encoding.startswith("utf") and options.encoding is None:
        grid.notes.append(f"The file is not UTF-8. If its text is not {encoding}, set the `encoding` option.")
    return grid


def _data_rows(grid: Grid, columns: list[Column]) -> list[Row]:
    """The rows that hold a trial, filled up to the header's width."""
    used = [column.column - 1 for column in columns if column.role != "metadata"]
    rows, short, remarks, width = [], [], [], len(columns)
    for row in grid.rows:
        if row.cells == grid.header.cells:
            continue
        missing = width - len(row.cells)
        row.cells.extend([""] * missing)
        if all(row.cells[index] == "" for index in used):
            remarks.append(row.number)
            continue
        rows.append(row)
        if missing > 0 and grid.sheet is None:
            short.append(row.number)
        if len(rows) * width > CELLS:
            raise TooLarge(f"The table has more than {CELLS:,} cells. Split it.")
    if remarks:
        grid.notes.append(f"Skipped, with no variable and no result: row {listed(remarks)}.")
    if short:
        grid.notes.append(f"Shorter than the header, and read as ending in empty cells: row {listed(short)}.")
    return rows


def _take_units(rows: list[Row], columns: list[Column], definition: Definition, notes: list[str]) -> None:
    """Remove a row of units from under the header. It has text, and no number, where numbers belong."""
    cells = [(c, rows[0].cells[c.column - 1]) for c in _numeric_columns(columns, definition)] if rows else []
    if any(not isinstance(cell, str) or STARTS_AS_NUMBER.match(cell) for _, cell in cells):
        return
    design = [(column, cell) for column, cell in cells if column.role == "variable"]
    # With only choices for variables, a failed run looks much the same, but names its choices.
    named = (rows[0].cells[c.column - 1] for c in columns if c.role == "variable" and not design)
    if not any(cell for _, cell in cells) or any(cell not in ("", "-", "[-]") for cell in named):
        return
    for column, cell in cells:
        column.unit = cell.strip("[]()") or column.unit
    notes.append(f"Row {rows.pop(0).number} was read as units.")


def _numeric_columns(columns: list[Column], definition: Definition) -> list[Column]:
    worded = {v.name for v in definition.variables if any(isinstance(x, str | bool) for x in v.values or ())}
    return [c for c in columns if c.role not in ("metadata", "bookkeeping") and c.name not in worded]


def _numeric_texts(rows: list[Row], columns: list[Column], definition: Definition) -> Iterator[str]:
    for column in _numeric_columns(columns, definition):
        yield from (cell for row in rows if isinstance(cell := row.cells[column.column - 1], str))


def _read_rows(rows: list[Row], width: int, reader: RowReader) -> list[ImportRow]:
    imported, faults = [], []
    for number, cells in rows:
        try:
            if any(cell != "" for cell in cells[width:]):
                raise RowFault(
                    f"There are {len(cells)} cells under {width} headers. Give every column a header, and "
                    "put quotes around a value that holds the delimiter."
                )
            imported.append(reader.read(cells[:width]))
        except RowFault as fault:
            faults.append(fault_at(number, fault.column, str(fault)))
            if len(faults) == TableError.MOST_FAULTS:
                break
    if faults:
        raise TableError(*faults)
    return imported
