"""Size a model's intervals by the errors that it makes on left-out results.

A search crowds its results near the front, where a model is too modest, and leaves gaps, where it is too
sure. One factor for both would fit only the crowd. So each prediction takes its factor from the left-out
results about which the model was similarly unsure.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from manyfront.optim.arrays import Floats

LEVEL = 0.9
HALF_WIDTH = NormalDist().inv_cdf((1 + LEVEL) / 2)  # in standard deviations

_FEWEST_PEERS = 30  # three errors beyond the interval


@dataclass(frozen=True)
class Calibration:
    deviations: Floats  # rising
    factors: Floats

    @classmethod
    def of(cls, errors: Floats, deviations: Floats) -> "Calibration":
        """From each left-out result's error, and the deviation that the model gave it."""
        order, count = np.argsort(deviations), len(errors)
        deviations = np.maximum(deviations[order], 1e-12)
        size = min(max(_FEWEST_PEERS, count // 5), count)
        peers = sliding_window_view(np.abs(errors[order]) / deviations, size)
        # The conformal quantile: a further result like these falls inside with chance LEVEL.
        factors = np.quantile(peers, min(LEVEL * (1 + 1 / size), 1), axis=1) / HALF_WIDTH
        middles = deviations[size // 2 :][: len(factors)]
        # Further out than any result, nothing shows that the model may be surer than it says.
        return cls(np.append(middles, deviations[-1]), np.append(factors, max(factors[-1], 1)))

    def corrected(self, deviations: Floats) -> Floats:
        return np.asarray(deviations * np.interp(deviations, self.deviations, self.factors))
