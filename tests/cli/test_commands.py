import json
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from manyfront.cli.durations import read_duration
from manyfront.cli.pairs import read_design, read_limits
from tests.support.command_line import manyfront, write_study


def answer(*arguments):
    return json.loads(manyfront(*arguments, "--json"))


@pytest.fixture
def study():
    """A grid of results for a = x + y and b = 1 - x + y, whose front is the five designs at y = 0."""
    name = write_study(budget=10)
    rows = [f"{x / 4},{y / 4},{(x + y) / 4},{1 + (y - x) / 4}" for x in range(5) for y in range(5)]
    Path("old.csv").write_text("\n".join(["x,y,A [kg],b", *rows, "0.1,0.9,#DIV/0!,1"]))
    printed = manyfront("import", "study.json", "old.csv")
    assert "25 completed, 1 failed" in printed
    assert ["3", "A", "[kg]", "objective", "a", "kg"] in [line.split() for line in printed.splitlines()]
    return name


def test_help_loads_no_numeric_library_and_no_server():
    command = [sys.executable, "-X", "importtime", "-m", "manyfront", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "sklearn", "moocore", "sqlalchemy", "fastapi", "openpyxl"}


def test_the_starter_file_runs_as_it_is_and_is_never_overwritten():
    manyfront("init", "starter.toml")
    command = ["sh", "-c", "echo mass = {height}; echo stiffness = {ribs}"]
    assert "1 completed" in manyfront("run", "starter.toml", "--max-trials", "1", "--", *command)
    assert "exists already" in manyfront("init", "starter.toml", status=1)


def test_list_status_and_front(study):
    assert study in manyfront("list")
    assert study in [each["name"] for each in answer("list")["studies"]]
    assert "a is '#DIV/0!'" in manyfront("status", "study.json")
    assert answer("status", study)["front"]["size"] == 5
    assert manyfront("front", study).splitlines()[1].split() == ["1", "0", "1", "0", "0"]
    assert [trial["variables"]["y"] for trial in answer("front", study)["trials"]] == [0] * 5


def test_pause_resume_and_extend(study, client):
    manyfront("pause", study)
    assert client.study(study).ask(1).reason == "paused"
    manyfront("resume", study)
    manyfront("extend", study, 5)
    view = client.study(study).status()
    assert (view.state, view.budget) == ("running", 15)


def test_an_export_imports_again_as_nothing_new(study):
    manyfront("export", study, "-o", "all.csv")
    assert answer("import", study, "all.csv")["skipped"] == 26
    assert len(manyfront("export", study, "--front").splitlines()) == 6


def test_an_option_settles_an_ambiguous_table(study):
    Path("new.csv").write_text("x;y;weight;b\n0;0;1,250;1")
    assert "Row 2, column 3" in manyfront("import", study, "new.csv", "--column", "a=weight", status=1)
    assert answer("import", study, "new.csv", "--column", "a=weight", "--decimal", "comma")["completed"] == 1


def test_recommend_predict_and_model(study):
    (design,) = answer("recommend", study, "--count", 1, "--weight", "a=99", "--limit", "x>=0.5")["designs"]
    assert design["variables"] == {"x": 0.5, "y": 0}
    assert "Trial 11: " in manyfront("recommend", study)
    (prediction,) = answer("predict", study, "--trial", 11, "y=0.4")["predictions"]
    assert prediction["objectives"]["a"]["mean"] == pytest.approx(0.9, abs=0.05)
    assert "90% from" in manyfront("predict", study, "x=0.3", "y=0.4")
    assert "good" in manyfront("model", study)


def test_a_missing_study_or_database_is_named_and_not_created(monkeypatch):
    assert "no study 'wign'" in manyfront("status", "wign", status=1)
    monkeypatch.delenv("MANYFRONT_URL")
    assert "no database" in manyfront("list", status=1)
    assert not Path("manyfront.db").exists()


def test_pairs_keep_names_and_choices_that_hold_an_equals_sign():
    variables = [{"name": "a"}, {"name": "a=b", "values": ["=A1", "1"]}, {"name": "c", "values": [True, 2]}]
    assert read_design(["a=2", "a=b==A1", "c=True"], variables) == {"a": 2, "a=b": "=A1", "c": True}
    assert read_limits(["a>=1", "a <= 2", "b=3"]) == {"a": {"lower": 1, "upper": 2}, "b": 3}


def test_lengths_of_time():
    assert {read_duration(text) for text in ("5400", "90m", "90 min", "1.5h", "1h30m", "01:30:00")} == {5400}
    for text in ("", "0", "-5s", "1,5h", "1:30", "2 weeks", "nan"):
        with pytest.raises(typer.BadParameter):
            read_duration(text)
