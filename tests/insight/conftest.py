import functools

import pytest

from tests.support.studies import HttpStudy


@pytest.fixture(scope="module")
def make(service):
    """Makes an `HttpStudy` on SQLite alone, for what does not depend on the database."""
    with service.http() as http:
        yield functools.partial(HttpStudy, http)
