"""`study.toml` or `study.json`: the body of `POST /studies`, in a file."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from manyfront.domain.encoding import decode_mixed, is_utf8, wide_encoding
from manyfront.runner.errors import SetupError


def read_study_file(path: Path, warn: Callable[[str], None]) -> dict[str, Any]:
    """The study's fields. One without a name takes the file's, since resuming finds a study by name."""
    content = path.read_bytes()
    wide = wide_encoding(content)
    if not wide and not is_utf8(content):
        warn(f"{path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.")
    text = content.decode(wide, errors="replace") if wide else decode_mixed(content)
    text = re.sub(r"\r+\n?", "\n", text.removeprefix("\ufeff").rstrip("\x1a\0"))
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    try:
        fields = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
        json.dumps(fields, allow_nan=False, default=_no_dates)
    except (ValueError, RecursionError) as error:
        kind = "JSON" if is_json else "TOML"
        raise SetupError(f"{path} is not a valid study in {kind}: {error}{_quoted(text, error)}") from None
    for required in ("variables", "objectives"):
        if not isinstance(fields, dict) or required not in fields:
            raise SetupError(
                f"{path} has no `{required}`. `manyfront init` writes a study file to start from."
            )
    return fields | {"name": fields.get("name") or name_for(path)}


def variable_names(fields: dict[str, Any]) -> list[str]:
    """As far as they can be found. The service says what is wrong with the rest."""
    variables = fields["variables"] if isinstance(fields["variables"], list) else [fields["variables"]]
    return [str(each["name"]) for each in variables if isinstance(each, dict) and "name" in each]


def name_for(path: Path) -> str:
    plain = unicodedata.normalize("NFKD", path.stem).encode("ascii", "ignore").decode()
    name = re.sub(r"[^\w.-]+", "-", plain).strip("-.")[:100]
    return name if name[:1].isalpha() else f"study-{name}".rstrip("-")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    for key, value in pairs:
        if members[key] != value:
            raise ValueError(f"{key!r} is given twice")
    return members


def _no_dates(value: object) -> None:
    raise ValueError(f"{value} was read as a date or time. Put quotes around it")


def _quoted(text: str, error: Exception) -> str:
    """The line that the parser names, with what cannot be seen in it spelt out."""
    place = re.search(r"line (\d+),? column", str(error))
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1][:200]
    odd = next((c for c in line if c in "“”„‘’−–" or not (c.isprintable() or c == "\t")), None)
    hint = f"\nRetype the {unicodedata.name(odd, 'control character').lower()} in it." if odd else ""
    return f"\n    {line}{hint}"
