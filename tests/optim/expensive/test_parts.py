import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem

from benchmarks.problems import dtlz, engineering
from manyfront.optim.expensive import gains
from manyfront.optim.expensive.dcdrea import reference_vectors
from manyfront.optim.expensive.penalties import penalised
from manyfront.optim.kriging import Kriging
from tests.support.expensive import PLUS, ask, cloud, problem, valley


@pytest.mark.parametrize(("m", "count"), [(3, 21), (4, 24), (6, 27), (8, 44), (10, 65)])
def test_the_reference_vectors_are_the_papers(m, count):
    assert reference_vectors(m).shape == (count, m)


@pytest.mark.parametrize("m", [2, 3, 5])
def test_the_rays_measure_hypervolume(m):
    measure = gains.hypervolume(np.zeros(m), np.ones(m), np.random.default_rng(0))
    f = cloud(30, m)
    share = gains.best(measure, f).sum() / measure(np.zeros((1, m))).sum()
    assert share == pytest.approx(moocore.hypervolume(f, ref=np.ones(m)), rel=0.02)


def test_the_lazy_greedy_choice_is_the_plain_one():
    scores, weights = cloud(50, 30).astype(np.float32), cloud(50, 1, seed=1)[:, 0]
    held = np.full(30, 0.5, dtype=np.float32)
    chosen = gains.greedy(scores, held, weights, 50)
    for row in chosen:
        assert row == (np.maximum(scores - held, 0).sum(axis=1) * weights).argmax()
        held = np.maximum(held, scores[row])
    assert (held >= scores).all()


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ([1, 2, 3, 1e30], [3]),
        ([1, 2, 3, -1e30], [3]),
        ([1, 2, 1e20, 1e30], [2, 3]),
        ([1, 2, 99999, 99999], [2, 3]),
        ([1, 2, 3, 99999], []),
        ([1e30, 2e30, 3e30, 4e30], []),
        ([0, 0, 5, 5], []),
    ],
)
def test_penalties(column, expected):
    f = np.column_stack([column, [4.0, 3, 2, 1]])
    assert np.flatnonzero(penalised(f, f[:, :0])).tolist() == expected


def test_results_that_tie_at_zero_do_not_bend_the_warp_into_a_step():
    x, fresh = cloud(60, 2), cloud(200, 2, seed=1)
    model = Kriging.fit(x, np.maximum(x.sum(axis=1) - 1, 0))
    assert np.abs(model.warp.invert(model.mean(fresh)) - np.maximum(fresh.sum(axis=1) - 1, 0)).mean() < 0.02


def test_an_earlier_fit_that_took_ripples_for_noise_is_no_trap():
    x = cloud(80, 2)
    y = x[:, 1] + 0.05 * np.sin(25 * x[:, 0])
    assert Kriging.fit(x, y, start=np.array([5.0, 1.0, -5.0, 0.0])).noise < 0.005


def test_a_large_front_has_its_gap_filled():
    along = np.concatenate([np.linspace(0, 0.4, 60), np.linspace(0.6, 1, 60)])
    x = np.vstack([np.column_stack([along, np.full(120, 0.3)]), cloud(20, 2)])
    proposal = ask(PLUS, problem(2), x, valley(x))
    assert set(proposal.sources) == {"hypervolume", "coverage"}
    assert (np.abs(proposal.x - [0.5, 0.3]) < 0.1).all()


@pytest.mark.parametrize("name", dtlz.NAMES)
def test_dtlz_is_pymoos(name):
    x = cloud(20, 10)
    assert np.allclose(dtlz.objectives(name, 4, x), get_problem(name.lower(), n_var=10, n_obj=4).evaluate(x))


def test_the_ends_of_the_i_beams_front():
    f, g = engineering.i_beam(np.array([[80, 50, 5, 5], [60.4765, 41.4464, 0.9, 0.9]]))
    assert np.allclose(f, [[850, 0.005903], [127.4124, 0.061459]], rtol=1e-4)
    assert np.allclose(g[:, 0] + 16, [2.0125, 16], rtol=1e-4)
