import pytest

from tests.support.studies import problem


def evaluated(count):
    return [{"variables": [i / count, 0], "objectives": [i, -i]} for i in range(count)]


def test_pages_cover_every_trial_once_in_either_order(new_study):
    study = new_study()
    study.add(*evaluated(130), {"variables": [0.5, 0.5]})

    first = study.get("/trials")
    second = study.get("/trials", cursor=first["next"])

    assert [trial["id"] for trial in first["trials"] + second["trials"]] == list(range(1, 132))
    assert (len(first["trials"]), second["next"]) == (100, None)
    assert [trial["id"] for trial in study.get("/trials", state="queued")["trials"]] == [131]
    newest = study.get("/trials", state="completed", order="newest", limit=2)
    assert [trial["id"] for trial in newest["trials"]] == [130, 129]
    assert study.get("/trials", order="newest", cursor=newest["next"])["trials"][0]["id"] == 128


@pytest.mark.parametrize(
    "query", [{"limit": 1001}, {"state": "lost"}, {"cursor": "abc"}, {"cursor": "9" * 30}]
)
def test_a_bad_query_names_its_parameter(new_study, http, query):
    answer = http.get(f"{new_study().path}/trials", params=query)

    assert problem(answer, 422)["errors"][0]["pointer"] == f"/{next(iter(query))}"


def test_an_import_skips_what_is_stored_and_shortens_the_initial_design(new_study):
    study = new_study(options={"initial_size": 10})
    assert study.add(*evaluated(8))["completed"] == 8

    again = study.add(*evaluated(8), {"variables": [0, 0], "objectives": [5, 5]})

    assert (again["skipped"], again["completed"], again["ids"][-2:]) == (8, 1, [8, 9])
    assert [trial["source"] for trial in study.take(3)] == ["initial", "dcdrea", "dcdrea"]


def test_listed_trials_import_into_another_study(new_study):
    study, other = new_study(), new_study()
    study.step(3)
    study.tell({"id": study.take(1)[0]["id"], "failed": "crash"})
    trials = study.get("/trials")["trials"]

    other.add(*trials)

    fields = ("variables", "objectives", "state", "failure", "metadata")
    copies = other.get("/trials")["trials"]
    assert [[t[field] for field in fields] for t in copies] == [
        [t[field] for field in fields] for t in trials
    ]


def test_evaluations_outside_the_space_are_kept_off_the_front_and_designs_there_are_refused(new_study):
    study = new_study(linear_constraints=[{"terms": {"x": 1, "y": 1}, "upper": 1}])
    study.add(
        *(
            {"variables": x, "objectives": f}
            for x, f in [([-2, 0], [0, 0]), ([1, 1], [0, 0]), ([0, 0], [5, 5])]
        )
    )

    assert (study.trial(1)["in_bounds"], study.trial(2)["feasible"], study.front_ids()) == (False, False, [3])
    answer = study.post("/trials", {"trials": [{"variables": [0, 2]}]})
    assert problem(answer, 422)["errors"][0]["pointer"] == "/trials/0/variables/y"


@pytest.mark.parametrize("mode", ["expensive", "cheap"])
def test_an_excluded_trial_leaves_the_front_and_can_come_back(new_study, mode):
    study = new_study(mode=mode)
    study.add({"variables": [0, 0], "objectives": [0, 0]}, {"variables": [1, 1], "objectives": [1, 1]})
    study.take(1)  # a cheap algorithm holds them now

    for excluded, front in ((True, [2]), (False, [1])):
        assert study.patch("/trials/1", excluded=excluded)["excluded"] is excluded
        assert study.front_ids() == front
        study.take(30)
        assert study.front_ids() == front
