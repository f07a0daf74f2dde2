"""Finds objectives and constraints in what a simulator printed or wrote."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from manyfront.domain.encoding import decode_mixed, wide_encoding

LINE_CHARACTERS = 1 << 20
TAIL_BYTES, TAIL_LINES = 800, 8
NARROW = "latin-1"
COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# Fortran writes 1.5D+03, and 1.5-103 when the exponent has three digits.
NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([+-]?\d+)|(?<=\.\d|\d\d)([+-]\d{3}))?\.?")
UNIT = r"(?:\s*[\[(][^\])=]{0,40}[\])])?"
# A comma inside a value stays in it, so that 12,5 is refused and not read as 12.
VALUE = r"(?:[^\s,;]|,(?=\d))*"
LOOSE_VALUE = r"(?:np\.\w+\()?((?:[^,)}]|,(?=\d))*)"


def read_number(value: Any) -> float | None:
    """A number from JSON or from text. R wraps single values in a list."""
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return None
    match = NUMBER.fullmatch(str(value).strip(" \t\"'").replace("−", "-"))
    return float(f"{match[1]}e{match[2] or match[3] or 0}") if match else None


class ResultReader:
    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(names)
        # Fortran shouts, so letter case is ignored unless it tells two names apart.
        distinct = len({name.lower() for name in names}) == len(names)
        longest_first = sorted(names, key=len, reverse=True)
        self._group_names = longest_first
        spelt = "|".join(f"({re.escape(name)})" for name in longest_first)
        self._pair = re.compile(
            rf"(?<![^\s,;:|\]>])(?:{spelt}){UNIT}\s*=\s*(?P<value>{VALUE})", re.IGNORECASE if distinct else 0
        )

    def read(self, path: Path) -> dict[str, Any]:
        """The values in a file, as written. A JSON object's other members come too.

        JSON at the end comes first, then the last `name = value` line for each name, then the last such pair
        behind a label ("step 9: mass = 3"), then the last JSON line that other output followed.
        """
        own_line: dict[str, Any] = {}
        labelled: dict[str, Any] = {}
        earlier: dict[str, Any] = {}
        last = ""
        for last in map(str.lstrip, _lines(path)):
            if last.startswith("{") and (members := self._members(last)):
                earlier = members
            elif "=" in last:
                self._collect(last, own_line, labelled)
        final = self._members(last) or self._closing_document(path, last)
        return ({} if final or own_line else earlier) | labelled | own_line | final

    def _collect(self, line: str, own_line: dict[str, Any], labelled: dict[str, Any]) -> None:
        found, end = own_line, 0
        for pair in self._pair.finditer(line):
            before = line[end : pair.start()].strip()
            # A word before the name makes it another quantity, as in "allowed stress = 200".
            if before[-1:].isalpha() and not (end and len(before.split()) == 1 and before[0] not in ",;"):
                continue
            if before and not end:
                found = labelled
            name = next(name for name, text in zip(self._group_names, pair.groups(), strict=False) if text)
            found[name], end = pair["value"], pair.end()

    def _members(self, text: str) -> dict[str, Any]:
        """The members of a JSON object, if it reports results or a failure."""
        try:
            members = json.loads(text) if text.startswith("{") else {}
        except (ValueError, RecursionError):
            return self._loose_members(text) if text.endswith("}") else {}
        for group in ("objectives", "constraints", "metadata"):
            if group not in self.names and isinstance(members.get(group), dict):
                members = members.pop(group) | members
        return members if any(name in members for name in [*self.names, "failed"]) else {}

    def _loose_members(self, text: str) -> dict[str, Any]:
        """From what is nearly JSON: Python's print of a dict, or printf with 1.5D+03, nan or a last comma."""
        members = {}
        for name in self.names:
            values = re.findall(rf"""[{{,]\s*["']?{re.escape(name)}["']?\s*:\s*{LOOSE_VALUE}""", text)
            if len(values) == 1:
                members[name] = values[0].strip()
        return members

    def _closing_document(self, path: Path, last_line: str) -> dict[str, Any]:
        """An indented JSON object that ends the file."""
        if not last_line.endswith("}"):
            return {}
        text = "\n".join(["", *_lines(path, LINE_CHARACTERS)])
        return self._members(text[text.rfind("\n{") + 1 :])


def last_lines(path: Path) -> str:
    if not path.is_file():
        return ""
    return "\n".join(list(_lines(path, TAIL_BYTES))[-TAIL_LINES:])


def _encoding(path: Path) -> str:
    """Latin-1 stands for any narrow encoding: it keeps the bytes, for `_clean` to judge line by line."""
    with path.open("rb") as file:
        return wide_encoding(file.read(400)) or NARROW


def _clean(line: str, encoding: str) -> str:
    if encoding == NARROW and not line.isascii():
        line = decode_mixed(line.encode(NARROW))
    return COLOUR.sub("", line).replace("\ufeff", "").replace("\0", "").replace("\x1a", "")


def _lines(path: Path, last_bytes: int | None = None) -> Iterator[str]:
    """The lines that are not blank. A log may be gigabytes, so it is never held whole."""
    encoding = _encoding(path)
    with path.open("rb") as raw:
        if last_bytes:
            raw.seek(max(0, path.stat().st_size - last_bytes) // 4 * 4)
        with io.TextIOWrapper(raw, encoding, errors="replace") as file:
            while line := file.readline(LINE_CHARACTERS):
                if line := _clean(line, encoding).rstrip():
                    yield line
