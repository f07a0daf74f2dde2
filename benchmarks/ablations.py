"""`dcdrea-plus` without each of its parts, on problems where that part is meant to help."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks import dcdrea_paper, peers
from benchmarks.problems import engineering
from benchmarks.records import Records, arguments, print_table
from manyfront.optim.arrays import Floats


def share(name: str, seed: int) -> float:
    return peers.run("dcdrea-plus", name, seed)[-1]


def share_when_limits_crash(name: str, seed: int) -> float:
    """The simulator fails, and says nothing, wherever a limit is broken."""
    problem = engineering.load(name)

    def simulate(values: Floats) -> tuple[Floats, Floats]:
        f, g = problem.simulate(values)
        return np.where((g > 0).any(axis=1, keepdims=True), np.nan, f), g[:, :0]

    return engineering.share(name, *peers.ours("dcdrea-plus", replace(problem, simulate=simulate), seed))


def igd(name: str, m: int, seed: int) -> float:
    return dcdrea_paper.run("dcdrea-plus", (name, m), seed, scaled=False)


# The part, what is replaced to remove it and by what, the figure, and how to get that for a seed.
ABLATIONS: list[tuple[str, str, Any, str, Callable[[int], float]]] = [
    ("polish", "rules.POLISH_STEPS", (), "share, Goel2007", partial(share, "Goel2007")),
    ("optimism", "dcdrea_plus.OPTIMISM", (0, 1, 2, 3), "share, RE36", partial(share, "RE36")),
    (
        "caution",
        "surrogate.MOST_CAUTION",
        0,
        "share, I-beam that crashes",
        partial(share_when_limits_crash, "I-beam"),
    ),
    (
        "distance model",
        "surrogate.clearly_smaller",
        lambda *_: False,
        "IGD, DTLZ2 6",
        partial(igd, "DTLZ2", 6),
    ),
    ("coverage rule", "dcdrea_plus.coverage_share", lambda _: 0, "IGD, DTLZ7 4", partial(igd, "DTLZ7", 4)),
    ("DCDREA's share", "dcdrea_plus.dcdrea_share", lambda _: 0, "IGD, DTLZ3 3", partial(igd, "DTLZ3", 3)),
]


def main() -> None:
    given = arguments(__doc__, seeds=2)
    records, rows = Records("ablations", resume=given.resume), []
    for part, target, replacement, figure, run in ABLATIONS:
        whole = np.mean(records.series(f"{figure}, whole", given.seeds, run))
        with patch(f"manyfront.optim.expensive.{target}", replacement):
            without = np.mean(records.series(f"{figure}, without {part}", given.seeds, run))
        rows.append([part, figure, whole, without])
    print_table(["part", "figure", "with", "without"], rows)


if __name__ == "__main__":
    main()
