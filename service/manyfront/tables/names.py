"""Which column holds which of a study's names, however its header is spelt."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from manyfront.tables.spelling import unguard

LONGEST = 1000
# "Mass [kg]", "Mass (kg)", "Mass / kg", "Mass, kg" and "Mass in kg", but not the ratio "mass/length".
UNIT = re.compile(r"(?:[\[({](?P<enclosed>[^\[\]{}]{0,40})[\])}]|(?: /|,| in) (?P<bare>\S{1,20}))$")
# A leading sign is no separator: "-mass" is not the mass.
SEPARATORS = re.compile(r"(?<=\w)[.-](?=\w)|[\s_\[\]()]")


def fold(text: str) -> str:
    """Text without letter case, and with one spelling of each accent."""
    return unicodedata.normalize("NFKC", text).casefold()


def split_unit(header: str) -> tuple[str, str | None]:
    match = UNIT.search(header)
    if match is None:
        return header, None
    return header[: match.start()].strip(), match["enclosed"] or match["bare"]


def _loose(text: str) -> str:
    return SEPARATORS.sub("", fold(text))


def _without_unit(text: str) -> str:
    return _loose(split_unit(text)[0])


# How to spell a header and a name before comparing them, from the strictest way to the loosest. No way drops
# the units of both, so "Mass [kg]" is never taken for "mass [g]".
SPELLINGS: list[tuple[Callable[[str], str], Callable[[str], str]]] = [
    (str, str),
    (lambda header: split_unit(header)[0], str),
    (_loose, _loose),
    (_without_unit, _loose),
    (_loose, _without_unit),
]


class Names:
    """A study's names, and the headers that the user has assigned to some of them."""

    def __init__(self, names: Iterable[str], assigned: Mapping[str, str]) -> None:
        self.headers = {name: assigned.get(name, name) for name in names}
        self._levels: list[dict[str, list[str]]] = []
        for _, spell_name in SPELLINGS:
            level = defaultdict(list)
            for name, header in self.headers.items():
                level[spell_name(header)].append(name)
            self._levels.append(dict(level))

    def candidates(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """For each name, the columns that match it best. A column that two names match is listed for both."""
        found: dict[str, list[int]] = {}
        free = {column: unguard(header) for column, header in enumerate(headers) if 0 < len(header) < LONGEST}
        for (spell_header, _), level in zip(SPELLINGS, self._levels, strict=True):
            matches = defaultdict(list)
            for column, header in free.items():
                for name in level.get(spell_header(header), []):
                    if name not in found:
                        matches[name].append(column)
            found |= matches
            taken = {column for columns in matches.values() for column in columns}
            free = {column: header for column, header in free.items() if column not in taken}
        return found
