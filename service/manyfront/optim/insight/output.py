"""The model of one objective or constraint, with intervals sized by its leave-one-out errors.

Only the processes that fit and predict import Kriging; the one that keeps these arrays loads no scikit-learn.
"""

from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats
from manyfront.optim.insight.calibration import HALF_WIDTH, Calibration

if TYPE_CHECKING:
    from manyfront.optim.kriging import Kriging

_FOLDS = 5
_TO_TUNE_ON, _TO_TUNE_ON_IN_HASTE = 150, 75
# Equally likely outcomes, all inside the interval. Their average is a mean that no far tail can carry off.
_OUTCOMES = np.array([NormalDist().inv_cdf((k + 0.5) / 9) for k in range(9)])
_LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True)
class Belief:
    """Normal distributions in a model's warped units, read in the output's own."""

    model: "Kriging"
    unit: float
    centre: Floats
    deviation: Floats

    def mean(self) -> Floats:
        return self._in_units(self.model.warp.invert(self._at(_OUTCOMES)).mean(axis=0))

    def interval(self) -> Floats:
        """(2, n): the lower and the upper ends."""
        return np.sort(
            self._in_units(self.model.warp.invert(self._at(np.array([-1, 1]) * HALF_WIDTH))), axis=0
        )

    def chance_between(self, lower: float, upper: float) -> Floats:
        from scipy.special import ndtr

        with np.errstate(over="ignore"):
            ends = self.model.warp.apply(np.clip(np.array([[lower], [upper]]) / self.unit, -1e9, 1e9))
        below = ndtr((ends - self.centre) / np.maximum(self.deviation, 1e-12))
        return np.asarray(np.abs(below[1] - below[0]))

    def _at(self, z: Floats) -> Floats:
        return self.centre + z[:, None] * self.deviation

    def _in_units(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip(values * self.unit, -_LARGEST, _LARGEST)


@dataclass(frozen=True)
class Output:
    """An output that is not constant."""

    observed: Floats
    left_out: Floats  # each result as the others predict it
    unit: float  # brings the results into [-1, 1], with their longer tail upwards as the warp prefers
    hyper: Floats
    calibration: Calibration

    @classmethod
    def fit(cls, features: Floats, observed: Floats, rng: Generator, *, thorough: bool) -> "Output":
        """Each result is predicted with hyperparameters that never saw it.

        With those tuned on all the results, leave-one-out finds a pattern even in a small sample of noise.
        """
        from manyfront.optim.insight.tuning import refined, tuned
        from manyfront.optim.kriging import Kriging

        unit = float(np.abs(observed).max())
        unit *= 1 if (observed / unit).mean() >= np.median(observed / unit) else -1
        y, order = observed / unit, rng.permutation(len(observed))

        most = _TO_TUNE_ON if thorough else _TO_TUNE_ON_IN_HASTE
        (left_out, errors, deviations), found = np.empty((3, len(y))), []
        for fold in np.array_split(order, _FOLDS):
            rows = order[~np.isin(order, fold)][:most]
            found.append(tuned(features[rows], y[rows], thorough=thorough))
            model = Kriging(features, y, found[-1])
            centre, deviation = (column[fold] for column in model.leave_one_out())
            left_out[fold] = Belief(model, unit, centre, deviation).mean()
            errors[fold], deviations[fold] = model.warp.apply(y[fold]) - centre, deviation
        rows = order[: 2 * most]
        hyper = refined(features[rows], y[rows], found)
        return cls(observed, left_out, unit, hyper, Calibration.of(errors, deviations))

    def model(self, features: Floats) -> "Kriging":
        from manyfront.optim.kriging import Kriging

        return Kriging(features, self.observed / self.unit, self.hyper)

    def belief(self, features: Floats, at: Floats) -> Belief:
        """About the result that a run of each design would give, noise included."""
        model = self.model(features)
        centre, deviation = model.predict(at)
        return Belief(model, self.unit, centre, self.calibration.corrected(np.hypot(deviation, model.noise)))
