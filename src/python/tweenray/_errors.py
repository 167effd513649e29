"""The library's problems as exceptions and warnings."""
from collections.abc import Sequence
from os import fsdecode

from . import _library


class Error(Exception):
    """What went wrong, and where. `problems` has the text of every error that was found, the first included."""

    def __init__(self, message: str, file: str = "", line: int = 0, column: int = 0,
                 problems: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.message, self.file, self.line, self.column = message, file, line, column
        place = ":".join(str(part) for part in (file, line, column) if part)
        self.problems = list(problems) or [f"{place}: {message}" if place else message]

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputError(Error, ValueError):
    """A file, an option or a value is wrong."""


class SystemFailure(Error):
    """The disk, the memory, ffmpeg or Blender failed."""


class SceneWarning(UserWarning):
    """Something that the work goes on after, such as a key that has no effect."""


def error_of(problem: _library.Problem, problems: Sequence[str] = ()) -> Error:
    kind = InputError if problem.status == _library.BAD_INPUT else SystemFailure
    return kind(problem.message.decode(errors="replace"), fsdecode(problem.file), problem.line, problem.column,
                problems)
