"""The files under `static/`, read once."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_STATIC = Path(__file__).parent / "static"
# Not from `mimetypes`, which on some Windows machines calls a script text/plain, so that browsers refuse it.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".LICENSE": "text/plain",
}

# With Trusted Types and no policy, the browser refuses to read any string as markup.
SHARED_POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)


@dataclass(frozen=True)
class File:
    text: str
    media_type: str

    @property
    def digest(self) -> bytes:
        return hashlib.sha256(self.text.encode()).digest()


@cache
def static_files() -> dict[str, File]:
    """By path below `static/`, with forward slashes."""
    return {
        path.relative_to(_STATIC).as_posix(): File(path.read_text("utf-8"), _MEDIA_TYPES[path.suffix])
        for path in sorted(_STATIC.rglob("*"))
        if path.suffix in _MEDIA_TYPES and not path.name.startswith(".")
    }
