"""What a test does when the machine lacks a server, a browser or another program."""

import os
from typing import NoReturn

import pytest


def missing(why) -> NoReturn:
    """Fail in CI, which installs everything, and skip on a user's machine."""
    if os.environ.get("CI"):
        pytest.fail(why)
    pytest.skip(why)
