import pytest

from manyfront.runner.reserve import Reserve


@pytest.mark.parametrize(
    ("jobs", "ask", "trial", "size"),
    [(8, 1, 6, 3), (8, 1, 3600, 0), (8, 60, 1, 7), (1, 60, 1, 0), (8, 0.02, 0.01, 0)],
)
def test_only_slow_asks_beside_short_parallel_trials_get_a_reserve(jobs, ask, trial, size):
    reserve = Reserve(jobs)
    reserve.ask_seconds.append(ask)
    reserve.trial_seconds.append(trial)
    assert reserve.size == size
