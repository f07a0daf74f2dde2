"""Served processes and databases. Tests share a service unless they must stop or configure one."""

import functools
import importlib.util
import os
from contextlib import ExitStack

import pytest

for library in ("OMP", "OPENBLAS", "MKL"):  # as the service sets them, before numpy loads
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
pytest.register_assert_rewrite("tests.support")

from manyfront import Client  # noqa: E402
from tests.support.postgres import Postgres, programs  # noqa: E402
from tests.support.service import Service  # noqa: E402
from tests.support.studies import HttpStudy  # noqa: E402
from tests.support.tools import missing  # noqa: E402

DATABASES = ["sqlite", "postgres"]


@pytest.fixture(autouse=True)
def _own_spool(tmp_path, monkeypatch):
    monkeypatch.setenv("MANYFRONT_SPOOL", str(tmp_path / "spool"))


@pytest.fixture(scope="session")
def postgres():
    if not programs() or not importlib.util.find_spec("psycopg"):
        missing("PostgreSQL's server or the psycopg driver is not installed")
    with Postgres() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """On SQLite, with no token."""
    folder = tmp_path_factory.mktemp("service")
    with Service(folder / "manyfront.db", folder / "log") as running:
        yield running


@pytest.fixture(scope="session")
def postgres_service(postgres, tmp_path_factory):
    with Service(postgres.new_database(), tmp_path_factory.mktemp("service") / "log") as running:
        yield running


@pytest.fixture(scope="session", params=DATABASES)
def http(request):
    """An HTTP client of a service on each database."""
    with request.getfixturevalue(
        "service" if request.param == "sqlite" else "postgres_service"
    ).http() as client:
        yield client


@pytest.fixture
def new_study(http):
    """Makes an `HttpStudy` on each database."""
    return functools.partial(HttpStudy, http)


@pytest.fixture
def connect():
    """Makes a `Client` that is closed after the test."""
    with ExitStack() as stack:
        yield lambda *given, **options: stack.enter_context(Client(*given, **options))


@pytest.fixture
def client(service, connect):
    return connect(service.url)


@pytest.fixture(params=DATABASES)
def database(request, tmp_path):
    """The URL of an empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'manyfront.db'}"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def serve(tmp_path):
    """Starts a service of the test's own: `serve(database=None, *flags, **settings)`."""
    with ExitStack() as stack:

        def start(database=None, *flags, **settings):
            database = database or tmp_path / "manyfront.db"
            return stack.enter_context(Service(database, tmp_path / "service.log", *flags, **settings))

        yield start
