"""What commands print. Names, values and reasons come from users, so they are shown and never interpreted."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any


class CommandError(Exception):
    """Ends the command with this message and exit status 1."""


def printable(text: object) -> str:
    """Spell out control characters, which a terminal would obey. Line breaks stay."""
    return "".join(c if c.isprintable() or c in "\n\t\xa0" else ascii(c)[1:-1] for c in str(text))


def say(text: object) -> None:
    print(printable(text) + "\n", end="", flush=True)  # in one piece, since threads share the output


def warn(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2))


def shown(value: object) -> str:
    """A value on one line, for reading. `--json` and `export` keep every digit."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.6g}"
    return printable(value).replace("\n", "\\n").replace("\t", "\\t")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns that are never wrapped or cut, so that grep and `less -S` work on them."""
    from rich.cells import cell_len

    lines = [[shown(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        print("  ".join(cells).rstrip())
