"""An input deck with `{name}` in it. Everything else passes through, byte for byte."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from manyfront.domain.encoding import encoding_of
from manyfront.runner.errors import SetupError
from manyfront.runner.placeholders import Placeholders


class Template:
    """Read once, so that editing the file during a run does not change the study midway."""

    def __init__(self, path: Path, placeholders: Placeholders) -> None:
        content = path.read_bytes()
        self._encoding = encoding_of(content)
        self._placeholders = placeholders
        try:
            self.text = content.decode(self._encoding, errors="surrogateescape")
        except UnicodeError as error:
            raise SetupError(f"{path} is not a text file: {error}.") from None
        if not placeholders.occur_in(self.text):
            hints = "".join(f" {hint}" for hint in placeholders.near_misses(self.text))
            raise SetupError(f"{path} has no {{name}} of any variable.{hints} Use --copy for a fixed file.")

    def filled(self, design: Mapping[str, Any]) -> bytes:
        return self._placeholders.fill(self.text, design).encode(self._encoding, errors="surrogateescape")
