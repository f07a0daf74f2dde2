import numpy as np
import pytest
from pymoo.util.ref_dirs import get_reference_directions

from manyfront.optim.directions import angles, at_most, divisions, lattice, unit_rows


@pytest.mark.parametrize(("m", "h"), [(2, 7), (3, 12), (6, 3)])
def test_the_lattice_is_pymoos(m, h):
    theirs = get_reference_directions("das-dennis", m, n_partitions=h)
    assert sorted(lattice(m, h).round(9).tolist()) == sorted(theirs.round(9).tolist())


@pytest.mark.parametrize(
    ("m", "n", "layers"),
    [
        (3, 91, (12, 0)),
        (5, 126, (5, 0)),
        (5, 210, (6, 0)),
        (8, 156, (3, 2)),
        (10, 275, (3, 2)),
        (15, 240, (2, 2)),
    ],
)
def test_the_papers_population_sizes_get_the_papers_layers(m, n, layers):
    assert divisions(m, n) == divisions(m, n + 1) == layers
    vectors = at_most(m, n)
    assert len(np.unique(vectors, axis=0)) == n
    np.testing.assert_allclose(vectors.sum(axis=1), 1)


def test_too_few_vectors_are_still_the_axes():
    assert sorted(at_most(6, 2).tolist()) == sorted(np.eye(6).tolist())


@pytest.mark.parametrize("size", [1e-300, 1e-120, 1, 1e160, 1e300])
def test_angles_do_not_depend_on_length(size):
    np.testing.assert_allclose(angles(size * np.array([[3**0.5, 1]]), np.eye(2)), [[np.pi / 6, np.pi / 3]])


def test_the_origin_is_given_the_diagonal():
    np.testing.assert_allclose(unit_rows(np.array([[0.0] * 4, [2, 0, 0, 0]])), [[0.5] * 4, [1, 0, 0, 0]])
