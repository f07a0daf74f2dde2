import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from manyfront.runner.simulator import Interrupted, Simulator
from manyfront.runner.workspace import Workspace
from tests.support.command_line import has_ended
from tests.support.service import eventually

DESIGN = {"x": 0.5, "label": "a b; c"}
WITH_CHILD = "sleep 60 & echo $! > pid; mv pid child; echo meshing; wait"


def shell(folder, script, *arguments, timeout=None, **files):
    workspace = Workspace(["sh", "-c", script, "sh", *arguments], list(DESIGN), **files)
    return Simulator(workspace, ["f", "g"], folder, timeout)


@pytest.mark.parametrize("label", ["=A1", "a b; c", "$(touch made) `touch made`", "'\"\n", "", "-rf", "{x}"])
def test_a_value_is_one_argument_whatever_it_holds(tmp_path, label):
    simulator = shell(
        tmp_path, 'printf %s "$1" > got; cat > stdin; echo f = $#; echo g = $MANYFRONT_TRIAL', "{label}"
    )
    assert simulator.evaluate(7, DESIGN | {"label": label}).values == {"f": 1, "g": 7}
    assert (tmp_path / "0007/got").read_text() == label
    assert json.loads((tmp_path / "0007/stdin").read_text()) == DESIGN | {"label": label}


@pytest.mark.parametrize(
    ("script", "values", "words"),
    [
        (
            "seq 999; echo f = 1; echo no licence >&2; exit 3",
            {"f": 1},
            ["Exit status 3", "999", "no licence"],
        ),
        ("kill -SEGV $$", {}, ["signal 11"]),
        ("echo f = 1; echo done", {"f": 1}, ["No value for g", "done"]),
        ("echo f = NaN; echo g = 2", {"g": 2}, ["f is 'NaN'"]),
        ("echo f = 1e999; echo g = 2", {"g": 2}, ["f is '1e999'"]),
        ("""echo '{"failed": "mesh folded"}'""", {}, ["mesh folded"]),
    ],
)
def test_a_failure_has_its_cause_and_the_end_of_the_output(tmp_path, script, values, words):
    outcome = shell(tmp_path, script).evaluate(1, DESIGN)
    assert outcome.values == values
    assert [word for word in words if word not in outcome.failure] == []
    assert len(outcome.failure.splitlines()) < 20


def test_results_come_from_the_named_file_only(tmp_path):
    simulator = shell(
        tmp_path, "echo f = 9 g = 9; [ {x} = 1 ] || echo f = 1 g = 2 > out", result_file=Path("out")
    )
    assert simulator.evaluate(1, DESIGN).values == {"f": 1, "g": 2}
    assert "out was not written" in simulator.evaluate(2, DESIGN | {"x": 1}).failure


def test_other_members_of_a_json_result_are_kept_unless_they_are_huge(tmp_path):
    script = """echo '{"f": 1, "g": 2, "cells": 900, "field": ['$(seq -s, 30000)']}'"""
    assert shell(tmp_path, script).evaluate(1, DESIGN).metadata.keys() == {"cells", "folder", "seconds"}


@pytest.mark.parametrize("prefix", ["", "trap '' TERM; "])
def test_a_timeout_ends_the_whole_process_group(tmp_path, prefix):
    outcome = shell(tmp_path, prefix + WITH_CHILD, timeout=1).evaluate(1, DESIGN)
    assert outcome.failure.splitlines()[::2] == ["Timed out after 1 s", "meshing"]
    eventually(lambda: has_ended(int((tmp_path / "0001/child").read_text())), seconds=10)


def test_a_stopped_simulation_is_neither_a_result_nor_a_failure(tmp_path):
    simulator = shell(tmp_path, "trap 'echo f = 1 g = 1; exit 0' TERM; " + WITH_CHILD)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(simulator.evaluate, 1, DESIGN)
        eventually((tmp_path / "0001/child").exists)
        simulator.stop()
        assert isinstance(running.exception(), Interrupted)


def test_a_finished_simulation_is_not_run_again_and_a_failed_one_keeps_its_folder(tmp_path):
    assert shell(tmp_path, "echo first; exit 1").evaluate(1, DESIGN).failure
    assert shell(tmp_path, "echo f = 1 g = 2").evaluate(1, DESIGN).failure is None
    assert shell(tmp_path, "echo f = 9 g = 9").evaluate(1, DESIGN).values == {"f": 1, "g": 2}
    assert [path.read_text() for path in sorted(tmp_path.glob("*/stdout.txt"))] == [
        "first\n",
        "f = 1 g = 2\n",
    ]
