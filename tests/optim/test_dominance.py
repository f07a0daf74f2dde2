import numpy as np
import pytest
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from manyfront.optim.dominance import nondominated, pareto_ranks, total_violation


@pytest.mark.parametrize("m", [1, 2, 3, 4, 9, 50])
def test_ranks_with_many_ties_are_pymoos(m):
    rng = np.random.default_rng(m)
    f = (rng.integers(3, size=(120, m)) + rng.integers(4, size=(120, 1))).astype(float)
    _, theirs = NonDominatedSorting().do(f, return_rank=True)
    np.testing.assert_array_equal(pareto_ranks(f), theirs)
    np.testing.assert_array_equal(nondominated(f), theirs == 0)


def test_no_rows_have_no_ranks():
    assert len(pareto_ranks(np.empty((0, 3)))) == len(nondominated(np.empty((0, 3)))) == 0


def test_violation_does_not_depend_on_units():
    g = np.random.default_rng(0).normal(size=(50, 3))
    np.testing.assert_allclose(total_violation(g * [1e-9, 1, 1e12]), total_violation(g))


def test_a_value_on_the_limit_is_feasible_and_a_failure_comes_last():
    on_limit, barely, hugely, failed = total_violation(np.array([[0], [5e-324], [1e308], [np.nan]]))
    assert 0 == on_limit < barely < hugely < failed
