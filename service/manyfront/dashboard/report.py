"""The dashboard's page as one file, with a snapshot of a study in place of the service."""

import json
import posixpath
import re
from base64 import b64encode
from collections.abc import Mapping
from functools import cache
from typing import Any

from manyfront.dashboard.files import SHARED_POLICY, File, static_files

_SNAPSHOT = '<script type="application/json" id="snapshot">{}</script>'  # as in app/data/sources.js
_LINK = re.compile(r'(?<==")dashboard/([^"]+)')
_IMPORT = re.compile(r'(?<= from ")\.[^"]+')


def report(snapshot: Mapping[str, Any]) -> str:
    text = json.dumps(snapshot, separators=(",", ":")).replace("<", "\\u003c")  # no name can end the element
    return report_template().replace(_SNAPSHOT.format("null"), _SNAPSHOT.format(text))


@cache
def report_template() -> str:
    """`index.html` with each file that it loads as a data URL, and a policy that allows no request."""
    files = static_files()
    modules = {path: _module(path, file) for path, file in files.items() if path.startswith("app/")}
    imports = json.dumps({"imports": {path: _data_url(file) for path, file in modules.items()}})
    imports_hash = b64encode(File(imports, "application/json").digest).decode()
    policy = f"{SHARED_POLICY}; script-src data: 'sha256-{imports_hash}'; style-src data:; img-src data:"
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        _SNAPSHOT.format("null"),
        f'<script type="importmap">{imports}</script>',
        *(f"<!-- {path}\n{file.text}-->" for path, file in files.items() if path.endswith(".LICENSE")),
    ]
    page = _LINK.sub(lambda link: _data_url((files | modules)[link[1]]), files["index.html"].text)
    return page.replace("</title>", "\n".join(["</title>", *head]))


def _module(path: str, file: File) -> File:
    """A data URL has no folder, so its imports go by the names of the import map."""
    folder = posixpath.dirname(path)
    text = _IMPORT.sub(lambda target: posixpath.normpath(posixpath.join(folder, target[0])), file.text)
    return File(text, file.media_type)


def _data_url(file: File) -> str:
    return f"data:{file.media_type};charset=utf-8;base64,{b64encode(file.text.encode()).decode()}"
