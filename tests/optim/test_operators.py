"""SBX and polynomial mutation against the distributions that define them."""

import numpy as np
import pytest
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import ks_2samp, kstest

from manyfront.optim.operators import mutate, sbx, sbx_spread


@pytest.mark.parametrize("eta", [2, 20])
def test_the_spread_has_sbxs_distribution(eta):
    def cdf(beta):
        return np.where(beta <= 1, beta ** (eta + 1) / 2, 1 - beta ** -(eta + 1) / 2)

    assert kstest(sbx_spread((20_000,), np.random.default_rng(0), eta=eta), cdf).pvalue > 0.01


def test_half_the_variables_cross_and_go_to_either_child():
    a, b = np.full((2000, 10), 0.45), np.full((2000, 10), 0.55)
    first, second = sbx(a, b, np.random.default_rng(0))
    crossed = first != a
    assert crossed.mean() == pytest.approx(0.5, abs=0.02)
    assert (first[crossed] > 0.5).mean() == pytest.approx(0.5, abs=0.02)
    np.testing.assert_allclose(first + second, 1)


def test_operators_stay_in_the_cube_and_leave_their_inputs_alone():
    rng = np.random.default_rng(0)
    a, b = rng.integers(2, size=(2, 500, 6)).astype(float)
    a.flags.writeable = b.flags.writeable = False
    children = np.vstack([*sbx(a, b, rng, eta=0), mutate(a, rng, eta=0, rate=1)])
    assert (children.min(), children.max()) == (0, 1)


@pytest.mark.parametrize("start", [0.03, 0.5, 0.9])
def test_mutation_is_distributed_as_pymoos(start):
    x, rng = np.full((5000, 1), start), np.random.default_rng(0)
    eta, rate = np.full(len(x), 20.0), np.ones(len(x))
    theirs = mut_pm(x, np.zeros(1), np.ones(1), eta, rate, at_least_once=False, random_state=rng)
    assert ks_2samp(mutate(x, rng).ravel(), theirs.ravel()).pvalue > 0.01


def test_one_variable_of_a_design_mutates_on_average():
    x = np.full((4000, 8), 0.5)
    assert (mutate(x, np.random.default_rng(0)) != x).sum(axis=1).mean() == pytest.approx(1, abs=0.05)
