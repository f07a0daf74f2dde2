"""MOEA/D's population, a design for each subproblem, and its update (Li and Zhang, 2009)."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from manyfront.optim.arrays import Bools, Floats, Ints
from manyfront.optim.cheap.options import MoeadOptions
from manyfront.optim.cheap.pool import Pool
from manyfront.optim.cheap.run import Run
from manyfront.optim.cheap.scalarise import tchebycheff
from manyfront.optim.cheap.standing import FARTHEST, scaled, tiers
from manyfront.optim.cheap.subproblems import ANYWHERE, WORST_NEARBY, Subproblems
from manyfront.optim.contract import Request


class Moead(Run):
    """A run in which row i of the population is the design of subproblem i."""

    def __init__(self, request: Request, options: MoeadOptions, subproblems: Subproblems) -> None:
        super().__init__(request, options)
        self.subproblems, self._max_replacements = subproblems, options.max_replacements
        self.visits = int(self.memory.get("visits", 0))
        if len(request.withdrawn) or "ideal" not in self.memory:  # a bad run may have set the ideal
            self.memory["ideal"] = np.full(request.problem.n_objectives, np.inf)
        if 0 < len(self.population) < len(subproblems):
            self._seat(self.population)

    def take_results(self) -> Iterator[Pool]:
        """The first generation once it is in; after that, whatever has arrived."""
        return self.take_waiting() if len(self.population) else self.take_generations()

    def advance(self, visits: int) -> None:
        self.memory["visits"] = np.array(self.visits + visits, dtype=float)

    def costs(self, candidates: Pool) -> Floats:
        """(N, n): g of each subproblem for each candidate, raised by its tier. Updates the ideal."""
        tier = tiers(self.population + candidates)
        known = (self.population + candidates)[tier == 0]
        ideal = np.minimum(self.memory["ideal"], known.f.min(axis=0))
        if (known.g <= 0).all():
            self.memory["ideal"] = ideal
        seated = self.population.f[tier[: len(self.population)] == 0]
        f = scaled(candidates.f, ideal, (seated if len(seated) else known.f).max(axis=0))
        costs = tchebycheff(self.subproblems.weights, f)
        if tier.any():
            costs += 2 * FARTHEST * tier[len(self.population) :]
        return costs

    def update(self, children: Pool, rng: Generator) -> None:
        """Let each child in turn replace the designs that it equals or beats."""
        if len(self.population) == 0:
            self._seat(children)
            return
        n, merged = len(self.subproblems), self.population + children
        costs = self.costs(merged)
        held, offered = costs.diagonal().copy(), costs[:, n:].T
        owners, reach = self.subproblems.read(children.tags)
        # What a subproblem holds only improves, so a child that does not beat it now never will.
        hopeful = (offered <= held) & self._within_reach(owners, reach)
        hopeful[_losers(children.tags, reach, offered[np.arange(len(children)), owners])] = False
        holder = np.arange(n)
        for child, places in _shuffled_rows(hopeful, rng):
            if reach[child] == WORST_NEARBY:
                places = self._worst_neighbour(owners[child], n + child, holder, costs)
            for place in [p for p in places if offered[child, p] <= held[p]][: self._max_replacements]:
                holder[place], held[place] = n + child, offered[child, place]
        self.population = merged[holder]

    def _within_reach(self, owners: Ints, reach: Ints) -> Bools:
        within = np.repeat((reach == ANYWHERE)[:, None], len(self.subproblems), axis=1)
        np.put_along_axis(within, self.subproblems.neighbours[owners], True, axis=1)
        return within

    def _worst_neighbour(self, owner: int, child: int, holder: Ints, costs: Floats) -> list[int]:
        neighbours = self.subproblems.neighbours[owner]
        theirs = costs[owner, holder[neighbours]]
        return [neighbours[theirs.argmax()]] if costs[owner, child] < theirs.max() else []

    def _seat(self, candidates: Pool) -> None:
        """Each subproblem takes the best candidate that is free. If they are too few, some serve several."""
        n = len(self.subproblems)
        candidates = candidates[np.arange(max(n, len(candidates))) % len(candidates)]
        costs, holder = self.costs(candidates), np.empty(n, dtype=np.int64)
        for place in self.subproblems.order:
            holder[place] = costs[place].argmin()
            costs[:, holder[place]] = np.inf
        self.population = candidates[holder]


def _losers(tags: Ints, reach: Ints, costs: Floats) -> Bools:
    """Which children are in a group, and not its best."""
    order = np.argsort(costs, kind="stable")
    loses: Bools = reach == WORST_NEARBY
    loses[order[np.unique(tags[order], return_index=True)[1]]] = False
    return loses


def _shuffled_rows(mask: Bools, rng: Generator) -> Iterator[tuple[int, list[int]]]:
    """Each row that has a true entry, with the columns of those entries in random order."""
    rows, columns = np.divmod(np.flatnonzero(mask), mask.shape[1])
    shuffled = columns[np.argsort(rows + rng.random(len(rows)))].tolist()
    ends = np.cumsum(np.bincount(rows)).tolist()
    for row, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        if end > start:
            yield row, shuffled[start:end]
