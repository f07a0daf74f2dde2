"""How exports spell text and name their own columns. Imports undo both."""

import json
import re
from collections.abc import Collection

from manyfront.domain.variables import Value, Variable

# A spreadsheet runs text that starts like a formula, and a reader trims spaces. An apostrophe stops both.
OPENING = r"[=+\-@＝＋－＠'\s]|\Z"
NEEDS_OPENING = re.compile(OPENING)
HAS_OPENING = re.compile(f"'(?={OPENING})")


def guard(text: str) -> str:
    closed = text + "'" if text.rstrip("'")[-1:].isspace() else text
    return "'" + closed if NEEDS_OPENING.match(text) else closed


def unguard(cell: str) -> str:
    text = cell[1:] if HAS_OPENING.match(cell) else cell
    return text.removesuffix("'") if text.rstrip("'")[-1:].isspace() else text


def choice_cells(variable: Variable) -> list[str]:
    """A different cell for each of a choice's values, even where it has both 1 and "1"."""
    values: list[Value] = variable.values or []
    not_text = {json.dumps(value) for value in values if not isinstance(value, str)}

    def cell(value: Value) -> str:
        if not isinstance(value, str):
            return json.dumps(value)
        return f"'{value}" if value in not_text and guard(value) == value else guard(value)

    return [cell(value) for value in values]


def own_header(field: str, names: Collection[str]) -> str:
    """The header of a bookkeeping column, which gives way to a user's name."""
    header = f"trial.{field}"
    while header in names:
        header += "_"
    return header
