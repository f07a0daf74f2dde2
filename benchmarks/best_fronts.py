"""Write `data/further.json`: the fronts that pymoo's NSGA-II finds in 20,000 evaluations."""

import json
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from benchmarks.problems import engineering
from manyfront.optim.arrays import Floats

POPULATION, GENERATIONS = 200, 100


class Adapted(Problem):
    def __init__(self, source: engineering.Engineering) -> None:
        shape = source.problem(None)
        sizes = {"n_var": len(source.lower), "n_obj": shape.n_objectives, "n_ieq_constr": shape.n_limits}
        super().__init__(xl=source.lower, xu=source.upper, **sizes)
        self.simulate = source.simulate

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        f, g = self.simulate(x)
        out["F"] = np.nan_to_num(f, nan=1e300)
        if g.size:
            out["G"] = g


def best(name: str) -> dict[str, Any]:
    algorithm = NSGA2(POPULATION, eliminate_duplicates=False)
    f = minimize(Adapted(engineering.load(name)), algorithm, ("n_gen", GENERATIONS), seed=0).F
    ideal, nadir = f.min(axis=0), f.max(axis=0)
    volume = engineering.scaled_hypervolume(f, ideal, nadir)
    return {"ideal": ideal.tolist(), "nadir": nadir.tolist(), "hv": volume}


def main() -> None:
    names = (*engineering.FURTHER, *engineering.CONSTRAINED)
    lines = [f" {json.dumps(name)}: {json.dumps(best(name))}" for name in names]
    (engineering.DATA / "further.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main()
