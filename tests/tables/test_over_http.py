import csv
import io

from tests.support.studies import problem, strict

CHOICE = {"name": "label", "type": "choice", "values": ["=A1", "a b; c"]}
LABELLED = {"variables": [{"name": "x", "lower": 0, "upper": 1}, CHOICE]}
KEPT = ("state", "variables", "objectives", "failure", "metadata", "excluded")


def send(study, body, **options):
    return study.http.post(f"{study.path}/trials", content=body, **options)


def test_a_german_file_is_stored_and_the_answer_says_how_it_was_read(new_study):
    study = new_study(variables=[{"name": "Höhe", "lower": 0, "upper": 20}], objectives=[{"name": "masse"}])
    table = strict(send(study, "Versuch 3\nHöhe;Masse [kg]\n12,5;3,75\n".encode("cp1252")))["table"]
    assert (table["encoding"], table["delimiter"], table["decimal"]) == ("windows-1252", ";", ",")
    assert table["columns"][1] == {
        "column": 2,
        "header": "Masse [kg]",
        "role": "objective",
        "name": "masse",
        "unit": "kg",
    }
    assert (study.trial(1)["variables"], study.trial(1)["objectives"]) == ({"Höhe": 12.5}, {"masse": 3.75})


def test_a_fault_that_only_the_study_sees_names_its_cell_and_nothing_is_stored(new_study):
    study = new_study()
    refusal = problem(send(study, "# runs\ny,x,a,b\n0,0,1,1\n\n0,7,,\n"), 422)
    assert refusal["detail"].startswith("Row 5, column 2 ('x'): A design to run must be in bounds")
    assert study.get("/trials")["trials"] == []


def test_a_body_that_is_no_table_or_a_wrong_option_gets_a_message(new_study):
    study = new_study()
    assert "empty" in problem(send(study, ""), 422)["detail"]
    assert (
        '{"trials"' in problem(send(study, '[{"variables": [0, 0]}, {"variables": [0, 1]}]'), 422)["detail"]
    )
    assert "trials" in problem(send(study, "{}"), 422)["detail"]
    assert "decimal" in problem(send(study, "x,y\n0,0", params={"decimal": "both"}), 422)["detail"]


def test_a_retried_table_queues_its_designs_once(new_study):
    study = new_study()
    first, second = (strict(send(study, "x,y\n0,0", headers={"Idempotency-Key": "k"})) for _ in range(2))
    assert first == second
    assert study.get()["counts"]["queued"] == 1


def test_an_export_of_several_pages_gives_another_study_the_same_trials(new_study):
    source, copy = new_study(**LABELLED), new_study(**LABELLED)
    rows = [
        {"variables": [k / 601, CHOICE["values"][k % 2]], "objectives": [k / 7, 1e-300 * k]}
        for k in range(600)
    ]
    rows[1] |= {"failed": "=cmd|x\nsecond line", "metadata": {"job": [1, "ü"]}}
    rows[2] |= {"excluded": True}
    source.add(*rows, {"variables": [1, "=A1"]})

    export = source.http.get(f"{source.path}/trials.csv")

    assert export.headers["content-type"] == "text/csv; charset=utf-8"
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(export.text)) for cell in row)
    strict(send(copy, export.content))
    before, after = (
        [[t[f] for f in KEPT] for t in s.get("/trials", limit=1000)["trials"]] for s in (source, copy)
    )
    assert len(after) == 601
    assert before == after


def test_the_fronts_export_holds_the_front(new_study):
    study = new_study()
    assert len(study.http.get(f"{study.path}/front.csv").text.splitlines()) == 1
    send(study, "x,y,a,b\n0,0,1,2\n0,1,3,3\n1,0,2,1")
    rows = csv.DictReader(io.StringIO(study.http.get(f"{study.path}/front.csv").text))
    assert [int(row["trial.id"]) for row in rows] == study.front_ids() == [1, 3]
