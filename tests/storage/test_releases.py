"""The storage promise: what a release wrote opens whole, and its studies go on."""

import gzip
import json

import pytest

from tests.support.fixture_database import RELEASES, simulate

VERSIONS = ["0.1.0"]


def part_of(now, then):
    """`now` without the fields that later releases added."""
    if isinstance(then, dict):
        return {name: part_of(now[name], value) for name, value in then.items()}
    if isinstance(then, list):
        return [part_of(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.mark.parametrize("version", VERSIONS)
def test_a_released_database_opens_whole_and_carries_on(version, serve, connect, tmp_path):
    (tmp_path / "old.db").write_bytes(gzip.decompress((RELEASES / f"{version}.db.gz").read_bytes()))
    answers = json.loads(gzip.decompress((RELEASES / f"{version}.json.gz").read_bytes()))
    client = connect(serve(tmp_path / "old.db").url)
    assert len(answers) >= 6

    for name, then in answers.items():
        study = client.study(name)
        front = [trial.id for trial in study.front().trials]
        assert (
            part_of({"study": study.status(), "trials": list(study.trials()), "front": front}, then) == then
        )

        while trials := study.ask(20, worker="node-1", resume=True):
            for trial in trials:
                study.tell(trial, simulate(trial.variables))
        assert (study.status()["state"], study.status()["budget_used"]) == ("done", 80)
        assert not {trial.source for trial in study.trials() if trial.id > len(then["trials"])} & {
            "fallback",
            "initial",
        }
