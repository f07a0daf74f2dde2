"""A simulator's result in the user's JSON, and as the row of numbers that is stored."""

import math
from dataclasses import dataclass
from typing import Any

from manyfront.domain.definition import Definition
from manyfront.domain.errors import shown
from manyfront.domain.json_text import write_json
from manyfront.domain.lenient import is_absent, scalar
from manyfront.domain.rows import RowError, by_name, read_number
from manyfront.domain.trial import Outputs

RESULT_FIELDS = frozenset({"objectives", "constraints", "failed", "metadata"})


@dataclass(slots=True)
class Result:
    outputs: list[float] | None  # objectives, then constraints; NaN where there is no finite value
    failure: str | None
    metadata: dict[str, Any]
    warnings: list[str]


class ResultFormat:
    def __init__(self, definition: Definition, max_metadata_bytes: int) -> None:
        self._groups = {
            "objectives": [objective.name for objective in definition.objectives],
            "constraints": [constraint.name for constraint in definition.constraints],
        }
        self.names = self._groups["objectives"] + self._groups["constraints"]
        self._known = set(self.names)
        self._max_bytes = max_metadata_bytes

    def read(self, row: dict[str, Any], strays: dict[str, Any], *, required: bool = True) -> Result:
        """Read a row's `RESULT_FIELDS`. `strays`, and values of unknown names, are kept as metadata."""
        if not strays and (plain := self._plain_outputs(row)):
            return Result(plain, None, {}, [])
        named = self._named_values(row, required)
        failure = self._read_failure(row.get("failed"))
        if named.keys() != self._known:
            strays = strays | {name: value for name, value in named.items() if name not in self._known}
        outputs = None
        if not self._known.isdisjoint(named) or (failure is None and (required or named)):
            outputs = self._read_outputs(named, strays, whole=failure is None)
            if not math.isfinite(sum(outputs)):
                failure = failure or self._blame(named, outputs)
                outputs = [value if math.isfinite(value) else math.nan for value in outputs]
        warnings = [f"The study has no {shown(name)}, so it is kept in `metadata`." for name in strays]
        return Result(outputs, failure, self._read_metadata(row.get("metadata"), strays), warnings)

    def write(self, outputs: list[float] | None) -> tuple[Outputs | None, Outputs | None]:
        """The objectives and the constraints by name."""
        if outputs is None:
            return None, None
        values = iter(None if math.isnan(value) else value for value in outputs)
        objectives, constraints = ({name: next(values) for name in names} for names in self._groups.values())
        return objectives, constraints

    def _plain_outputs(self, row: dict[str, Any]) -> list[float] | None:
        """A short cut for the usual row, finite floats alone. Cheap mode sends thousands a second."""
        if "failed" in row or "metadata" in row:
            return None
        outputs: list[Any] = []
        for field, names in self._groups.items():
            given = row.get(field, [])
            if type(given) not in (list, dict) or len(given) != len(names):
                return None
            outputs += map(given.get, names) if type(given) is dict else given
        is_plain = {*map(type, outputs)} == {float} and math.isfinite(sum(outputs))
        return [value + 0.0 for value in outputs] if is_plain else None

    def _named_values(self, row: dict[str, Any], required: bool) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for field, names in self._groups.items():
            given = row.get(field, [])
            if given == [] or (given is None and not self._null_is_nan(row, names, required)):
                continue
            values = by_name(given, names, field)
            for name in named.keys() & values.keys():
                if named[name] != values[name]:
                    raise RowError((field, name), f"{shown(name)} is given twice. Remove one.")
            named |= values
        return named

    @staticmethod
    def _null_is_nan(row: dict[str, Any], names: list[str], required: bool) -> bool:
        """A lone `null` is how MATLAB writes a lone NaN, unless the row has it elsewhere or needs none."""
        objectives = row.get("objectives")
        if len(names) != 1 or (isinstance(objectives, dict) and names[0] in objectives):
            return False
        return objectives is not None or (required and is_absent(row.get("failed")))

    def _read_outputs(self, named: dict[str, Any], strays: dict[str, Any], *, whole: bool) -> list[float]:
        outputs = []
        for field, names in self._groups.items():
            for name in names:
                if whole and name not in named:
                    hint = f" The study has no {shown(next(iter(strays)))}." if strays else ""
                    raise RowError((field, name), f"Give a value for {shown(name)}, or say `failed`.{hint}")
                outputs.append(read_number(named.get(name), (field, name)) + 0.0)
        return outputs

    def _blame(self, named: dict[str, Any], outputs: list[float]) -> str | None:
        causes = [
            f"{name} is {'null' if named[name] is None else value}"
            for name, value in zip(self.names, outputs, strict=True)
            if not math.isfinite(value)
        ]
        return f"Not a finite number: {', '.join(causes)}" if causes else None

    def _read_failure(self, given: Any) -> str | None:
        given = scalar(given)
        if not given:
            return None
        if given is True:
            return "No reason was given"
        if isinstance(given, list) and all(isinstance(line, str) for line in given):
            given = "\n".join(given)
        reason = given if isinstance(given, str) else write_json(given).decode()
        if len(reason) > self._max_bytes:
            raise RowError(("failed",), f"Shorten the reason to {self._max_bytes} characters.")
        return reason

    def _read_metadata(self, given: Any, strays: dict[str, Any]) -> dict[str, Any]:
        if not strays and is_absent(given):
            return {}
        metadata = {} if is_absent(given) else scalar(given)
        if not isinstance(metadata, dict):
            raise RowError(("metadata",), 'Give `metadata` as an object, such as {"job": "4411"}.')
        metadata = dict(metadata)
        for name, value in strays.items():
            while metadata.get(name, value) != value:
                name += "_"  # neither value may hide the other
            metadata[name] = value
        if (size := len(write_json(metadata))) > self._max_bytes:
            raise RowError(("metadata",), f"Shorten the metadata from {size} to {self._max_bytes} bytes.")
        return metadata
