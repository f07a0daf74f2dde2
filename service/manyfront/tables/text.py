"""Delimited text. Its header and its delimiter are the pair that yields most of the study's names."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from manyfront.tables.aligned import Aligned, Field
from manyfront.tables.grid import HEADER_SEARCH_ROWS, Grid, Row, TableError, is_blank, listed, no_header
from manyfront.tables.names import Names

SPACES = " "
DELIMITERS = [",", ";", "\t", "|", SPACES]
HEADER_SEARCH_CHARACTERS = 500_000
FITTED_CHARACTERS = 50_000
COMMENT_MARK = re.compile(r"\s*(?:[#%!]+|//)")
# A spreadsheet's error in the first column is a result, though it starts like a comment.
ERROR_VALUE = re.compile(r"\s*#(?:[A-ZÜÄÖ/0]+[!?]|N/?[AVD]\b|###+[,;\t])")
# Rules under a header, and the fence around a table that was copied from a README.
DECORATION = re.compile(r"\s*+(?:```\w*\s*)?|[\s|+:]*+[-=_─]{3}[-=_─\s|+:]*")

csv.field_size_limit(2**31 - 1)  # The limit on a request's size is the one that counts.


class Header(NamedTuple):
    score: tuple[int, int, int]  # names matched, following lines of the same width, fewest other headers
    row: Row
    last_line: int
    delimiter: str
    fields: list[Field]  # where the names stand, in aligned text


class TextTable:
    def __init__(self, text: str, names: Names, choices: list[str]) -> None:
        self._lines = io.StringIO(text, newline="").readlines()
        self._names = names
        self._aligned = Aligned([*names.headers.values(), *choices])
        self._marked_choices = tuple(choice for choice in choices if COMMENT_MARK.match(choice))

    def grid(self, delimiter: str | None) -> Grid:
        headers = self._headers([delimiter] if delimiter else DELIMITERS)
        header = max(headers, key=lambda header: header.score, default=None)
        if header is None:
            raise no_header(self._names.headers, next(line for line in self._lines if line.strip()).strip())
        grid = Grid(header.row, [], delimiter=header.delimiter)
        grid.rows = self._rows(header, grid.notes)
        return grid

    def _headers(self, delimiters: list[str]) -> Iterator[Header]:
        room = HEADER_SEARCH_CHARACTERS
        for index, line in enumerate(self._lines[:HEADER_SEARCH_ROWS]):
            if (room := room - len(line)) < 0:
                return
            # Blanked, not cut, so that names stay above their columns.
            mark = COMMENT_MARK.match(line)
            readings = [SPACES * mark.end() + line[mark.end() :], line] if mark else [line]
            found = [h for text in readings for d in delimiters for h in self._read_header(text, index, d)]
            yield from found
            if not mark and any(h.score[0] == len(self._names.headers) and h.score[1] for h in found):
                return

    def _read_header(self, line: str, index: int, delimiter: str) -> Iterator[Header]:
        readings: list[tuple[list[str], list[Field], int]]
        if delimiter == SPACES:
            readings = [([f.text for f in fields], fields, 1) for fields in self._aligned.headers(line)]
        else:
            # A spreadsheet's header may break inside a quoted cell, between the name and its unit.
            reader = _reader([line, *self._lines[index + 1 : index + 50]], delimiter, strict=False)
            readings = [([cell.strip() for cell in next(reader, [])], [], reader.line_num)]
        for cells, fields, height in readings:
            if named := len(self._names.candidates(cells)):
                score = (
                    named,
                    self._count_fitting(len(cells), index + height, delimiter),
                    -sum(map(bool, cells)),
                )
                yield Header(score, Row(index + 1, cells), index + height, delimiter, fields)

    def _count_fitting(self, width: int, start: int, delimiter: str) -> int:
        lines = (line[:FITTED_CHARACTERS] for line in self._lines[start : start + 50] if line.strip())
        return sum(
            width == len(self._aligned.words(line) if delimiter == SPACES else line.split(delimiter))
            for line in islice((line for line in lines if not self._is_comment(line)), 3)
        )

    def _is_comment(self, line: str) -> bool:
        return bool(
            COMMENT_MARK.match(line)
            and not ERROR_VALUE.match(line)
            and not line.lstrip().startswith(self._marked_choices)
        )

    def _rows(self, header: Header, notes: list[str]) -> Iterator[Row]:
        numbered = list(enumerate(self._lines, 1))[header.last_line :]
        # Labels such as #1, #2 in the first column: when every line is a comment, none is.
        labelled = all(re.match(r"#\d|\s*$", line) for _, line in numbered)
        lines, comments = iter(numbered), []
        for number, line in lines:
            if DECORATION.fullmatch(line):
                continue
            if self._is_comment(line) and not labelled:
                comments.append(number)
            elif header.delimiter == SPACES:
                yield Row(number, self._aligned.require_cells(line, header.fields, number))
            elif not is_blank(cells := _record(number, line, lines, header.delimiter)):
                yield Row(number, cells)
        if comments:
            notes.append(f"Skipped as comments: row {listed(comments)}.")


def _reader(lines: Iterable[str], delimiter: str, *, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _record(number: int, line: str, following: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """The cells of the record that starts on `line`. A quoted cell may take lines from `following`."""

    def lines() -> Iterator[str]:
        yield line
        for _, more in following:
            yield more

    try:
        return [cell.strip() for cell in next(_reader(lines(), delimiter, strict=True))]
    except csv.Error as error:
        raise TableError(
            f"Row {number} has a quotation mark that is not closed properly ({error})."
        ) from None
