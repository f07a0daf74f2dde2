"""`NAME=VALUE` on the command line. A name may itself hold an equals sign, and so may a choice."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from manyfront.cli.output import CommandError
from manyfront.domain.errors import suggestion

LIMIT = re.compile(r"(?P<name>.+?)\s*(?P<relation><=?|>=?|=)(?P<value>[^<>=]*)")


def read_numbers(pairs: Sequence[str]) -> dict[str, float]:
    return {
        pair.rpartition("=")[0].strip(): _number(pair.partition("=")[2].split("=")[-1], pair)
        for pair in pairs
    }


def read_limits(texts: Sequence[str]) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for text in texts:
        if (match := LIMIT.fullmatch(text.strip())) is None:
            raise CommandError(f"Write the limit {text!r} like 'mass<=3', in quotes.")
        name, number = match["name"], _number(match["value"], text)
        side = {"<": "upper", ">": "lower"}.get(match["relation"][0])
        if name in limits and not (side and isinstance(limits[name], dict) and side not in limits[name]):
            raise CommandError(f"{name!r} is limited twice. Give at most one <= and one >=.")
        limits[name] = limits.get(name, {}) | {side: number} if side else number
    return limits


def read_design(pairs: Sequence[str], variables: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    choices = {variable["name"]: variable.get("values") for variable in variables}
    design = {}
    for pair in pairs:
        name = max((name for name in choices if pair.startswith(f"{name}=")), key=len, default=None)
        if name is None:
            hint = suggestion(pair.partition("=")[0], choices)
            raise CommandError(f"{pair!r} is not NAME=VALUE for a variable. {hint}")
        text, values = pair[len(name) + 1 :], choices[name]
        design[name] = _number(text, pair) if values is None else _choice(text, values)
    return design


def _choice(text: str, values: Sequence[Any]) -> Any:
    """Unknown text is passed on, for the service to say which values there are."""
    try:
        return text if text in values else json.loads(text.lower())
    except ValueError:
        return text


def _number(text: str, pair: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise CommandError(f"{pair!r} needs a name and a number, like mass=2.5.")
    return number
