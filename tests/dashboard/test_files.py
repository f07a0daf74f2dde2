"""The dashboard's files as the service sends them."""

import hashlib
import json
from importlib.resources import files


def test_the_page_has_a_strict_policy_and_is_no_part_of_the_api(service):
    with service.http() as http:
        page, paths = http.get("/"), http.get("/openapi.json").json()["paths"]
    policy = dict(part.strip().split(" ", 1) for part in page.headers["content-security-policy"].split(";"))
    assert policy["default-src"] == policy["frame-ancestors"] == policy["trusted-types"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"
    assert not [path for path in paths if path == "/" or "dashboard" in path]


def test_only_its_own_files_are_served_and_an_unchanged_one_is_not_sent_again(service):
    with service.http() as http:
        script = http.get("/dashboard/app/main.js")
        assert script.headers["content-type"].startswith("text/javascript")
        known = {"If-None-Match": script.headers["etag"]}
        assert http.get("/dashboard/app/main.js", headers=known).status_code == 304
        assert http.get("/dashboard/app/libraries.js", headers=known).status_code == 200
        for path in ("app/absent.js", "app", "%2e%2e/files.py"):
            assert http.get(f"/dashboard/{path}").status_code == 404


def test_each_library_is_as_its_package_had_it_and_has_its_licence():
    vendor = files("manyfront.dashboard") / "static" / "vendor"
    packages = json.loads((vendor / "packages.json").read_text("utf-8"))
    recorded = {path.split("/")[-1]: digest for each in packages for path, digest in each["sha256"].items()}
    scripts = [file for file in vendor.iterdir() if file.name.endswith(".js")]
    assert {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in scripts} == recorded
    assert all((vendor / f"{each['npm']}.LICENSE").is_file() for each in packages)
