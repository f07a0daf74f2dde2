"""One browser tab for the whole run. A page that logs an error fails its test."""

from pathlib import Path
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from manyfront import Client
from tests.dashboard.browser import DRAWN, chromium, program, until
from tests.dashboard.studies import bracket
from tests.support.tools import missing

PATIENCE_MS = 60_000
# The browser logs every refused request, and tests of error states cause some.
REFUSED = "Failed to load resource"


@pytest.fixture(scope="package")
def tab():
    if not program():
        missing("chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.clock.install()  # time runs as usual, and a test can skip ahead
        page.on("request", lambda request: page.requested.append(request.url))
        page.on("console", lambda message: page.logged.append((message.type, message.text)))
        page.on("pageerror", lambda error: page.logged.append(("error", str(error))))
        yield page


@pytest.fixture
def visit(tab):
    """Opens a URL as a newcomer would, or a file with no network. The page lists what it has `requested`."""
    tab.requested, tab.logged = [], []

    def open_page(target, *, drawn=True, height=900, color_scheme="light"):
        is_file = isinstance(target, Path)
        tab.context.set_offline(is_file)
        if is_file:
            tab.goto("about:blank")  # the last page stops polling
        else:  # by way of the list, which closes the last study's page and loads the scripts only once
            tab.goto(urljoin(target, "/#/"))
            tab.locator("#studies, .sign-in").wait_for()
            tab.evaluate("localStorage.clear(), sessionStorage.clear()")
        tab.set_viewport_size({"width": 1400, "height": height})
        tab.emulate_media(color_scheme=color_scheme)
        tab.mouse.move(0, 0)
        tab.requested = []
        tab.goto(target.as_uri() if is_file else target)
        if drawn:
            until(tab, DRAWN)
        return tab

    yield open_page
    tab.unroute_all()
    assert [text for kind, text in tab.logged if kind == "error" and not text.startswith(REFUSED)] == []


@pytest.fixture
def show(visit, service):
    """Opens the page of a study of the shared service."""
    return lambda study, **options: visit(f"{service.url}/#/studies/{study.id}", **options)


@pytest.fixture(scope="package")
def finished(service, tmp_path_factory):
    """A study that no test changes, so its models are fitted once."""
    with Client(service.url, spool=tmp_path_factory.mktemp("spool")) as client:
        yield bracket(client)
