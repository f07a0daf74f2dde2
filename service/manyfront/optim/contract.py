"""What every algorithm takes and returns: `propose(request, options, rng) -> Proposal`.

    d  variables     x  (n, d)  designs in the unit cube
    m  objectives    f  (n, m)  objectives in the user's units, all minimised
    c  limits        g  (n, c)  excess over each limit in the user's units; feasible where all are <= 0

An algorithm is a function of its arguments: it keeps nothing between calls and modifies no input.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.space import Space

# Plain numeric arrays, stored with the trials they produced. Empty on the first call; after that it has a
# "version" entry, and every later release must read every earlier version.
State = Mapping[str, NDArray[Any]]

NO_TAG = -1


def generator(seed: int, batch: int) -> np.random.Generator:
    """The generator for a study's `batch`-th call, so that a restart goes on to the same designs."""
    return np.random.default_rng([seed, batch])


def _no_ids() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class Problem:
    space: Space
    worst: Floats  # (m,) minimised; NaN where the user gave none
    n_limits: int = 0
    budget: int | None = None

    @property
    def n_objectives(self) -> int:
        return len(self.worst)


@dataclass(frozen=True)
class Results:
    """Finished trials in id order. The rows of `f` and `g` are NaN where the trial failed."""

    ids: Ints
    x: Floats  # imported designs may lie outside the cube, or off the grid
    f: Floats
    g: Floats
    allowed: Bools  # inside the bounds and the linear constraints; others teach models but join no front
    sources: NDArray[np.str_]
    tags: Ints  # as the algorithm gave them, or NO_TAG

    @classmethod
    def join(cls, problem: Problem, parts: Sequence["Results"]) -> "Results":
        """The rows of all the parts in id order; with no parts, no rows of the right shapes."""
        widths = (problem.space.n_variables, problem.n_objectives, problem.n_limits)
        x, f, g = (np.empty((0, width)) for width in widths)
        none = cls(_no_ids(), x, f, g, np.empty(0, dtype=bool), np.empty(0, dtype=str), _no_ids())
        whole = cls(
            **{name: np.concatenate([getattr(p, name) for p in (none, *parts)]) for name in vars(none)}
        )
        return whole.take(np.argsort(whole.ids, kind="stable"))

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def failed(self) -> Bools:
        return np.asarray(np.isnan(self.f).any(axis=1))

    def take(self, rows: Ints | Bools | slice) -> "Results":
        return Results(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Request:
    """One call for `count` new designs.

    An expensive algorithm sees every finished trial in `finished`, and the designs in `pending` and `spent`.
    A cheap one sees only what finished or changed since its last call, and `withdrawn`; its `count` may
    be 0, to take in results without breeding.
    """

    problem: Problem
    count: int
    state: State
    finished: Results
    pending: Floats  # running or queued
    spent: Floats  # excluded, or lost with their workers: never chosen again, never learnt from
    withdrawn: Ints = field(default_factory=_no_ids)  # ids of trials that were excluded


@dataclass(frozen=True)
class Proposal:
    """Designs exactly as they will be handed out: on the grid and inside the linear constraints.

    Designs beyond `count` are queued, up to the budget. Fewer than `count` means that the space is used up.
    """

    x: Floats
    sources: list[str]
    state: State
    tags: Ints | None = None  # one number a design, given back with its result
    members: Ints = field(default_factory=_no_ids)  # cheap mode: ids of the trials that the state holds
