"""A model for each output of a study. The same results always give the same models.

x  (n, d)  designs in the unit cube
y  (n, k)  objectives and constraints, finite, in any units and signs
"""

from dataclasses import dataclass

import numpy as np

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.farthest import farthest
from manyfront.optim.grid import Grid
from manyfront.optim.insight.accuracy import Accuracy
from manyfront.optim.insight.extent import Extent
from manyfront.optim.insight.importance import total_effects
from manyfront.optim.insight.output import Output

FEWEST_RESULTS = 8

_MOST_RESULTS = 500
_FEW_OUTPUTS = 8  # beyond this many, each model gets less effort
_IMPORTANCE_DESIGNS = 40_000  # predictions in all
_REMOTE = 1.5  # times the widest spacing of the results


def rows_to_learn_from(grid: Grid, x: Floats, y: Floats) -> Ints:
    """No result twice, since a twin would give it away; and few enough to fit in seconds.

    Of too many, half are taken evenly through the study, which favours where the search went, and half
    fill the space between those.
    """
    rows = np.sort(np.unique(np.hstack([x, y]), axis=0, return_index=True)[1])
    most = int(np.clip(_MOST_RESULTS * np.sqrt(_FEW_OUTPUTS / y.shape[1]), 100, _MOST_RESULTS))
    if len(rows) <= most:
        return rows
    even = rows[np.linspace(0, len(rows) - 1, most // 2).round().astype(int)]
    others = np.setdiff1d(rows, even)
    return np.union1d(even, others[farthest(x[others], most - len(even), x[even], grid.choice)])


@dataclass(frozen=True)
class Forecast:
    mean: Floats  # (n, k)
    lower: Floats
    upper: Floats
    chance: Floats  # (n,) that every output keeps its limits, if their errors are independent
    beyond: Bools  # (n, d): outside the results' range
    remote: Bools  # (n,): in a gap between the results
    near_failure: Bools  # (n,): nearer to a failed design than to any result


@dataclass(frozen=True)
class Models:
    extent: Extent
    y: Floats
    failed: Floats  # designs
    outputs: list[Output | None]  # None where every result is the same
    accuracy: list[Accuracy]
    importance: Floats  # (k, d)

    @classmethod
    def fit(cls, grid: Grid, x: Floats, y: Floats, failed: Floats) -> "Models":
        """Needs `FEWEST_RESULTS` rows."""
        extent, rng = Extent(x, grid), np.random.default_rng(0)
        features, (k, d) = extent.features(x), (y.shape[1], x.shape[1])
        blocks = extent.blocks(extent.sample(int(np.clip(_IMPORTANCE_DESIGNS / (k * d), 16, 1000)), rng))
        outputs = [
            Output.fit(features, column, rng, thorough=k <= _FEW_OUTPUTS)
            if column.min() < column.max()
            else None
            for column in y.T
        ]
        accuracy = [Accuracy.of(o.observed, o.left_out) if o else Accuracy("constant") for o in outputs]
        importance = [_importance(o, features, blocks) if o else np.zeros(d) for o in outputs]
        return cls(extent, y, failed, outputs, accuracy, np.array(importance))

    @property
    def left_out(self) -> Floats:
        """(n, k): each result as the others predict it."""
        return np.column_stack([o.left_out if o else y for o, y in zip(self.outputs, self.y.T, strict=True)])

    def forecast(self, x: Floats, lower: Floats, upper: Floats) -> Forecast:
        """`lower` and `upper` are the limits of each output, infinite where it has none."""
        extent = self.extent
        features, at = extent.features(extent.x), extent.features(x)
        figures, chance = np.tile(self.y[0], (3, len(x), 1)), np.ones(len(x))
        for k, output in enumerate(self.outputs):
            if output is None:
                chance *= lower[k] <= self.y[0, k] <= upper[k]
                continue
            belief = output.belief(features, at)
            figures[1:, :, k] = belief.interval()
            figures[0, :, k] = np.clip(belief.mean(), *figures[1:, :, k])
            if np.isfinite([lower[k], upper[k]]).any():
                chance *= belief.chance_between(lower[k], upper[k])
        gaps = extent.gaps(x, extent.x)
        return Forecast(
            mean=figures[0],
            lower=figures[1],
            upper=figures[2],
            chance=chance,
            beyond=extent.beyond(x),
            remote=gaps > _REMOTE * extent.spacing(),
            near_failure=extent.gaps(x, self.failed) < gaps,
        )


def _importance(output: Output, features: Floats, blocks: list[Floats]) -> Floats:
    model = output.model(features)
    return total_effects(lambda at: model.warp.invert(model.mean(at)), blocks)
