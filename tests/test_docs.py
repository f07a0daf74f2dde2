"""The examples in the README and the manual work as they are written."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from manyfront.api.settings import Settings
from tests.support.studies import strict
from tests.support.tools import missing

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


def run(command, script, service):
    text = script.replace("http://127.0.0.1:8000", service.url)
    done = subprocess.run([*command, text], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_readmes_shell_loop(service, client):
    if not (shutil.which("curl") and shutil.which("jq")):
        missing("curl or jq is not installed")
    [script] = [block for block in blocks("README.md", "sh") if "curl" in block]

    output = run(["sh", "-ec"], script, service)

    assert client.study("can").status()["counts"]["completed"] == 12
    assert json.loads(output.splitlines()[-1]).keys() == {"metal", "volume"}


@pytest.mark.parametrize(("page", "name"), [("README.md", "tin"), ("docs/python.md", "spring")])
def test_the_python_examples(page, name, service, client):
    assert run([sys.executable, "-c"], "\n".join(blocks(page, "python")), service)

    status = client.study(name).status()
    assert status["counts"]["completed"] == status["budget"]


def test_the_api_pages_study_and_tell(service):
    http, (study, results) = service.http(), blocks("docs/api.md", "json")
    path = f"/studies/{strict(http.post('/studies', json=json.loads(study) | {'name': None}), 201)['id']}"
    strict(http.post(f"{path}/ask"))

    receipts = strict(http.post(f"{path}/tell", content=results))["results"]

    assert [receipt["state"] for receipt in receipts] == ["completed", "completed", "failed"]


def test_every_setting_is_documented():
    page = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")

    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in page] == []


def test_every_link_leads_to_a_file():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"]\((?!http)([^)#]+)", page.read_text("utf-8"))
    ]

    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
