"""The `manyfront` command, in this process for speed, or as a process of its own."""

import io
import json
import subprocess
import sys
import uuid
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from manyfront.cli import main
from tests.support.studies import PLANE

SOLVER = ["sh", "-c", "echo a = {x}; echo b = {y}"]


def manyfront(*arguments, status=0):
    """What it printed, on either stream."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    argv = ["manyfront", *map(str, arguments)]
    with (
        patch("sys.argv", argv),
        redirect_stdout(output),
        redirect_stderr(output),
        pytest.raises(SystemExit) as end,
    ):
        main()
    text = output.buffer.getvalue().decode()
    assert end.value.code == status, text
    return text


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True} | options
    return subprocess.Popen(
        [sys.executable, "-m", "manyfront", *arguments], start_new_session=True, **options
    )


def write_study(**fields):
    """Writes study.json in the current folder, and gives the study's name."""
    study = PLANE | {"name": f"s{uuid.uuid4().hex[:8]}", "options": {"initial_size": 20}} | fields
    Path("study.json").write_text(json.dumps(study))
    return study["name"]


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
