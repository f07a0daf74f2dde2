import os
import pty
import signal
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.support.command_line import SOLVER, has_ended, manyfront, start, write_study
from tests.support.service import eventually

# Trial 1 ends at once, and the others when the test allows it.
HELD = """[ $MANYFRONT_TRIAL = 1 ] || [ -e ../../../go ] || {
    sleep 100 & echo $! > pid; mv pid child; wait; }
echo a = {x}; echo b = {y}"""


def run(script, *flags, status=0):
    return manyfront("run", "study.json", *flags, "--", "sh", "-c", script, status=status)


def start_held():
    process = start("run", "study.json", "--jobs", "2", "--", "sh", "-c", HELD)
    eventually(lambda: len(list(Path().glob("runs/*/*/child"))) == 2, seconds=120)
    return process, [int(path.read_text()) for path in Path().glob("runs/*/*/child")]


def test_a_run_finishes_its_study_though_some_trials_fail(client):
    name = write_study(budget=6)
    printed = run("[ $MANYFRONT_TRIAL = 2 ] && echo mesh folded && exit 3; " + SOLVER[-1], "--jobs", "3")
    trials = list(client.study(name).trials())
    assert trials.pop(1).failure == "Exit status 3\nstdout.txt ends with:\nmesh folded"
    assert [list(t.objectives.values()) for t in trials] == [list(t.variables.values()) for t in trials]
    assert all(Path(trial.metadata["folder"], "stdout.txt").is_file() for trial in trials)
    assert "5 completed, 1 failed" in printed
    assert "hypervolume" in printed
    assert "\x1b" not in printed


def test_slots_are_refilled_while_a_slow_trial_runs(client):
    name = write_study(budget=5)
    run(
        "while [ $MANYFRONT_TRIAL = 1 -a ! -e ../0005 ]; do sleep 0.1; done; " + SOLVER[-1],
        "-j2",
        "--timeout=1m",
    )
    assert client.study(name).status().counts["completed"] == 5


def test_heartbeats_keep_a_trial_that_outlasts_its_lease(client):
    name = write_study(budget=1, lease_seconds=2)
    run("sleep 3.5; " + SOLVER[-1], "--jobs", "2")
    assert [(trial.state, trial.attempt) for trial in client.study(name).trials()] == [("completed", 1)]


def test_a_broken_command_stops_the_run_early_and_a_mended_one_goes_on(client):
    name = write_study(budget=8)
    printed = run("echo no licence >&2; exit 1", status=1)
    assert "The first 5 trials all failed" in printed
    assert "no licence" in printed
    assert client.study(name).status().budget_used == 5
    assert "3 completed, 5 failed" in run(SOLVER[-1])


def test_quick_failures_do_not_stop_a_run_whose_slower_trials_succeed():
    write_study(budget=8)
    script = "case $MANYFRONT_TRIAL in 1) sleep 2;; 2|3|4) exit 1;; esac; " + SOLVER[-1]
    assert "5 completed, 3 failed" in run(script, "--jobs", "2", "--max-failures", "2")


def test_a_long_streak_of_failures_stops_a_run_that_began_well():
    write_study(budget=9)
    printed = run("[ $MANYFRONT_TRIAL = 1 ] && " + SOLVER[-1], "--max-failures", "1", status=1)
    assert "The last 4 trials all failed" in printed


def test_max_trials_leaves_the_rest_for_other_runs():
    write_study(budget=9)
    assert "3 of a budget of 9 used: 3 completed" in run(SOLVER[-1], "--max-trials", "3", "--jobs", "2")


def test_runs_that_start_together_share_the_study_and_take_no_trial_twice(client):
    name = write_study(budget=6)
    script = "while [ ! -e ../0002 ]; do sleep 0.1; done; " + SOLVER[-1]
    processes = [start("run", "study.json", "--", "sh", "-c", script, stdout=None) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert len({trial.worker for trial in client.study(name).trials()}) == 2
    assert sorted(path.name for path in Path().glob("runs/*/0*")) == [f"000{k}" for k in range(1, 7)]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_releases_what_runs_and_keeps_what_finished(client, number):
    name = write_study(budget=4)
    process, children = start_held()
    os.killpg(process.pid, number)
    assert "Run it again" in process.communicate()[0]
    assert process.returncode == 128 + number
    assert [trial.state for trial in client.study(name).trials()][:3] == ["completed", "queued", "queued"]
    assert all(map(has_ended, children))


def test_a_killed_run_on_its_own_database_leaves_no_process_and_resumes(monkeypatch):
    monkeypatch.delenv("MANYFRONT_URL")
    name = write_study(budget=3)
    process, _ = start_held()
    family = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.communicate()
    eventually(lambda: all(has_ended(member.pid) for member in family))

    Path("go").touch()
    write_study(name=name, budget=4)
    assert "4 of a budget of 4 used: 4 completed" in run(HELD, "--jobs", "2")
    assert [path.name for path in sorted(Path("runs", name).glob("*-2"))] == ["0002-2", "0003-2"]


def test_a_terminal_gets_a_bar_and_no_control_codes_from_the_simulator():
    write_study(budget=2)
    ours, theirs = pty.openpty()
    script = r"sleep 1; [ $MANYFRONT_TRIAL = 2 ] && printf '[/bold]\033]0;title\007' && exit 1; " + SOLVER[-1]
    process = start(
        "run", "study.json", "--", "sh", "-c", script, stdout=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
        while piece := terminal.read(4096):
            shown += piece
    assert process.wait() == 0
    assert "━" in shown.decode()
    assert r"[/bold]\x1b]0;title\x07" in shown.decode()


def test_a_mistake_in_the_study_file_is_named_before_anything_runs():
    write_study(budgte=5)
    assert "In study.json: /budgte" in run("true", status=1)
    assert not Path("runs").exists()
