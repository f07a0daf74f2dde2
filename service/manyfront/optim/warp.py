"""A monotone change of scale that makes a skewed output easier to model."""

from dataclasses import dataclass

import numpy as np

from manyfront.optim.arrays import Floats

# A model's far guesses are cut off here, in warped ranges, so that undoing the warp cannot overflow.
_FARTHEST = 3.0


@dataclass(frozen=True)
class Warp:
    """Maps [low, high] onto [0, 1] by a shifted logarithm, and goes on in straight lines outside.

    The slope at `low` is exp(bend) times that at `high`: 0 is linear, and a positive bend compresses
    large values.
    """

    low: float
    high: float
    bend: float

    @classmethod
    def spanning(cls, y: Floats, bend: float = 0.0) -> "Warp":
        return cls(float(y.min()), float(y.max()), bend if abs(bend) > 1e-6 else 1e-6)

    def apply(self, y: Floats) -> Floats:
        share = (y / 2 - self.low / 2) / self._half_range
        inside = np.clip(share, 0, 1)
        stretch = np.expm1(self.bend)
        warped = np.log1p(stretch * inside) + (share - inside) * stretch / (1 + stretch * inside)
        return np.asarray(warped / self.bend)

    def invert(self, warped: Floats) -> Floats:
        inside = np.clip(warped, 0, 1)
        beyond = np.clip(warped - inside, -_FARTHEST, _FARTHEST)
        grown = np.expm1(self.bend * inside)
        share = (grown + beyond * self.bend * (1 + grown)) / np.expm1(self.bend)
        return np.asarray(self.low + share * (self.high / 2 - self.low / 2) * 2)

    @property
    def _half_range(self) -> float:
        # Halved, since the whole range of two finite numbers may overflow.
        return (self.high / 2 - self.low / 2) or 0.5
