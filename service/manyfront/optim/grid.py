"""The box of the variables, and the map between their values and the unit cube."""

from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property

import numpy as np

from manyfront.optim.arrays import Bools, Floats

# Imported designs may lie anywhere; further out than this, a model learns nothing more from them.
_FARTHEST = 10.0


@dataclass(frozen=True)
class Grid:
    """Each array has one entry a variable. A choice has the values 0, 1, 2, … and no order.

    A discrete variable's range is widened by half a step at each end, so that its end values take as much
    of the cube as their neighbours.
    """

    lower: Floats
    upper: Floats
    step: Floats  # 0 where continuous
    log: Bools
    choice: Bools

    @classmethod
    def continuous(cls, lower: Floats, upper: Floats) -> "Grid":
        none = np.zeros(len(lower), dtype=bool)
        return cls(np.asarray(lower, float), np.asarray(upper, float), np.zeros(len(lower)), none, none)

    @cached_property
    def discrete(self) -> Bools:
        return self.step > 0

    @cached_property
    def levels(self) -> Floats:
        """How many values each variable has; infinite where continuous."""
        return np.array(
            [
                int((_decimal(upper) - _decimal(lower)) / _decimal(step)) + 1 if step else np.inf
                for lower, upper, step in zip(self.lower, self.upper, self.step, strict=True)
            ],
            dtype=float,
        )

    @cached_property
    def last(self) -> Floats:
        """The largest value of each variable, which is below `upper` where that is off the grid."""
        steps = np.where(self.discrete, self.levels - 1, 0)
        return np.where(self.discrete, np.minimum(self.at(steps), self.upper), self.upper)

    @cached_property
    def resolution(self) -> Floats:
        """The absolute error of a trip through the cube, which a value near 0 takes from a far `lower`."""
        return np.where(self.discrete | self.log, 0.0, 4 * np.finfo(float).eps * np.abs(self.lower))

    def select(self, variables: Bools) -> "Grid":
        return Grid(*(getattr(self, field.name)[variables] for field in fields(self)))

    def at(self, steps: Floats) -> Floats:
        """The values that many whole steps above `lower`: 1.2, never 1.2000000000000002."""
        lower, step, power = self._whole_numbers
        return np.asarray((lower + steps * step) / power)

    def steps_to(self, values: Floats) -> Floats:
        """How many steps above `lower` each value lies, unrounded; 0 where continuous."""
        return (values - self.lower) / np.where(self.discrete, self.step, np.inf)

    def to_unit(self, values: Floats) -> Floats:
        start, width = self._axis
        with np.errstate(over="ignore"):
            return np.clip((self._warp(values) - start) / width, -_FARTHEST, 1 + _FARTHEST)

    def to_values(self, x: Floats) -> Floats:
        """The values that `x` stands for, inside the bounds and on the grid."""
        start, width = self._axis
        values = start + np.clip(x, 0, 1) * width
        values[..., self.log] = np.exp(values[..., self.log])
        values = np.where(x <= 0, self.lower, np.where(x >= 1, self.last, values))
        return self.round(values)

    def round(self, values: Floats) -> Floats:
        """The nearest values inside the bounds and on the grid."""
        values = np.clip(values, self.lower, self.last)
        if not self.discrete.any():
            return values
        return np.where(self.discrete, np.minimum(self.at(np.rint(self.steps_to(values))), self.last), values)

    def snap(self, x: Floats) -> Floats:
        """The nearest points of the cube that stand for real values."""
        inside = np.clip(x, 0, 1)
        if not self.discrete.any():
            return inside
        return np.where(self.discrete, self.to_unit(self.to_values(inside)), inside)

    @cached_property
    def _axis(self) -> tuple[Floats, Floats]:
        below = np.where(
            self.log, np.maximum(self.lower - self.step / 2, self.lower / 2), self.lower - self.step / 2
        )
        start = self._warp(below)
        return start, self._warp(self.last + self.step / 2) - start

    @cached_property
    def _whole_numbers(self) -> Floats:
        """Rows: `lower` and `step` times a power of ten that makes them whole, and that power."""
        scaled = [_scaled(*ends) for ends in zip(self.lower, self.upper, self.step, strict=True)]
        return np.array(scaled, dtype=float).reshape(-1, 3).T

    def _warp(self, values: Floats) -> Floats:
        warped = np.array(values, dtype=float)
        warped[..., self.log] = np.log(np.maximum(warped[..., self.log], np.finfo(float).tiny))
        return warped


def _decimal(value: float) -> Decimal:
    return Decimal(repr(float(value)))


def _scaled(lower: float, upper: float, step: float) -> tuple[float, float, float]:
    places = max(0, *(-int(_decimal(value).normalize().as_tuple().exponent) for value in (lower, step)))
    # Beyond these sizes a float holds neither the power nor the whole numbers exactly.
    if places > 22 or max(abs(lower), abs(upper)) >= 2**53 / 10**places:
        return lower, step, 1.0
    return float(_decimal(lower).scaleb(places)), float(_decimal(step).scaleb(places)), 10.0**places
