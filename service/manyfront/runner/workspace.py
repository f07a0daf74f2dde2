"""What goes into a trial's folder, and the command as it must read from inside that folder."""

import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from manyfront.runner.errors import SetupError
from manyfront.runner.placeholders import Placeholders
from manyfront.runner.supervisor import STDERR, STDIN, STDOUT
from manyfront.runner.templates import Template

TEMPLATE_SUFFIXES = (".template", ".tmpl", ".tpl")


class Workspace:
    def __init__(
        self,
        command: Sequence[str],
        variables: Sequence[str],
        *,
        templates: Sequence[Path] = (),
        copies: Sequence[Path] = (),
        result_file: Path | None = None,
    ) -> None:
        self.result_file = result_file
        self._placeholders = Placeholders(variables)
        self._copies = [_copy_source(path) for path in copies]
        self._templates = {_absolute(path): Template(path, self._placeholders) for path in templates}
        self._places = {path: self._place(path) for path in [*self._copies, *self._templates]}
        if len(set(self._places.values())) < len(self._places):
            raise SetupError("Two of the files for --template and --copy have the same name.")
        if taken := {STDIN, STDOUT, STDERR} & {str(place) for place in self._places.values()}:
            raise SetupError(f"Each trial's folder has a {taken.pop()} of its own. Rename your file.")
        if result_file and (result_file.is_absolute() or ".." in result_file.parts):
            raise SetupError("--results names a file inside each trial's folder, such as results.txt.")
        self.command = [self._program(command[0]), *map(self._argument, command[1:])]

    def prepare(self, folder: Path, design: Mapping[str, Any]) -> list[str]:
        """Fill `folder`, and give the command for this design."""
        for source in self._copies:
            copy = shutil.copytree if source.is_dir() else shutil.copy2
            copy(source, folder / self._places[source])
        for source, template in self._templates.items():
            target = folder / self._places[source]
            target.unlink(missing_ok=True)
            target.write_bytes(template.filled(design))
            shutil.copymode(source, target)
        if self.result_file:
            # A copied case may hold the results of an earlier run.
            (folder / self.result_file).unlink(missing_ok=True)
        return [self._placeholders.fill(argument, design) for argument in self.command]

    def hints(self) -> list[str]:
        texts = [*self.command, *(template.text for template in self._templates.values())]
        return self._placeholders.near_misses("\n".join(texts))

    def _place(self, source: Path) -> Path:
        """Where a file goes: under its own name, or to its place in a folder that is copied."""
        root = next((copy for copy in self._copies if source.is_relative_to(copy)), source)
        place = source.relative_to(root.parent)
        is_marked = source in self._templates and place.suffix in TEMPLATE_SUFFIXES
        return place.with_suffix("") if is_marked else place

    def _program(self, program: str) -> str:
        if self._placeholders.occur_in(program):
            return str(_absolute(Path(program))) if os.sep in program else program
        if (place := self._in_folder(program)) is not None:
            return f".{os.sep}{place}"
        if (found := shutil.which(program)) is not None:
            return str(Path(found).absolute())
        if not Path(program).is_file():
            hint = " No shell is used, so give each argument as a word of its own." if " " in program else ""
            raise SetupError(f"The command {program!r} was not found.{hint}")
        if os.access(program, os.X_OK):
            return str(Path(program).absolute())
        raise SetupError(f"{program} is not executable. Run `chmod +x` on it, or put its interpreter first.")

    def _argument(self, argument: str) -> str:
        """Keep an argument that names a file here pointing at that file, or at the trial's copy of it."""
        flag, equals, value = argument.partition("=") if argument.startswith("-") else ("", "", argument)
        if not value or self._placeholders.occur_in(value):
            return argument
        if (place := self._in_folder(value)) is not None:
            return argument if place == Path(value) else f"{flag}{equals}{place}"
        # os.path answers False for text that is too long to be a name. A bare word such as "run" or "." is
        # not taken for a folder.
        is_path = os.path.isfile(value) or (os.sep in value and os.path.isdir(value))  # noqa: PTH112, PTH113
        if is_path and not Path(value).is_absolute() and Path(value).parts:
            return f"{flag}{equals}{Path.cwd()}{os.sep}{value}"
        return argument

    def _in_folder(self, text: str) -> Path | None:
        path = _absolute(Path(text))
        if Path(text) == self.result_file or Path(text) in self._places.values():
            return Path(text)
        if path in self._places or any(path.is_relative_to(copy) for copy in self._copies):
            return self._place(path)
        return None


def _copy_source(path: Path) -> Path:
    if not path.exists():
        raise SetupError(f"{path}, given for --copy, does not exist.")
    if Path.cwd().is_relative_to(path.resolve()):
        raise SetupError(
            f"--copy {path} holds the current folder, and so the trials. Name the files you need."
        )
    return _absolute(path)


def _absolute(path: Path) -> Path:
    """Without following links, whose own name is the one that the simulator expects."""
    return Path(os.path.normpath(path.absolute()))
