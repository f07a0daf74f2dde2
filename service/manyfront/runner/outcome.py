"""What a finished simulation's folder says: its results, or why it has none."""

import json
import math
import signal
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from manyfront.domain.errors import shown
from manyfront.runner.results import ResultReader, last_lines, read_number
from manyfront.runner.supervisor import ENDING, STDERR, STDOUT

# Well under what the service takes, so that no result is refused for what came with it.
EXTRA_CHARACTERS, EXTRA_DEPTH, REASON_CHARACTERS = 16_000, 8, 1000


@dataclass
class Outcome:
    values: dict[str, float] = field(default_factory=dict)  # the finite ones
    failure: str | None = None  # the cause on its first line, then the end of the output
    metadata: dict[str, Any] = field(default_factory=dict)


def read_outcome(folder: Path, reader: ResultReader, result_file: Path | None) -> Outcome | None:
    """None if the simulation in `folder` was interrupted, which says nothing about its design."""
    if not (folder / ENDING).is_file():
        return None
    ending = json.loads((folder / ENDING).read_text())
    found: dict[str, Any] = {}
    for source in [result_file] if result_file else [STDOUT, STDERR]:
        if (folder / source).is_file() and not all(name in found for name in reader.names):
            found = reader.read(folder / source) | found
    written = {name: found.pop(name) for name in reader.names if name in found}
    numbers = {name: read_number(value) for name, value in written.items()}
    values = {name: x for name, x in numbers.items() if x is not None and math.isfinite(x)}
    cause = (
        _stated(found.pop("failed", None))
        or _crash(ending)
        or (result_file and not (folder / result_file).is_file() and f"{result_file} was not written")
        or _gaps(reader.names, written, values, str(result_file or "the output"))
    )
    metadata = _extras(found) | {"folder": str(folder), "seconds": ending["seconds"]}
    return Outcome(values, cause + _end_of_output(folder) if cause else None, metadata)


def _stated(failed: Any) -> str | None:
    if not failed or failed == [False]:
        return None
    return failed[:REASON_CHARACTERS] if isinstance(failed, str) else f"Reported failed: {shown(failed)}"


def _crash(ending: dict[str, Any]) -> str | None:
    status = ending.get("status", 0)
    if status < 0:
        return f"Ended by signal {-status} ({signal.strsignal(-status)})"
    return f"Exit status {status}" if status else ending.get("error")


def _gaps(names: list[str], written: dict[str, Any], values: dict[str, float], source: str) -> str:
    causes = [
        f"{name} is {shown(value)}, not a finite number"
        for name, value in written.items()
        if name not in values
    ]
    if missing := [name for name in names if name not in written]:
        causes.append(
            f"No value for {', '.join(missing)} in {source}. Write a line such as `{missing[0]} = 1.5`, "
            "or end with a JSON object"
        )
    return "; ".join(causes)[:REASON_CHARACTERS]


def _end_of_output(folder: Path) -> str:
    tails = {name: last_lines(folder / name) for name in (STDOUT, STDERR)}
    return "".join(f"\n{name} ends with:\n{tail}" for name, tail in tails.items() if tail)


def _extras(members: dict[str, Any]) -> dict[str, Any]:
    """The other members of a JSON result, as far as they fit. All stay in the trial's folder."""
    kept, room = {}, EXTRA_CHARACTERS
    for name, value in members.items():
        size = len(json.dumps({name: value}))
        if size <= room and _is_shallow(value, EXTRA_DEPTH):
            kept[name], room = value, room - size
    return kept


def _is_shallow(value: Any, levels: int) -> bool:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return levels > 0 and all(_is_shallow(item, levels - 1) for item in items)
