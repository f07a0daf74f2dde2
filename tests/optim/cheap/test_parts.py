"""The algorithms' parts against worked values, and against the plainest way to compute them."""

from itertools import combinations

import numpy as np
import pytest
from pymoo.decomposition.pbi import PBI
from scipy.spatial.distance import cdist, pdist

from manyfront.optim.cheap import curvature, orthogonal
from manyfront.optim.cheap.ddrea import angle_vectors
from manyfront.optim.cheap.maoea_dce import repaired, self_adaptive_sbx
from manyfront.optim.cheap.moead_od import orthogonal_crossover
from manyfront.optim.cheap.scalarise import pbi
from manyfront.optim.cheap.spread import euclidean, least_crowded
from manyfront.optim.cheap.subproblems import subproblems
from manyfront.optim.directions import at_most
from manyfront.optim.dominance import pareto_ranks
from manyfront.optim.space import Space


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def on_surface(p, m, rng):
    return rng.dirichlet(np.ones(m), 100) ** (1 / p)


def test_equal_arc_cuts_are_the_papers():
    worked = [0, 0.2588, 0.5, 0.7071, 0.8660, 0.9659, 1]
    np.testing.assert_allclose(curvature.equal_arc_cuts(2.0, 6), worked, atol=5e-5)
    np.testing.assert_allclose(curvature.equal_arc_cuts(1.0, 4), [0, 0.25, 0.5, 0.75, 1], atol=1e-9)


@pytest.mark.parametrize("p", [0.3, 0.5, 3.0, 10.0])
def test_fine_cuts_have_equal_chords(p):
    x = np.array(curvature.equal_arc_cuts(p, 200))
    chords = np.hypot(np.diff(x), np.diff(x[::-1]))
    assert chords.min() / chords.max() > 0.999
    np.testing.assert_allclose(x**p + x[::-1] ** p, 1, atol=2e-3)


@pytest.mark.parametrize("m", [2, 3, 10])
@pytest.mark.parametrize("p", [0.5, 1, 2])
def test_the_curvature_of_an_exact_front_is_found_despite_outliers(p, m, rng):
    front = on_surface(p, m, rng)
    assert curvature.estimate(front) == p
    front[:5] *= 3
    assert curvature.estimate(front) == p


def test_the_curvature_settles_on_the_commonest_estimate(rng):
    estimates = np.array([2.0] * 49 + [2.1])
    assert curvature.current(estimates[1:], 3) == 2.1
    assert curvature.current(curvature.with_estimate(estimates, on_surface(1, 3, rng)), 3) == 2


def test_a_front_with_no_shape_gives_no_estimate():
    assert len(curvature.with_estimate(np.empty(0), np.zeros((30, 3)))) == 0


def test_each_curvature_has_its_distance():
    a, b = np.array([[0.5, 0]]), np.array([[0, 0.5]])
    found = [curvature.distances(a, b, p).item() for p in (2, 1, 0.5)]
    np.testing.assert_allclose(found, [1, 2**0.5, 0.2])


def test_pbi_is_pymoos(rng):
    f, vectors = rng.random((7, 4)), rng.random((5, 4))
    theirs = PBI(theta=5).do(f, weights=vectors, _type="many_to_many", ideal_point=np.zeros(4))
    np.testing.assert_allclose(pbi(vectors, f, 5), theirs.T)


def test_angle_dominance_extends_pareto_dominance(rng):
    f = rng.random((200, 3))
    alpha = angle_vectors(f, 50)
    assert (alpha[:, None] <= alpha).all(axis=2)[(f[:, None] <= f).all(axis=2)].all()
    assert np.sum(pareto_ranks(alpha) == 0) < np.sum(pareto_ranks(f) == 0)
    np.testing.assert_allclose(angle_vectors(np.array([[1.0, 1]]), 2), np.pi / 4)


def assert_orthogonal(array, levels):
    for i, j in combinations(range(array.shape[1]), 2):
        pairs = np.bincount(array[:, i] * levels[j] + array[:, j], minlength=levels[i] * levels[j])
        assert (pairs == len(array) / (levels[i] * levels[j])).all()


@pytest.mark.parametrize(("q", "j"), [(2, 3), (3, 2), (3, 3), (5, 2), (29, 2)])
def test_arrays_are_orthogonal(q, j):
    array = orthogonal.orthogonal_array(q, j)
    assert array.shape == (q**j, (q**j - 1) // (q - 1))
    assert_orthogonal(array, [q] * array.shape[1])


@pytest.mark.parametrize(("m", "shape"), [(4, (5, 4, 1)), (10, (5, 2, 2)), (30, (29, 2, 1))])
def test_the_smallest_mixed_array_is_chosen_and_is_orthogonal(m, shape):
    assert orthogonal.mixed_shape(m, 100) == shape
    assert_orthogonal(*orthogonal.mixed_array(*shape))


@pytest.mark.parametrize(("m", "n"), [(2, 5), (3, 100), (4, 7), (5, 210), (10, 100), (50, 50)])
def test_any_number_of_different_weights_can_be_made(m, n):
    weights = orthogonal.orthogonal_weights(m, n)
    assert weights.shape == (n, m)
    assert min(weights.min(), pdist(weights).min()) > 0
    np.testing.assert_allclose(weights.sum(axis=1), 1)


def test_orthogonal_crossover_is_l9_over_four_runs_of_variables(rng):
    a, b = rng.random((2, 1, 12))
    levels = 2 * (orthogonal_crossover(a, b, Space.cube(12).grid, rng) - np.minimum(a, b)) / np.abs(a - b)
    np.testing.assert_allclose(levels, levels.round(), atol=1e-9)
    starts = np.diff(levels.round(), axis=1, prepend=-1).any(axis=0)
    assert levels[:, starts].shape == (9, 4)
    assert_orthogonal(levels[:, starts].round().astype(int), [3] * 4)


def test_self_adaptive_sbx_goes_from_the_mean_to_the_parents(rng):
    a, b = np.zeros((1000, 1)), np.ones((1000, 1))
    assert (self_adaptive_sbx(a, b, np.zeros(1000), rng, eta=20) == 0.5).all()
    children = self_adaptive_sbx(a, b, np.ones(1000), rng, eta=20)
    np.testing.assert_allclose(np.quantile(children, [0.25, 0.75]), [0, 1], atol=0.01)


def test_repair_comes_back_inside_by_at_most_the_excess(rng):
    y = repaired(np.tile([-0.2, 0.4, 1.1], (1000, 1)), rng)
    np.testing.assert_allclose([y.min(axis=0), y.max(axis=0)], [[0, 0.4, 0.9], [0.2, 0.4, 1]], atol=2e-3)


@pytest.mark.parametrize(("size", "neighbours", "protected"), [(59, 2, 0), (30, 2, 0), (8, 5, 3), (5, 5, 2)])
def test_thinning_drops_the_most_crowded_one_at_a_time(size, neighbours, protected, rng):
    points = rng.random((60, 3))
    left = list(range(60))
    while len(left) > size:
        rooms = np.sort(cdist(points[left], points[left]))[:, : neighbours + 1].sum(axis=1)
        del left[protected + rooms[protected:].argmin()]
    found = least_crowded(euclidean(points, points), size, neighbours=neighbours, protected=protected)
    assert found.tolist() == left


def test_mates_are_different_and_drawn_evenly_from_their_pool(rng):
    problems, nearby = subproblems(at_most, 2, 30, 6), np.arange(6000) < 3000
    mates = problems.mates(np.zeros(6000, dtype=int), nearby, 5, rng)
    assert (np.diff(np.sort(mates)) > 0).all()
    for column in mates.T:
        np.testing.assert_allclose(np.bincount(column[nearby]), [500] * 6, rtol=0.2)
        np.testing.assert_allclose(np.bincount(column[~nearby]), [100] * 30, rtol=0.4)
