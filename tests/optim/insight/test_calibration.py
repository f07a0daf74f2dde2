import numpy as np
import pytest

from manyfront.optim.insight.calibration import Calibration


def test_a_crowd_of_easy_results_does_not_narrow_the_intervals_in_the_gaps():
    claimed, true = np.repeat([[1e-3, 0.1], [1e-4, 0.3]], [1500, 500], axis=1)
    rng = np.random.default_rng(0)
    calibration = Calibration.of(rng.normal(0, true), claimed * rng.uniform(0.99, 1.01, 2000))
    assert calibration.corrected(np.array([1e-3, 0.1])) == pytest.approx([1e-4, 0.3], rel=0.15)


def test_beyond_every_result_the_model_is_no_surer_than_it_says():
    calibration = Calibration.of(np.zeros(10), np.linspace(0.01, 0.1, 10))
    assert calibration.corrected(np.array([0.01, 0.5])).tolist() == [0, 0.5]
