from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.studies import plane, problem, strict


def ending(answer):
    assert answer["trials"] == []
    assert answer["detail"]
    assert ("retry_after" in answer) == (answer["status"] == "wait")
    return answer["status"], answer["reason"]


def test_an_ask_needs_no_body(new_study, http):
    study = new_study()
    answer = strict(http.post(f"{study.path}/ask"))

    assert answer["status"] == "ok"
    assert [(t["id"], t["source"], t["attempt"], t["lease_expires_at"]) for t in answer["trials"]] == [
        (number, "initial", 1, None) for number in range(1, 6)
    ]


def test_the_budget_counts_failures_but_not_imports_and_raising_it_reopens(new_study):
    study = new_study(budget=3)
    study.add({"variables": [0.5, 0.5], "objectives": [1, 1]})

    first, *others = study.take(5)
    assert len(others) == 2
    study.tell({"id": first["id"], "failed": "crash"})
    assert ending(study.ask()) == ("wait", "pending")
    study.tell(*({"id": trial["id"], "objectives": [1, 2]} for trial in others))
    assert ending(study.ask()) == ("done", "budget")
    assert study.get()["state"] == "done"
    assert study.patch(budget=4)["state"] == "running"
    assert len(study.take(5)) == 1


def test_a_paused_or_stopped_study_hands_out_nothing_and_still_takes_results(new_study):
    study = new_study()
    study.take(2)

    assert study.patch(state="paused")["state"] == "paused"
    assert ending(study.ask()) == ("wait", "paused")
    assert study.tell({"id": 1, "objectives": [1, 2]})[0]["outcome"] == "stored"
    study.patch(state="done")
    assert ending(study.ask()) == ("done", "stopped")
    assert study.tell({"id": 2, "objectives": [2, 1]})[0]["outcome"] == "stored"
    study.patch(state="running")
    assert len(study.take(2)) == 2


@pytest.mark.parametrize("algorithm", ["dcdrea", "dcdrea-plus"])
def test_a_finite_space_gives_each_design_once_and_ends(new_study, algorithm):
    variables = [{"name": name, "lower": 0.3, "upper": 0.9, "step": 0.2} for name in "xy"]
    study = new_study(variables=variables, budget=50, algorithm=algorithm, options={"initial_size": 6})

    designs = []
    while trials := study.step(3):
        designs += [tuple(trial["variables"].values()) for trial in trials]

    assert sorted(designs) == [(x, y) for x in (0.3, 0.5, 0.7, 0.9) for y in (0.3, 0.5, 0.7, 0.9)]
    assert ending(study.ask()) == ("done", "exhausted")


def test_trials_go_out_in_the_promised_order(new_study):
    study = new_study(options={"initial_size": 4})
    study.step(6)
    [mine], [returned] = study.take(1, worker="me"), study.take(1)
    assert study.get()["counts"]["queued"] == 3  # the rest of the algorithm's batch
    [users] = study.add({"variables": [0.25, 0.75]})["ids"]
    strict(study.post(f"/trials/{returned['id']}/release"))

    trials = study.take(7, worker="me", resume=True)

    assert [trial["id"] for trial in trials] == [mine["id"], returned["id"], users, 9, 10, 11, 13]
    assert [trial["attempt"] for trial in trials] == [1, 2, 1, 1, 1, 1, 1]
    assert (trials[2]["source"], trials[2]["variables"]) == ("user", {"x": 0.25, "y": 0.75})
    assert study.get()["budget_used"] == 13


def test_queued_trials_never_go_out_past_the_budget(new_study):
    study = new_study(budget=20, options={"initial_size": 4})
    study.step(4)
    study.step(1)
    study.patch(budget=6)

    assert len(study.step(5)) == 1
    assert ending(study.ask()) == ("done", "budget")


def test_the_same_seed_gives_the_same_designs_with_many_ties(new_study):
    def designs(seed):
        study = new_study(seed=seed, options={"initial_size": 6})
        steps = [study.step(4, lambda v: [round(v["x"]), 1]) for _ in range(4)]
        return [trial["variables"] for trials in steps for trial in trials]

    assert designs(5) == designs(5) != designs(6)


@pytest.mark.parametrize("mode", ["expensive", "cheap"])
def test_32_workers_get_distinct_trials_an_exact_budget_and_no_error(new_study, mode):
    study = new_study(budget=96, mode=mode)

    def work(_):
        ids = []
        while trials := study.step(1, plane):
            ids.append(trials[0]["id"])
        return ids

    with ThreadPoolExecutor(32) as pool:
        ids = [trial for taken in pool.map(work, range(32)) for trial in taken]

    assert sorted(ids) == list(range(1, 97))
    assert study.get()["counts"] == {"queued": 0, "running": 0, "completed": 96, "failed": 0}


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"count": 0}, "/count"),
        ({"count": 1001}, "/count"),
        ({"resume": True}, "/worker"),
        ({"cuont": 1}, "/cuont"),
    ],
)
def test_a_bad_ask_is_refused(new_study, body, pointer):
    assert problem(new_study().post("/ask", body), 422)["errors"][0]["pointer"] == pointer
