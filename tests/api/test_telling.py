import math

import pytest

from tests.support.studies import problem, strict


@pytest.fixture
def study(new_study):
    study = new_study(constraints=[{"name": "c", "upper": 1}], mode="cheap")
    study.take(4)
    return study


def outcomes(receipts):
    return [(receipt["state"], receipt["outcome"]) for receipt in receipts]


def test_values_are_by_name_or_in_order_and_keep_every_digit(study):
    receipts = study.tell(
        {
            "id": 1,
            "objectives": {"b": 0.1 + 0.2, "a": -5e-324},
            "constraints": {"c": 1},
            "metadata": {"job": "4"},
        },
        {"id": 2, "objectives": [1.7e308, 2], "constraints": [1.5]},
        {"id": 3, "failed": "mesh \0 did not converge"},
    )

    assert outcomes(receipts) == [("completed", "stored")] * 2 + [("failed", "stored")]
    first, second, third = (study.trial(number) for number in (1, 2, 3))
    assert list(first["objectives"].items()) == [("a", -5e-324), ("b", 0.1 + 0.2)]
    assert (first["feasible"], first["metadata"], second["feasible"]) == (True, {"job": "4"}, False)
    assert (third["failure"], third["objectives"]) == ("mesh \0 did not converge", None)
    assert first["created_at"] <= first["started_at"] <= first["finished_at"]


@pytest.mark.parametrize("value", ["NaN", "-Infinity", "null", '"nan"', '"Inf"', "1e999", "-nan", "NA"])
def test_a_value_that_is_not_finite_fails_its_own_trial_and_no_other(study, http, value):
    good = '{"id": 2, "objectives": [1, 2], "constraints": 0}'
    rows = f'{{"id": 1, "objectives": [{value}, 7], "constraints": 0}}, {good}'
    receipts = strict(http.post(f"{study.path}/tell", content=f'{{"results": [{rows}]}}'))["results"]

    assert outcomes(receipts) == [("failed", "stored"), ("completed", "stored")]
    assert study.trial(1)["objectives"] == {"a": None, "b": 7}
    assert "a is" in study.trial(1)["failure"]
    assert study.front_ids() == [2]
    assert study.get("/history")["points"][-1]["evaluations"] == 2


@pytest.mark.parametrize(
    "body",
    [
        '{"results": {"id": 1, "objectives": [1, 2], "constraints": 0.5}}',
        '{"results": [{"id": [1], "objectives": {"a": [1], "b": [2]}, "constraints": [0.5], "failed": []}]}',
        '{"results": [{"id": 1.0, "objectives": [[1, 2]], "constraints": ".5", "metadata": null}]}',
        '{"results": [{"id": 1, "objectives": {"a": 1, "b": 2.0D0, "c": .5}}]}',
        '\ufeff {"results": [{"id": "1", "objectives": [1, 2], "constraints": [0.5], "variables": [0, 0]}]}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_json_is_read_as_real_clients_write_it(study, http, body, encoding):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    strict(http.post(f"{study.path}/tell", content=body.encode(encoding), headers=form))

    trial = study.trial(1)
    assert (trial["objectives"], trial["constraints"], trial["metadata"]) == (
        {"a": 1, "b": 2},
        {"c": 0.5},
        {},
    )


def test_an_unknown_name_goes_into_metadata_with_a_warning(study):
    [receipt] = study.tell({"id": 1, "objectives": {"a": 1, "b": 2, "cpu": math.inf}, "constraints": [0]})

    assert "'cpu'" in receipt["warnings"][0]
    assert study.trial(1)["metadata"] == {"cpu": "Infinity"}


def test_the_first_result_stands_and_later_ones_are_kept(study):
    first, other = ({"id": 1, "objectives": [1, b], "constraints": [0]} for b in (2, 3))

    receipts = study.tell(first, first, other) + study.tell(other, {"id": 1, "failed": "late"})

    assert [receipt["outcome"] for receipt in receipts] == ["stored", "duplicate"] + ["conflict"] * 3
    trial = study.trial(1)
    assert trial["objectives"] == {"a": 1, "b": 2}
    assert [(r["objectives"], r["failure"]) for r in trial["repeats"]] == [
        ({"a": 1, "b": 3}, None),
        (None, "late"),
    ]
    assert study.get()["counts"]["completed"] == 1


def test_a_real_result_replaces_a_failure(study):
    failure = {"id": 1, "failed": "node died"}

    receipts = study.tell(failure, failure, {"id": 1, "objectives": [1, 2], "constraints": [0]})

    assert outcomes(receipts) == [("failed", "stored"), ("failed", "duplicate"), ("completed", "stored")]
    assert (study.trial(1)["failure"], study.trial(1)["repeats"][0]["failure"]) == (None, "node died")
    assert (study.get()["counts"]["failed"], study.front_ids()) == (0, [1])


@pytest.mark.parametrize(
    ("row", "pointer"),
    [
        ({"id": 999, "failed": "x"}, "/results/1/id"),
        ({"id": 10**30, "failed": "x"}, "/results/1/id"),
        ({"failed": "x"}, "/results/1/id"),
        ({"id": 2, "objectives": {"a": 1}, "constraints": [0]}, "/results/1/objectives/b"),
        ({"id": 2, "objectives": [1, 2]}, "/results/1/constraints/c"),
        ({"id": 2, "objectives": [1, 2, 3], "constraints": [0]}, "/results/1/objectives"),
        ({"id": 2, "objectives": [1, "heavy"], "constraints": [0]}, "/results/1/objectives/b"),
        ({"id": 2, "failed": "x", "metadata": {"log": "x" * 70_000}}, "/results/1/metadata"),
    ],
)
def test_one_bad_row_stores_nothing(study, row, pointer):
    answer = study.post("/tell", {"results": [{"id": 1, "failed": "fine"}, row]})

    assert problem(answer, 422)["errors"][0]["pointer"] == pointer
    assert study.trial(1)["state"] == "running"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b'{"results": [', "line 1"),
        (b"[" * 100_000, "nests"),
        (b"", "`results`"),
        (b"\xff\x00\xfe", "not JSON"),
    ],
)
def test_a_body_that_cannot_be_read_says_why(study, http, body, words):
    assert words in problem(http.post(f"{study.path}/tell", content=body), 422)["detail"]
