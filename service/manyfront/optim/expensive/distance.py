"""DCDREA's regression of the distance from the ideal, as a check on the models of the objectives.

Where a few variables swing every objective, they drown out those that make all of them slightly better.
The swings can cancel in the distance, whose model then knows more about progress than the others together.
"""

from dataclasses import dataclass

import numpy as np

from manyfront.optim.arrays import Floats
from manyfront.optim.directions import unit_rows
from manyfront.optim.expensive.history import History
from manyfront.optim.kriging import Kriging


@dataclass(frozen=True)
class Frame:
    ideal: Floats
    units: Floats

    @classmethod
    def of(cls, history: History) -> "Frame":
        f = history.f[history.succeeded]
        return cls(f.min(axis=0), history.units(np.ptp(f, axis=0)))

    def distance(self, f: Floats) -> Floats:
        return np.asarray(np.linalg.norm((f - self.ideal) / self.units, axis=1))

    def moved_to(self, f: Floats, distance: Floats) -> Floats:
        """Each row in its own direction from the ideal, at the given distance."""
        directions = unit_rows((f - self.ideal) / self.units)
        return np.asarray(self.ideal + directions * self.units * np.maximum(distance, 0)[:, None])

    def errors(self, objectives: list[Kriging], distance: Kriging) -> tuple[float, float]:
        """The leave-one-out error in the distance: by the objectives' models, and by its own.

        An error of 1 is that of guessing the median, or a quarter of the median where distances hardly
        differ. All the models must have learnt from the same rows.
        """
        middle = np.median(distance.y)
        spread = max(np.abs(distance.y - middle).mean(), middle / 4)
        if not spread:
            return 0.0, 0.0
        *f, own = np.broadcast_arrays(*(_left_out(model) for model in (*objectives, distance)))
        derived = self.distance(np.column_stack(f))
        return np.abs(derived - distance.y).mean() / spread, np.abs(own - distance.y).mean() / spread


def _left_out(model: Kriging) -> Floats:
    return model.warp.invert(model.leave_one_out()[0])
