"""A Kriging model of each objective, of each limit, and of where the simulator fails."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.special import log_ndtr

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.contract import State
from manyfront.optim.expensive.distance import Frame
from manyfront.optim.expensive.history import History
from manyfront.optim.expensive.training import Output, train
from manyfront.optim.kriging import Kriging, features

CAUTION_PER_MISS, MOST_CAUTION, RECENT = 0.6, 4.0, 20
_EXPECTED_MISSES = RECENT // 5
_MOST_RUNNING, _MOST_VIOLATIONS = 200, 100
_AT_RANDOM = 0.8  # of the variance, left unexplained
_SOFTNESS = 0.02  # of the range of a warped output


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
    cautions: list[float]  # for each limit, a safety margin in standard deviations
    frame: Frame
    distance: Kriging | None
    error: float  # 0 if the models predict the distance from the ideal exactly, 1 if they know nothing

    @classmethod
    def fit(cls, history: History, state: State, rng: Generator) -> tuple["Surrogate", State]:
        m, frame = history.f.shape[1], Frame.of(history)
        limits = [Output(_signed(history, excess)) for excess in history.g.T]
        # A sharp edge would shorten the length scales until a failure is forgotten just beside it.
        limits.append(Output(np.where(history.succeeded, -1.0, 1.0), warp=False, shortest=0.2))
        outputs = [*map(Output, history.f.T), Output(frame.distance(history.f)), *limits]
        models, state = train(history, outputs, state, rng)
        derived, own = frame.errors(models[:m], models[m])
        pairs = zip(models[m + 1 :], _recent_misses(history), strict=True)
        varying = [(model, misses) for model, misses in pairs if len(model.y) > 1]
        return cls(
            history=history,
            objectives=models[:m],
            limits=[model for model, _ in varying],
            cautions=[_caution(model, misses) for model, misses in varying],
            frame=frame,
            distance=models[m] if clearly_smaller(own, derived) else None,
            error=min(derived, own),
        ), state

    def believing(self, x: Floats) -> "Surrogate":
        """The models as if `x` had given what they predict, so that doubt draws no second design there."""
        encoded = features(self.history.space.grid, x[-_MOST_RUNNING:])
        # Once something is feasible, doubt about a limit repels, and is better kept.
        limits = self.limits if len(self.history.front) else [k.believing(encoded) for k in self.limits]
        return replace(
            self,
            objectives=[model.believing(encoded) for model in self.objectives],
            limits=limits,
            distance=self.distance and self.distance.believing(encoded),
        )

    def forecast(self, x: Floats, optimism: float) -> Forecast:
        """`optimism` is in standard deviations."""
        encoded = features(self.history.space.grid, x)
        f, log_chance = np.empty((len(x), len(self.objectives))), np.zeros(len(x))
        for j, (model, worst) in enumerate(zip(self.objectives, self.history.worst, strict=True)):
            f[:, j] = _hope(model, encoded, 0 if self.distance else optimism)
            if np.isfinite(worst):
                log_chance += self._log_chance_below(worst, model, encoded, optimism, 0)
        if self.distance:
            f = self.frame.moved_to(f, _hope(self.distance, encoded, optimism))
        for model, caution in zip(self.limits, self.cautions, strict=True):
            log_chance += self._log_chance_below(0, model, encoded, optimism, caution)
        return Forecast(x, f, log_chance)

    def _log_chance_below(
        self, bound: float, model: Kriging, x: Floats, optimism: float, caution: float
    ) -> Floats:
        mean, sd = model.predict(x)
        with np.errstate(over="ignore"):
            margin = np.clip(model.warp.apply(np.array(bound)), -10, 10) - mean
        if len(self.history.front):
            return np.asarray(log_ndtr(margin / np.hypot(sd, max(model.noise, 1e-9)) - caution))
        # Far from a limit, the true chance is best wherever the model knows least. So head for the limit.
        return np.asarray(log_ndtr((margin + optimism * sd) / _SOFTNESS - MOST_CAUTION))


def clearly_smaller(error: float, other: float) -> bool:
    """By a twentieth of a guess's error, or by two thirds where both are small."""
    return error < max(other - 0.05, other / 3)


def _hope(model: Kriging, x: Floats, optimism: float) -> Floats:
    mean, sd = model.predict(x) if optimism else (model.mean(x), 0)
    hoped = model.warp.invert(mean - optimism * sd)
    # A mass, or a sum of violations, that has never been negative is not expected to be.
    return np.maximum(hoped, 0) if model.warp.low >= 0 else hoped


def _recent_misses(history: History) -> list[int]:
    """For each limit, and last for failures.

    A front lies along its limits, so a few misses are the price of finding it, and designs that no model
    chose say nothing about the models. A failure tells too little to be worth that price.
    """
    broken = (history.g > 0) & history.predicted[:, None]
    beyond = np.maximum(broken[-RECENT:].sum(axis=0) - _EXPECTED_MISSES, 0)
    return [*beyond.tolist(), int((~history.succeeded[-RECENT:]).sum())]


def _caution(model: Kriging, misses: int) -> float:
    """The search seeks out a model's errors, so each recent miss widens the margin from its limit.

    Misses that strike at random, such as a lost licence, are no reason to keep away from anything.
    """
    warped = model.warp.apply(model.y)
    if np.var(model.leave_one_out()[0] - warped) > _AT_RANDOM * np.var(warped):
        return 0.0
    return min(CAUTION_PER_MISS * misses, MOST_CAUTION)


def _signed(history: History, excess: Floats) -> Floats:
    """A limit that reports 0 whenever it is kept would leave every design on its very edge.

    So the size of each margin is guessed by extending the violations. A yes or no becomes 1 or −1.
    """
    broken, kept = np.flatnonzero(excess > 0)[-_MOST_VIOLATIONS:], excess == 0
    if np.nanmin(excess) != 0 or not len(broken):
        return excess
    x, signed = features(history.space.grid, history.x), excess.copy()
    violations = Kriging.fit(x[broken], excess[broken], iterations=10)
    signed[kept] = -np.abs(violations.warp.invert(violations.mean(x[kept])))
    return signed
