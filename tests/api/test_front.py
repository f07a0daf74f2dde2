import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting


def with_results(study, results, constraints=None):
    rows = [{"variables": [i / len(results), 0], "objectives": list(f)} for i, f in enumerate(results)]
    for row, value in zip(rows, constraints or (), strict=False):
        row["constraints"] = [value]
    study.add(*rows)
    return study


def test_a_maximised_objective_keeps_its_sign(new_study):
    study = new_study(objectives=[{"name": "a"}, {"name": "b", "goal": "maximize"}])
    front = with_results(study, [(1, 1), (2, 5), (3, 4)]).get("/front")

    assert [trial["objectives"] for trial in front["trials"]] == [{"a": 1, "b": 1}, {"a": 2, "b": 5}]
    assert front["reference"] == pytest.approx({"a": 2.1, "b": 0.6})
    assert front["hypervolume"] == pytest.approx(1 * 0.4 + 0.1 * 4.4)  # both extreme designs count


def test_worst_is_the_reference_and_designs_beyond_it_add_nothing(new_study):
    study = new_study(objectives=[{"name": name, "worst": 0} for name in "ab"])
    front = with_results(study, [(-4, -1), (-2, -3), (-9, 1)]).get("/front")

    assert (front["hypervolume"], front["estimated"], front["reference"]) == (8, False, {"a": 0, "b": 0})
    assert len(front["trials"]) == 3
    assert [point["hypervolume"] for point in study.get("/history")["points"]] == [4, 8, 8]


def test_an_infeasible_trial_is_not_on_the_front_and_the_limit_is_feasible(new_study):
    study = new_study(constraints=[{"name": "c", "lower": 1, "upper": 2}])

    assert with_results(study, [(0, 0), (1, 2), (2, 1), (0, 0)], [2.1, 2, 1, 0.9]).front_ids() == [2, 3]


def test_with_nothing_feasible_the_front_is_the_smallest_violation(new_study):
    study = new_study(constraints=[{"name": "c", "upper": 0}])
    front = with_results(study, [(0, 0), (1, 1), (2, 2)], [5, 1, 1]).get("/front")

    assert (front["feasible"], front["hypervolume"], study.front_ids()) == (False, 0, [2, 3])


def test_a_study_with_no_results_has_an_empty_front_and_history(new_study):
    study = new_study()

    assert (study.front_ids(), study.get("/front")["hypervolume"], study.get("/history")["points"]) == (
        [],
        0,
        [],
    )


@pytest.mark.parametrize("n_objectives", [1, 2, 4])
def test_the_front_and_its_history_agree_with_pymoo(new_study, n_objectives):
    f = np.random.default_rng(n_objectives).integers(0, 12, (80, n_objectives)).astype(float)
    study = new_study(objectives=[{"name": f"f{j}", "worst": 12} for j in range(n_objectives)])
    with_results(study, f.tolist())

    best = NonDominatedSorting().do(f, only_non_dominated_front=True)
    assert study.front_ids() == sorted(best + 1)
    volume = HV(ref_point=np.full(n_objectives, 12.0)) if n_objectives > 1 else lambda part: 12 - part.min()
    history = study.get("/history")["points"]
    assert [p["hypervolume"] for p in history] == pytest.approx(
        [volume(f[: p["evaluations"]]) for p in history]
    )


@pytest.mark.parametrize("scale", [1, 1e20])
def test_fifty_objectives_give_an_estimate_in_strict_json(new_study, scale):
    study = new_study(objectives=[{"name": f"f{j}"} for j in range(50)])
    with_results(study, (np.random.default_rng(0).random((30, 50)) * scale).tolist())

    front, history = study.get("/front"), study.get("/history")

    assert front["estimated"] is history["estimated"] is True
    assert history["reference"] == front["reference"]
    assert history["points"][-1]["hypervolume"] == pytest.approx(front["hypervolume"])
    assert (front["hypervolume"] is None) == (scale > 1)  # 1e1000 is no double


def test_a_cheap_history_is_thinned_and_ends_at_the_front(new_study):
    study = new_study(mode="cheap", options={"population_size": 20})
    for _ in range(30):
        study.step()

    points = study.get("/history")["points"]

    assert 5 < len(points) < 20
    assert points[-1] == {"evaluations": 600, "hypervolume": study.get("/front")["hypervolume"]}
    assert points[0]["hypervolume"] < points[-1]["hypervolume"]


def test_a_cheap_study_selects_from_a_large_import_at_once(new_study):
    x = np.linspace(0, 1, 10_500)
    study = with_results(new_study(mode="cheap"), np.column_stack([x, 1 - x]).tolist())

    assert 50 < len(study.front_ids()) < 1000
