"""Hyperparameters from more than one start, which an ask has no time for."""

import numpy as np
from sklearn.ensemble import ExtraTreesRegressor

from manyfront.optim.arrays import Floats
from manyfront.optim.kriging import Kriging
from manyfront.optim.likelihood import negative_log_posterior
from manyfront.optim.warp import Warp

_GOOD_ENOUGH = 0.03  # of the variance, left unexplained
_SHORT, _LONG = 0.3, 10.0
_NUGGET_AND_BEND = (np.log(0.02), 0.0)


def tuned(x: Floats, y: Floats, *, thorough: bool) -> Floats:
    """From equal length scales, the search can explain a wavy output by the wrong variables and stay there.

    So where the first model is not good, it starts again from the variables that trees find useful.
    """
    first = Kriging.fit(x, y)
    warped = first.warp.apply(y)
    if not thorough or np.mean((first.leave_one_out()[0] - warped) ** 2) <= _GOOD_ENOUGH * warped.var():
        return first.hyper
    use = ExtraTreesRegressor(30, min_samples_leaf=2, random_state=0).fit(x, warped).feature_importances_
    if not use.any():
        return first.hyper
    graded = _SHORT / np.maximum(use / use.max(), _SHORT / _LONG)
    either = np.where(use > use.mean(), _SHORT, _LONG / 2)
    others = [
        Kriging.fit(x, y, start=np.append(np.log(start), _NUGGET_AND_BEND)) for start in (graded, either)
    ]
    return _most_probable(x, y, [model.hyper for model in (first, *others)])


def refined(x: Floats, y: Floats, found: list[Floats]) -> Floats:
    """Search on from the best of the hyperparameters that were `found` for parts of these results."""
    return Kriging.fit(x, y, start=_most_probable(x, y, found)).hyper


def _most_probable(x: Floats, y: Floats, candidates: list[Floats]) -> Floats:
    if y.min() == y.max():
        return candidates[0]
    shares = Warp.spanning(y).apply(y).clip(0, 1)
    return min(candidates, key=lambda hyper: negative_log_posterior(hyper, x, shares)[0])
