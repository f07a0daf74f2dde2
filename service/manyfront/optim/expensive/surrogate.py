"""A Kriging model of each objective, of each limit, and of where the simulator fails."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import log_ndtr

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.contract import State
from manyfront.optim.expensive.history import History
from manyfront.optim.expensive.training import most_telling
from manyfront.optim.kriging import Kriging, features

_GROWTH, _LONGEST_WAIT = 1.2, 50  # hyperparameters are tuned again once the results have grown by either
_MOST_RUNNING = 200
WARM = True
FLOOR = True


@dataclass(frozen=True)
class Forecast:
    x: Floats
    f: Floats  # hopeful: somewhat better than the models expect
    log_chance: Floats  # of running, and of keeping every limit and every `worst`

    def __len__(self) -> int:
        return len(self.x)

    def __add__(self, other: "Forecast") -> "Forecast":
        return Forecast(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def take(self, rows: Ints | Bools) -> "Forecast":
        return Forecast(self.x[rows], self.f[rows], self.log_chance[rows])


@dataclass(frozen=True)
class Surrogate:
    history: History
    objectives: list[Kriging]
    limits: list[Kriging]  # each is kept at or below 0

    @classmethod
    def fit(cls, history: History, state: State, rng: Generator) -> tuple["Surrogate", State]:
        """The models, and the state that lets the next call reuse their hyperparameters."""
        x, m = features(history.space.grid, history.x), history.f.shape[1]
        outputs = [*history.f.T, *map(_signed, history.g.T), np.where(history.succeeded, -1.0, 1.0)]
        hyper = np.array(state.get("hyper", np.full((len(outputs), x.shape[1] + 2), np.nan)))
        tuned_at = int(state.get("tuned_at", np.array(0)))
        due = not tuned_at <= len(x) < min(_GROWTH * tuned_at, tuned_at + _LONGEST_WAIT)
        most = int(np.clip(2000 // len(outputs), 150, 400))
        order = most_telling(history, x, most, rng)
        models = {}
        for j, y in enumerate(outputs):
            rows = order[~np.isnan(y[order])][:most]
            if j >= m and y[rows].min() == y[rows].max():
                continue
            untuned = np.isnan(hyper[j]).any()
            if due or untuned:
                some = rng.permutation(rows)[: max(150, 3 * x.shape[1])]
                start, warp = None if untuned or not WARM else hyper[j], j < len(outputs) - 1
                hyper[j] = Kriging.fit(x[some], y[some], start=start, warp=warp).hyper
            models[j] = Kriging(x[rows], y[rows], hyper[j])
        fitted = list(models.values())
        kept = {"hyper": hyper, "tuned_at": np.array(len(x) if due else tuned_at)}
        return cls(history, fitted[:m], fitted[m:]), {**state, **kept}

    def believing(self, x: Floats) -> "Surrogate":
        """The models as if `x` had given what they predict, so that doubt draws no second design there."""
        encoded = features(self.history.space.grid, x[-_MOST_RUNNING:])
        return Surrogate(self.history, [model.believing(encoded) for model in self.objectives], self.limits)

    def forecast(self, x: Floats, optimism: float) -> Forecast:
        """`optimism` is in standard deviations."""
        encoded = features(self.history.space.grid, x)
        f, log_chance = np.empty((len(x), len(self.objectives))), np.zeros(len(x))
        for j, (model, worst) in enumerate(zip(self.objectives, self.history.worst, strict=True)):
            mean, sd = model.predict(encoded)
            f[:, j] = model.warp.invert(mean - optimism * sd)
            if (
                FLOOR and model.warp.low >= 0
            ):  # A mass or an error that was never negative is not expected to be.
                f[:, j] = np.maximum(f[:, j], 0)
            if np.isfinite(worst):
                log_chance += _log_chance_below(worst, model, mean, sd)
        for model in self.limits:
            log_chance += _log_chance_below(0.0, model, *model.predict(encoded))
        return Forecast(x, f, log_chance)

    def unexplained(self) -> Floats:
        """For each objective, the error of predicting each result from the others, over their spread."""
        errors = []
        for model in self.objectives:
            warped = model.warp.apply(model.y)
            errors.append(np.std(model.leave_one_out()[0] - warped) / (np.std(warped) or 1))
        return np.array(errors)


def _signed(excess: Floats) -> Floats:
    """A limit that reports 0 whenever it is kept would leave every design on its edge: move those inside."""
    if (excess < 0).any() or not (excess > 0).any():
        return excess
    return np.where(excess == 0, -np.median(excess[excess > 0]), excess)


def _log_chance_below(bound: float, model: Kriging, mean: Floats, sd: Floats) -> Floats:
    with np.errstate(over="ignore"):
        margin = np.clip(model.warp.apply(np.array(bound)), -10, 10) - mean
    return np.asarray(log_ndtr(margin / np.hypot(sd, max(model.noise, 1e-9))))
