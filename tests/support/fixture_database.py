"""Writes `tests/storage/releases/VERSION.*`: a database with a study of each algorithm in mid-run.

Run it once for each release that changes the tables or an algorithm's state, and never change what it wrote:
    python -m tests.support.fixture_database
"""

import gzip
import json
import tempfile
from importlib.metadata import version
from pathlib import Path

from manyfront.optim.registry import ALGORITHMS
from manyfront.storage.backup import back_up
from tests.support.service import Service
from tests.support.studies import PLANE, HttpStudy, plane, strict

RELEASES = Path(__file__).parents[1] / "storage" / "releases"


def simulate(variables):
    return plane(variables) | {"c": variables["y"]}


def _half_run(http, name):
    study = HttpStudy(
        http,
        name=name,
        algorithm=name,
        variables=[*PLANE["variables"], {"name": "kind", "type": "choice", "values": ["α", 2, True]}],
        constraints=[{"name": "c", "upper": 0.8}],
        linear_constraints=[{"terms": {"x": 1, "y": 1}, "upper": 1.5}],
        options={"population_size": 20} if ALGORITHMS[name].mode == "cheap" else {"initial_size": 8},
        budget=80,
    )
    study.add(
        {"variables": [2, 0, "α"], "objectives": [3, 3], "constraints": [0], "metadata": {"from": "1999"}}
    )
    for count in (20, 20, 5):
        study.step(count, simulate)
    failed, released, _running = study.take(3, worker="node-1")
    study.tell({"id": failed["id"], "failed": "crash"}, {"id": 2, "failed": "a repeat"})
    strict(study.post(f"/trials/{released['id']}/release"))
    study.patch("/trials/3", excluded=True)
    return {"study": study.get(), "trials": study.get("/trials")["trials"], "front": study.front_ids()}


if __name__ == "__main__":
    RELEASES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder, stem = Path(name), RELEASES / version("manyfront")
        with Service(folder / "live.db", folder / "log") as service:
            answers = {name: _half_run(service.http(), name) for name in ALGORITHMS}
        back_up(service.database, folder / "copy.db")
        Path(f"{stem}.db.gz").write_bytes(gzip.compress((folder / "copy.db").read_bytes(), mtime=0))
        Path(f"{stem}.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))
