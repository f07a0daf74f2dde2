"""What each column of a table becomes."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import Literal

from manyfront.domain.definition import Definition
from manyfront.domain.errors import shown
from manyfront.tables.grid import Row, TableError, listed
from manyfront.tables.names import Names, fold, split_unit
from manyfront.tables.options import Column
from manyfront.tables.spelling import own_header, unguard
from manyfront.tables.writing import LEADING, TRAILING

Roles = dict[str, Literal["variable", "objective", "constraint"]]


def roles_of(definition: Definition) -> Roles:
    roles: Roles = dict.fromkeys((variable.name for variable in definition.variables), "variable")
    roles.update(dict.fromkeys((objective.name for objective in definition.objectives), "objective"))
    roles.update(dict.fromkeys((constraint.name for constraint in definition.constraints), "constraint"))
    return roles


def read_assignments(assignments: Sequence[str], names: Collection[str]) -> dict[str, str]:
    """`NAME=HEADER` pairs. Either side may itself hold an equals sign."""
    assigned = {}
    for assignment in assignments:
        name = max((name for name in names if assignment.startswith(f"{name}=")), key=len, default=None)
        if name is None:
            raise TableError(
                f"Write `column` {shown(assignment)} as NAME=HEADER, for one of {listed(names)}."
            )
        assigned[name] = assignment[len(name) + 1 :].strip()
    return assigned


def assign_columns(header: Row, names: Names, roles: Roles) -> list[Column]:
    own = {own_header(field, roles): field for field in (*LEADING, *TRAILING)}
    name_at = _unique_matches(
        header, names.candidates(["" if cell in own else cell for cell in header.cells])
    )
    _require_names(header, name_at, roles)
    columns, keys = [], set()
    for index, text in enumerate(header.cells):
        column = Column(column=index + 1, header=text, role="metadata", name=unguard(text))
        if index in name_at:
            column.name, column.role = name_at[index], roles[name_at[index]]
            column.unit = split_unit(text)[1] if text != column.name else None
        elif text in own:
            column.name, column.role = own[text], "bookkeeping"
        elif not text or column.name in keys:
            column.name = f"{column.name} (column {index + 1})" if text else f"column {index + 1}"
        keys.add(column.name)
        columns.append(column)
    return columns


def _unique_matches(header: Row, candidates: dict[str, list[int]]) -> dict[int, str]:
    name_at: dict[int, str] = {}
    for name, indices in candidates.items():
        first, *others = indices
        if others:
            columns = listed(f"{index + 1} ({shown(header.cells[index])})" for index in indices)
            raise TableError(
                f"Row {header.number}: columns {columns} could each be {shown(name)}. "
                "Rename all but one, or choose one with the `column` option."
            )
        if first in name_at:
            raise TableError(
                f"Row {header.number}, column {first + 1}: {shown(header.cells[first])} could be "
                f"{shown(name_at[first])} or {shown(name)}. Spell it as the study does."
            )
        name_at[first] = name
    return name_at


def _require_names(header: Row, name_at: dict[int, str], roles: Roles) -> None:
    """Every name needs its column, except that a list of designs to try has no results at all."""
    missing = [name for name in roles if name not in name_at.values()]
    others = {fold(split_unit(text)[0]): text for i, text in enumerate(header.cells) if i not in name_at}
    misspelt = next(
        (
            f" Is {shown(others[close])} meant to be {shown(name)}?"
            for name in missing[:50]
            for close in get_close_matches(fold(name), list(others)[:200], n=1, cutoff=0.75)
        ),
        "",
    )
    only_designs = missing == [name for name, role in roles.items() if role != "variable"]
    if missing and (misspelt or not only_designs):
        raise TableError(
            f"The header (row {header.number}) has no column for {listed(map(shown, missing))}. It has "
            f"{listed(map(shown, header.cells))}.{misspelt} Add or rename the column, or map it with the "
            "`column` option (NAME=HEADER)."
        )
