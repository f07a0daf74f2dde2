from tests.support.service import eventually
from tests.support.studies import problem, strict


def expired(study, trial_id):
    return eventually(lambda: study.trial(trial_id)["state"] != "running")


def test_a_dead_workers_trial_goes_to_another_and_is_charged_once(new_study):
    study = new_study(budget=1)
    [first] = study.take(1, worker="dies", lease_seconds=0.05)

    [second] = eventually(lambda: study.take(1, worker="lives"))

    assert (second["id"], second["variables"], second["attempt"]) == (1, first["variables"], 2)
    assert (study.trial(1)["worker"], study.get()["budget_used"]) == ("lives", 1)
    for action in ("heartbeat", "release"):
        assert "stale" in problem(study.post(f"/trials/1/{action}", {"attempt": 1}), 409)["detail"]


def test_a_late_tell_is_stored_once_and_does_not_break_the_second_worker(new_study):
    study = new_study(budget=1)
    study.take(1, lease_seconds=0.05)
    eventually(lambda: study.take(1))

    assert [study.tell({"id": 1, "objectives": [1, 2]})[0]["outcome"] for _ in "12"] == [
        "stored",
        "duplicate",
    ]
    assert study.get()["counts"] == {"queued": 0, "running": 0, "completed": 1, "failed": 0}


def test_a_tell_for_an_expired_trial_takes_it_out_of_the_queue(new_study):
    study = new_study(budget=1, lease_seconds=0.05)
    study.take(1)
    expired(study, 1)

    study.tell({"id": 1, "objectives": [1, 2]})

    assert study.ask()["status"] == "done"


def test_three_expiries_fail_a_trial_until_its_result_comes(new_study):
    study = new_study(budget=1, lease_seconds=0.02)
    attempts = [eventually(lambda: study.take(1))[0]["attempt"] for _ in range(3)]
    expired(study, 1)

    assert (attempts, study.trial(1)["state"], study.ask()["status"]) == ([1, 2, 3], "failed", "done")
    assert "lease" in study.trial(1)["failure"]
    assert study.tell({"id": 1, "objectives": [1, 2]})[0]["outcome"] == "stored"
    assert study.front_ids() == [1]


def test_a_lost_trial_teaches_no_more_than_an_excluded_one(new_study):
    lost, excluded = (new_study(options={"initial_size": 6}) for _ in "12")
    for study in (lost, excluded):
        study.step(6)
    for _ in range(3):
        lost.take(1, lease_seconds=0.02)
        expired(lost, 7)
    excluded.step(1)
    excluded.patch("/trials/7", excluded=True)

    assert [t["variables"] for t in lost.take(9)] == [t["variables"] for t in excluded.take(9)]


def test_a_heartbeat_renews_a_lease_and_revives_one_that_nobody_took(new_study):
    study = new_study()
    [trial] = study.take(1, lease_seconds=0.05)
    expired(study, 1)

    revived = strict(study.post("/trials/1/heartbeat", {"attempt": 1, "lease_seconds": 600}))
    renewed = eventually(lambda: (t := strict(study.post("/trials/1/heartbeat"))) != revived and t)

    assert trial["lease_expires_at"] < revived["lease_expires_at"] < renewed["lease_expires_at"]
    assert (renewed["state"], renewed["attempt"], study.take(1)[0]["id"]) == ("running", 1, 2)


def test_releases_are_no_expiries_and_a_finished_trial_has_no_lease(new_study):
    study = new_study(budget=1)
    for attempt in range(1, 6):
        assert study.take(1)[0]["attempt"] == attempt
        for _ in "12":  # a retry does no harm
            assert strict(study.post("/trials/1/release", {"attempt": attempt}))["state"] == "queued"
    assert "released" in problem(study.post("/trials/1/heartbeat"), 409)["detail"]

    study.step(1)

    assert "completed" in problem(study.post("/trials/1/release"), 409)["detail"]
    problem(study.post("/trials/2/heartbeat"), 404)
