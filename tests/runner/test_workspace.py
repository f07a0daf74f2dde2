from pathlib import Path

import pytest

from manyfront.runner.errors import SetupError
from manyfront.runner.folders import study_folder, worker_name
from manyfront.runner.placeholders import Placeholders
from manyfront.runner.workspace import Workspace

DESIGN = {"Höhe": 12.5, "ribs": 4, "steel": "{ribs}", "hollow": True}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trial").mkdir()
    return tmp_path / "trial"


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("{Höhe} {ribs} {hollow}", "12.5 4 true"),
        ("wall { n {ribs}; } {other} {} {{ribs}}", "wall { n 4; } {other} {} {4}"),
        ("{steel}", "{ribs}"),
        ("{Höhe:8.3f}{ribs:3d}{Höhe:.2E}", "  12.500  41.25E+01"),
    ],
)
def test_only_declared_names_are_replaced(text, filled):
    assert Placeholders(DESIGN).fill(text, DESIGN) == filled


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_deck_keeps_its_encoding_and_line_ends(folder, encoding):
    Path("deck.inp.template").write_bytes("** 20 °C\r\n{Höhe}\r\n".encode(encoding))
    workspace = Workspace(["cat", "deck.inp.template"], list(DESIGN), templates=[Path("deck.inp.template")])
    assert workspace.prepare(folder, DESIGN)[1:] == ["deck.inp"]
    assert (folder / "deck.inp").read_bytes() == "** 20 °C\r\n12.5\r\n".encode(encoding)


def test_a_case_is_copied_with_its_template_filled_and_its_old_results_left_behind(folder):
    Path("case/system").mkdir(parents=True)
    for name, text in {"system/mesh": "n {ribs};", "fixed": "{ribs}", "out": "f = 1"}.items():
        Path("case", name).write_text(text)
    files = {
        "templates": [Path("case/system/mesh")],
        "copies": [Path("case")],
        "result_file": Path("case/out"),
    }
    Workspace(["true"], list(DESIGN), **files).prepare(folder, DESIGN)
    assert {p.name: p.read_text() for p in folder.rglob("*") if p.is_file()} == {
        "mesh": "n 4;",
        "fixed": "{ribs}",
    }


def test_arguments_that_name_files_here_still_do_from_the_trials_folder(folder):
    Path("model.py").touch()
    command = Workspace(["cat", "model.py", "--mesh=model.py", "trial", "out.txt"], ["x"]).prepare(folder, {})
    model = Path("model.py").absolute()
    assert command[1:] == [str(model), f"--mesh={model}", "trial", "out.txt"]


def test_a_mistyped_placeholder_is_pointed_out():
    (hint,) = Workspace(["echo", "{ribs}", "{Steel}", "${ribs_2}", "{ a; }"], list(DESIGN)).hints()
    assert hint == "{Steel} is left as it is. Did you mean {steel}?"


@pytest.mark.parametrize(
    ("command", "files", "words"),
    [
        (["no-such-solver"], {}, "not found"),
        (["cat deck"], {}, "No shell"),
        (["./deck"], {}, "chmod"),
        (["cat"], {"templates": [Path("deck")]}, "Did you mean {ribs}"),
        (["cat"], {"result_file": Path("../out")}, "inside each trial's folder"),
        (["cat"], {"copies": [Path()]}, "holds the current folder"),
        (["cat"], {"copies": [Path("mesh")]}, "does not exist"),
    ],
)
def test_a_setup_that_cannot_work_is_refused(command, files, words):
    Path("deck").write_text("{rib}")
    with pytest.raises(SetupError, match=words):
        Workspace(command, list(DESIGN), **files)


def test_a_new_study_of_an_old_name_gets_a_folder_of_its_own(folder):
    found = [study_folder(folder, "wing", identity).name for identity in ("monday", "friday", "monday")]
    assert found == ["wing", "wing-2", "wing"]
    assert len(list(folder.iterdir())) == 2


def test_living_runs_have_different_names_and_a_later_one_takes_a_free_name(folder):
    with worker_name(folder) as first, worker_name(folder) as second:
        assert first != second
    with worker_name(folder) as later:
        assert later == first
