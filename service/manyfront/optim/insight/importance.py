"""Which variables move an output: total-effect Sobol indices of its model, by Jansen's estimator (1999)."""

from collections.abc import Callable

import numpy as np

from manyfront.optim.arrays import Floats


def total_effects(predict: Callable[[Floats], Floats], blocks: list[Floats]) -> Floats:
    """Each variable's share of the squared change that drawing it afresh makes to the prediction.

    `blocks` holds each variable's features in a sample of independent designs.
    """
    features = np.hstack(blocks)
    before, effects, start = predict(features), np.zeros(len(blocks)), 0
    for variable, block in enumerate(blocks):
        columns = slice(start, start := start + block.shape[1])
        features[:, columns] = np.roll(block, 1, axis=0)
        effects[variable] = np.mean((predict(features) - before) ** 2)
        features[:, columns] = block
    return effects / effects.sum() if effects.any() else effects
