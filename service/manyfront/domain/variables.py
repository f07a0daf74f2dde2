"""A design variable: continuous, stepped, logarithmic, integer or a choice."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_serializer, model_validator

from manyfront.domain.errors import shown
from manyfront.domain.lenient import LARGEST_EXACT_INTEGER, Label, Lenient, Number, field_error, finite_scalar

Value = bool | int | float | str

_TYPE_ALIASES = {"float": "continuous", "real": "continuous", "int": "integer", "categorical": "choice"}


def _type_name(value: Any) -> Any:
    return _TYPE_ALIASES.get(value.lower(), value.lower()) if isinstance(value, str) else value


def is_none(value: object) -> bool:
    return value is None


def _choice_key(value: Value) -> tuple[bool, Value]:
    return isinstance(value, bool), value  # in Python, True == 1


class Variable(Lenient):
    name: Label
    type: Annotated[Literal["continuous", "integer", "choice"], BeforeValidator(_type_name)] = "continuous"
    lower: Number | None = Field(None, exclude_if=is_none)
    upper: Number | None = Field(None, exclude_if=is_none)
    step: Number | None = Field(None, exclude_if=is_none, description="Counts from `lower`.")
    log: bool = Field(False, description="Search evenly over the orders of magnitude.")
    values: list[Annotated[Value, BeforeValidator(finite_scalar)]] | None = Field(
        None, max_length=10_000, exclude_if=is_none, description="A choice's values, handed out as given."
    )

    @property
    def bounds(self) -> tuple[float, float]:
        """A choice is stored as the position of its value."""
        if self.values is not None:
            return 0, len(self.values) - 1
        assert self.lower is not None
        assert self.upper is not None
        return self.lower, self.upper

    @property
    def grid_step(self) -> float:
        """0 for a variable that takes every value between its bounds."""
        return self.step or float(self.type != "continuous")

    def position(self, value: Value) -> int | None:
        """Where `value` stands among a choice's values."""
        return self._positions.get(_choice_key(value))

    @cached_property
    def _positions(self) -> dict[tuple[bool, Value], int]:
        return {_choice_key(value): position for position, value in enumerate(self.values or ())}

    @field_serializer("lower", "upper", "step")
    def _whole_for_integers(self, value: float | None) -> int | float | None:
        return int(value) if value is not None and self.type == "integer" else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.type == "choice":
            self._check_choice()
        else:
            self._check_range()
            self._check_grid()
        return self

    def _check_choice(self) -> None:
        for field in ("lower", "upper", "step", "log"):
            if getattr(self, field) is not None and getattr(self, field) is not False:
                raise field_error(field, f"A choice has `values` and no `{field}`. Remove it.")
        if not self.values:
            raise field_error("values", f"List the `values` that {shown(self.name)} can take.")
        for position, value in enumerate(self.values):
            if self.position(value) != position:
                raise field_error(("values", position), f"{shown(value)} is listed twice. Remove one.")

    def _check_range(self) -> None:
        if self.values is not None:
            raise field_error("values", 'Only a choice has `values`. Add "type": "choice", or remove them.')
        for field in ("lower", "upper"):
            if getattr(self, field) is None:
                raise field_error(field, f"Give {shown(self.name)} both `lower` and `upper`.")
        lower, upper = self.bounds
        if lower >= upper:
            raise field_error("upper", f"`upper` ({upper:g}) must be above `lower` ({lower:g}).")
        if self.log and lower <= 0:
            raise field_error("lower", "With `log`, `lower` must be above 0.")
        if self.log and math.log(lower) == math.log(upper):
            raise field_error("log", "The bounds are too close together for `log`. Remove it.")

    def _check_grid(self) -> None:
        if self.step is not None and self.step <= 0:
            raise field_error("step", "`step` must be above 0.")
        if self.step and self.step < 4 * math.ulp(max(map(abs, self.bounds))):
            raise field_error("step", "`step` is too fine to count at these bounds. Widen or remove it.")
        for field in ("lower", "upper", "step") if self.type == "integer" else ():
            value = getattr(self, field) or 0
            if value % 1 or abs(value) > LARGEST_EXACT_INTEGER:
                raise field_error(field, f"An integer's `{field}` must be a whole number below 2^53 in size.")
