"""The test problems and the hypervolume behind the benchmarks, against independent implementations."""

import numpy as np
import pytest
from jmetal.problem.multiobjective import lz09
from pymoo.problems import get_problem

from benchmarks.problems import wfg
from benchmarks.problems.engineering import from_jmetal
from benchmarks.problems.synthetic import Synthetic
from manyfront.optim.cheap.curvature import shaped_vectors
from manyfront.optim.directions import lattice, unit_rows


@pytest.mark.parametrize("name", wfg.NAMES)
@pytest.mark.parametrize(("m", "k", "d"), [(2, 4, 8), (5, 4, 14), (3, 6, 12), (10, 9, 19)])
def test_wfg_agrees_with_pymoo(name, m, k, d):
    x = np.random.default_rng(0).random((40, d))
    x[0, k:] = 0.35
    theirs = get_problem(name.lower(), n_var=d, n_obj=m, k=k).evaluate(x * 2 * np.arange(1, d + 1))
    np.testing.assert_allclose(Synthetic(name, m, d, k).objectives(x), theirs, atol=1e-7)


@pytest.mark.parametrize(
    ("name", "m", "d"), [("LZ09_F1", 2, 10), ("LZ09_F2", 2, 30), ("LZ09_F3", 2, 30), ("LZ09_F6", 3, 10)]
)
def test_lz09_agrees_with_jmetal(name, m, d):
    x = np.random.default_rng(0).random((20, d))
    theirs, _ = from_jmetal(name, getattr(lz09, name)()).simulate(x)
    np.testing.assert_allclose(Synthetic(name, m, d).objectives(x), theirs)


def test_the_front_of_maf1_is_the_inverted_simplex():
    x = np.random.default_rng(0).random((20, 8))
    x[:, 3:] = 0.5
    np.testing.assert_allclose(Synthetic("MaF1", 4, 8).objectives(x).sum(axis=1), 3)


def test_hypervolume_follows_the_papers_conventions():
    assert Synthetic("DTLZ2", 5, 14).hypervolume(unit_rows(lattice(5, 5)), 1.1) == pytest.approx(
        0.79485, abs=1e-5
    )
    sphere = unit_rows(shaped_vectors(3, 91, 2.0))
    assert Synthetic("DTLZ2", 3, 12).hypervolume(sphere, 1.5) == pytest.approx(0.82735, abs=1e-5)


def test_sampled_hypervolume_is_close_to_the_exact_one():
    assert Synthetic("DTLZ2", 8, 17).hypervolume(np.full((1, 8), 0.1), 1) == pytest.approx(0.9**8, abs=2e-3)
