import math

import numpy as np
import pytest

from manyfront import Client
from tests.support.studies import PLANE, HttpStudy, plane, problem, strict

BEAM = {
    "variables": [
        {"name": "height", "lower": 10, "upper": 80},
        {"name": "damping", "lower": 1e-4, "upper": 1, "log": True},
        {"name": "ribs", "type": "integer", "lower": 2, "upper": 9},
        {"name": "steel", "type": "choice", "values": ["S235", "S355", "{0}"]},
    ],
    "objectives": [{"name": "mass"}, {"name": "stiffness", "goal": "maximize"}, {"name": "flat {}"}],
    "constraints": [{"name": "stress", "lower": 3, "upper": 16}],
    "linear_constraints": [{"terms": {"height": 1, "ribs": 1}, "upper": 85}],
    "options": {"initial_size": 40},
}
DESIGN = {"height": 50.0, "damping": 0.01, "ribs": 4, "steel": "S355"}


def beam(v):
    stiffness = 1e9 * (v["height"] + 50 * (v["steel"] == "S355"))
    mass = v["height"] + 3 * v["ribs"]
    return {"mass": mass, "stiffness": stiffness, "flat {}": 7, "stress": 400 / v["height"]}


@pytest.fixture(scope="module")
def study(make):
    study = make(**BEAM)
    study.step(40, beam)
    return study


def predict(study, *designs):
    return strict(study.post("/predict", {"designs": designs}))["predictions"]


def grid_of(simulate, size=4):
    points = [{"x": x, "y": y} for x in np.linspace(0, 1, size) for y in np.linspace(0, 1, size)]
    return [{"variables": point, "objectives": simulate(point)} for point in points]


def test_predictions_are_in_the_users_units_and_signs(study):
    [seen] = predict(study, DESIGN)
    estimates = seen["objectives"] | seen["constraints"]
    assert {name: each["mean"] for name, each in estimates.items()} == pytest.approx(beam(DESIGN), rel=0.02)
    assert all(each["lower"] <= each["mean"] <= each["upper"] for each in estimates.values())
    assert (seen["variables"], seen["outside_data"], seen["warnings"]) == (DESIGN, False, [])
    assert seen["feasible_probability"] > 0.99
    assert predict(study, DESIGN | {"height": 15})[0]["feasible_probability"] < 0.01


def test_the_model_is_judged_and_its_variables_ranked(study):
    model = study.get("/model")
    assert (model["status"], model["verdict"], model["trustworthy"]) == ("ok", "good", True)
    assert "Every result has the same flat {}" in model["detail"]
    stiffness = model["objectives"]["stiffness"]
    assert {name for name, share in stiffness["importance"].items() if share > 0.01} == {"height", "steel"}
    assert stiffness["observed"][7] == study.trial(model["trial_ids"][7])["objectives"]["stiffness"]
    assert stiffness["rmse"] == pytest.approx(
        math.dist(stiffness["observed"], stiffness["predicted"]) / 40**0.5
    )
    assert model["constraints"]["stress"]["importance"]["height"] > 0.99


@pytest.mark.parametrize(
    "body",
    [
        {"designs": DESIGN},
        {"designs": [[*DESIGN.values()]]},
        {"designs": [[value] for value in DESIGN.values()]},
        {"variables": DESIGN},
        {"variables": [*DESIGN.values()]},
        {"trials": [{"id": 3, "variables": DESIGN}]},
    ],
)
def test_ways_to_give_a_design(study, body):
    assert strict(study.post("/predict", body))["predictions"] == predict(study, DESIGN)


@pytest.mark.parametrize("height", [300, -1.7e308, 1.7e308])
def test_a_design_outside_the_data_gets_a_warning(study, height):
    [seen] = predict(study, DESIGN | {"height": height})
    assert seen["outside_data"]
    assert seen["warnings"][0] == "Outside the data: no result comes near this value of height."
    assert seen["warnings"][1:] == ["Outside the bounds of height."] + ["It breaks a linear constraint."] * (
        height > 0
    )
    assert all(math.isfinite(figure) for figure in seen["objectives"]["stiffness"].values())


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({}, "/designs"),
        ({"designs": []}, "/designs"),
        ({"designs": [DESIGN, {"height": 1}]}, "/designs/1/damping"),
        ({"designs": [DESIGN | {"steel": "oak"}]}, "/designs/0/steel"),
        ({"designs": [DESIGN | {"colour": 1}]}, "/designs/0/colour"),
        ({"designs": [{"variables": DESIGN | {"height": math.nan}}]}, "/designs/0/variables/height"),
        ({"designs": [[1, 2]]}, "/designs/0"),
        ({"designs": [[1, 2]] * 10_001}, "/designs"),
        ({"designs": DESIGN, "trials": DESIGN}, "/trials"),
    ],
)
def test_mistakes_are_pointed_at(study, body, pointer):
    assert [error["pointer"] for error in problem(study.post("/predict", body), 422)["errors"]] == [pointer]


def test_the_model_follows_the_results(new_study):
    study, rows = new_study(), grid_of(plane, 3)
    assert study.get("/model")["status"] == "too_few_results"
    study.add(*rows[:7], {"variables": [0.3, 0.3], "failed": "no mesh"}, {"variables": [0.6, 0.6]})
    answer = strict(study.post("/predict", {"designs": [0.5, 0.5]}))
    assert (answer["status"], answer["predictions"]) == ("too_few_results", [])
    assert "needs 8 different ones, and the study has 7" in answer["detail"]
    study.add(*rows[7:])
    assert study.get("/model")["trial_ids"] == [1, 2, 3, 4, 5, 6, 7, 10, 11]
    assert predict(study, [0.31, 0.3])[0]["warnings"] == ["The nearest design that was run failed."]
    study.patch("/trials/2", excluded=True)
    assert study.get("/model")["trial_ids"] == [1, 3, 4, 5, 6, 7, 10, 11]


def test_noise_is_not_trusted_and_penalties_are_left_out(make):
    study, rng = make(), np.random.default_rng(0)
    study.add(*grid_of(lambda v: [1e30, 1e30] if v["x"] == 1 else [v["x"] + v["y"], rng.normal()], 6))
    model = study.get("/model")
    assert [model["objectives"][name]["verdict"] for name in "ab"] == ["good", "poor"]
    assert not model["trustworthy"]
    assert model["detail"].startswith("Do not trust the predictions or the importances for b:")
    assert model["detail"].endswith("penalty values were left out: 6.")


def test_a_long_cheap_study_is_modelled_from_a_part(make):
    study = make(mode="cheap", options={"population_size": 1000})
    for _ in range(3):
        study.step(1000)
    model = study.get("/model")
    assert (len(model["trial_ids"]), model["verdict"]) == (500, "good")
    assert max(model["trial_ids"]) > 2900
    assert {design["id"] for design in strict(study.post("/recommend"))["designs"]} < set(study.front_ids())


@pytest.mark.parametrize("algorithm", ["dcdrea-plus", "ddrea"])
def test_looking_never_changes_what_is_asked_next(make, algorithm):
    watched, alone = make(algorithm=algorithm), make(algorithm=algorithm)
    for _ in range(2):
        assert watched.step(25) == alone.step(25)
        assert len(predict(watched, [0.5, 0.5])) == 1
        assert strict(watched.post("/recommend"))["status"] == watched.get("/model")["status"] == "ok"
    assert watched.take(3) == alone.take(3)


def test_a_viewer_may_look_and_a_fit_that_fails_is_no_error(serve):
    service = serve(token="a-long-enough-token", fit_timeout_seconds=0.001)
    with service.http("a-long-enough-token") as http:
        study = HttpStudy(http, **PLANE)
        study.add(*grid_of(plane))
        token = strict(study.post("/tokens", {"role": "viewer"}), 201)["token"]
    with Client(service.url, token) as client:
        viewed = client.study(study.created["id"])
        assert viewed.recommend(limits={"a": 0.5})["status"] == "ok"
        assert viewed.model()["status"] == viewed.predict({"x": 0, "y": 0})["status"] == "fit_failed"
    assert "A model for predictions failed" in service.log.read_text()
