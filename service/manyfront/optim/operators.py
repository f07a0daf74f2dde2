"""Variation operators in the unit cube (Deb and Agrawal, 1995; Deb and Goyal, 1996)."""

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Floats


def sbx_spread(shape: tuple[int, ...], rng: Generator, *, eta: float = 20) -> Floats:
    """SBX's β: the children's distance apart over their parents'. A larger `eta` keeps it nearer 1."""
    u = rng.random(shape)
    return np.asarray(np.where(u <= 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (eta + 1)))


def sbx(a: Floats, b: Floats, rng: Generator, *, eta: float = 20) -> tuple[Floats, Floats]:
    """Simulated binary crossover of each row of `a` with the same row of `b`.

    Each variable crosses with probability ½, and then goes to either child.
    """
    crosses = np.flatnonzero(rng.random(a.shape) < 0.5)
    first, second = a.take(crosses), b.take(crosses)
    spread = np.copysign(sbx_spread(crosses.shape, rng, eta=eta), rng.random(len(crosses)) - 0.5)
    middle, offset = (first + second) / 2, spread * (first - second) / 2
    child1, child2 = a.copy(), b.copy()
    child1.put(crosses, middle + offset)
    child2.put(crosses, middle - offset)
    return np.clip(child1, 0, 1), np.clip(child2, 0, 1)


def mutate(x: Floats, rng: Generator, *, eta: float = 20, rate: float | None = None) -> Floats:
    """Bounded polynomial mutation of each variable with probability `rate`, by default 1/d."""
    mutant = np.clip(x, 0, 1)
    sites = np.flatnonzero(rng.random(x.shape) < (1 / x.shape[1] if rate is None else rate))
    old, u = mutant.take(sites), rng.random(len(sites))
    down = u < 0.5
    room, draw = np.where(down, old, 1 - old), 2 * np.minimum(u, 1 - u)
    step = 1 - (draw + (1 - draw) * (1 - room) ** (eta + 1)) ** (1 / (eta + 1))
    mutant.put(sites, np.clip(np.where(down, old - step, old + step), 0, 1))
    return mutant
