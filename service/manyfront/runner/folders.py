"""Where a study's trials are kept, and the name that a run goes by."""

import contextlib
import itertools
import re
import secrets
import shutil
import socket
import sys
from collections.abc import Iterator
from pathlib import Path

MARKER = ".study"


def study_folder(parent: Path, name: str, identity: str) -> Path:
    """`parent/name`, or `name-2` and so on where that holds the trials of an earlier study of this name."""
    # Renaming a finished draft is atomic, so workers that start together agree.
    draft = parent / f".{secrets.token_hex(8)}"
    draft.mkdir(parents=True)
    try:
        (draft / MARKER).write_text(identity)
        return next(folder for folder in _numbered(parent, name) if _claim(folder, draft, identity))
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _claim(folder: Path, draft: Path, identity: str) -> bool:
    try:
        draft.rename(folder)
    except OSError:
        if not folder.exists():
            raise
    return (folder / MARKER).is_file() and (folder / MARKER).read_text() == identity


def trial_folders(study: Path, trial_id: int) -> Iterator[Path]:
    """0012, 0012-2, …: each attempt has its own, so that no output is ever overwritten."""
    return _numbered(study, f"{trial_id:04d}")


def new_trial_folder(study: Path, trial_id: int) -> Path:
    folders = trial_folders(study, trial_id)
    while True:
        with contextlib.suppress(FileExistsError):
            (folder := next(folders)).mkdir()
            return folder


def _numbered(parent: Path, name: str) -> Iterator[Path]:
    yield parent / name
    yield from (parent / f"{name}-{number}" for number in itertools.count(2))


@contextlib.contextmanager
def worker_name(study: Path) -> Iterator[str]:
    """A name that no living run has. It is that of a dead one if possible, whose trials then come back."""
    host = re.sub(r"[^\w-]", "-", socket.gethostname().split(".")[0])
    fresh = f"{host}-{secrets.token_hex(3)}"
    if sys.platform == "win32":
        yield fresh
        return
    import fcntl

    for path in _numbered(study, f".worker-{host}"):
        with path.open("a+") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            except OSError:  # Some cluster file systems have no locks. Leases then bring trials back.
                break
            if file.tell() == 0:
                print(fresh, file=file, flush=True)
            yield path.read_text().strip()
            return
    yield fresh
