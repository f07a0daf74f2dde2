from decimal import Decimal

import numpy as np
import pytest

from tests.support.spaces import choice, integer, make_grid, real

LINE = np.linspace(0, 1, 4001)[:, None]


@pytest.mark.parametrize(
    ("lower", "upper", "step"),
    [
        ("0.3", "0.9", "0.2"),
        ("0.9", "5", "0.1"),
        ("-1.05", "1", "0.35"),
        ("1e-9", "2e-8", "3e-9"),
        ("0", "1", "7"),
    ],
)
def test_stepped_values_are_the_exact_decimals(lower, upper, step):
    grid = make_grid(real(float(lower), float(upper), float(step)))
    count = int((Decimal(upper) - Decimal(lower)) / Decimal(step)) + 1
    assert np.unique(grid.to_values(LINE)).tolist() == [
        float(Decimal(lower) + index * Decimal(step)) for index in range(count)
    ]
    assert grid.levels[0] == count


def test_a_step_with_no_short_decimal_stays_inside_the_bounds():
    values = np.unique(make_grid(real(0, 1, 1 / 3)).to_values(LINE))
    assert values == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert values[-1] <= 1


def test_end_values_take_as_much_of_the_cube_as_the_others():
    counts = np.unique(make_grid(integer(2, 5)).to_values(LINE), return_counts=True)[1]
    assert counts == pytest.approx([1000] * 4, abs=2)


def test_a_log_variable_gives_each_decade_the_same_share():
    values = make_grid(real(1e-5, 0.1, log=True)).to_values(np.array([[0], [0.25], [0.5], [1]]))
    assert values[:, 0] == pytest.approx([1e-5, 1e-4, 1e-3, 0.1])
    assert values[[0, -1], 0].tolist() == [1e-5, 0.1]


def test_values_come_back_from_the_cube():
    grid = make_grid(
        real(-3, 7), real(1e-5, 9, log=True), integer(1, 999, log=True), real(0, 1, 0.01), choice(1)
    )
    x = np.random.default_rng(0).uniform(-0.2, 1.2, (500, 5))
    values = grid.to_values(x)
    again = grid.to_values(grid.to_unit(values))
    assert again == pytest.approx(values, rel=1e-12)
    assert (again[:, 2:] == values[:, 2:]).all()
    assert (grid.to_values(grid.snap(x)) == values).all()


def test_designs_far_outside_the_bounds_map_to_finite_points():
    x = make_grid(real(0, 1e-9), real(1, 10, log=True)).to_unit(np.array([[1e308, -4.0]]))
    assert np.isfinite(x).all()
    assert x[0, 0] > 1 > 0 > x[0, 1]
