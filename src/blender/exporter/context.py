"""What all parts of the exporter share: Blender's evaluated state, the folder, warnings and the files read."""
import contextlib
import dataclasses
import os
import re
from collections.abc import Callable, Hashable, Iterator
from typing import Any, Optional, TypeVar, cast

import bpy

from .folder import Folder

Json = dict[str, Any]
Kept = TypeVar("Kept")


class ExportError(Exception):
    """Bad input. The message says what is wrong and where."""


@dataclasses.dataclass(frozen=True)
class Options:
    allow_missing_textures: bool = False
    step_simulations: bool = True
    in_blender: bool = False  # the picture goes to Blender, which composites it, applies the view and saves it
    progress: Optional[Callable[[float], None]] = None  # called with each frame that was evaluated


class Context:
    def __init__(self, depsgraph: Any, folder: str, options: Options) -> None:
        self.depsgraph = depsgraph
        self.folder = Folder(folder)
        self.options = options
        self.version: tuple[int, int, int] = bpy.app.version
        self.frame: float = depsgraph.scene_eval.frame_current
        self.files_read: set[str] = set()
        self.warnings: dict[str, None] = {}
        self.needs: set[str] = set()  # of the current material
        self._sink = self.warnings
        self._subjects: list[str] = []
        self._kept: dict[Hashable, tuple[Any, dict[str, None]]] = {}

    @property
    def scene(self) -> Any:
        return self.depsgraph.scene_eval

    @property
    def view_layer(self) -> Any:
        return self.depsgraph.view_layer_eval

    @contextlib.contextmanager
    def about(self, kind: str, name: str) -> Iterator[None]:
        """Warnings and errors inside it name this subject."""
        self._subjects.append(f"{kind} '{name}'")
        try:
            yield
        except ExportError as error:
            raise ExportError(f"{self._subjects[-1]}: {error}") from None
        finally:
            self._subjects.pop()

    @contextlib.contextmanager
    def _diverted(self, sink: dict[str, None]) -> Iterator[None]:
        outer = self._sink, self._subjects
        self._sink, self._subjects = sink, []
        try:
            yield
        finally:
            self._sink, self._subjects = outer

    def apart(self) -> contextlib.AbstractContextManager[None]:
        """Warnings inside it have nothing to do with the present subject."""
        return self._diverted(self.warnings)

    @contextlib.contextmanager
    def collecting(self) -> Iterator[dict[str, None]]:
        """Warnings inside it are only collected, without the present subject."""
        collected: dict[str, None] = {}
        with self._diverted(collected):
            yield collected

    def warn(self, message: str) -> None:
        self._sink[": ".join([*self._subjects, message])] = None

    def take_warnings(self) -> list[str]:
        """Those since the last call, in order."""
        taken = list(self.warnings)
        self.warnings.clear()
        return taken

    def need(self, attribute: str) -> None:
        """The meshes that show the current material must carry this attribute."""
        self.needs.add(attribute)

    def store(self, data: bytes, suffix: str) -> str:
        return self.folder.store([data], suffix)

    def store_set(self, names: dict[int, str]) -> str:
        return self.folder.store_set(names)

    def resolve(self, path: str, owner: Any = None) -> str:
        """The absolute form of a path that the data-block `owner` holds, which may be relative to its library."""
        library = owner.original.library if owner else None
        path = re.sub(r"^(?=[A-Za-z]:/)", "/", path.replace("\\", "/"))  # C: is not in the working folder
        return os.path.abspath(str(bpy.path.abspath(path, library=library)))

    def note_read(self, path: str) -> None:
        self.files_read.add(path)

    def read(self, path: str, owner: Any = None) -> Optional[bytes]:
        """None if there is no such file."""
        path = self.resolve(path, owner)
        self.note_read(path)
        if not os.path.isfile(path):
            return None
        try:
            with open(path, "rb") as file:
                return file.read()
        except OSError as error:
            raise ExportError(f"cannot read \"{path}\": {error.strerror}") from None

    def once(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """Keeps a result from frame to frame. What `make` warned of is said again for each subject that asks."""
        if key not in self._kept:
            with self.collecting() as warnings:
                self._kept[key] = make(), warnings
        result, warnings = self._kept[key]
        for warning in warnings:
            self.warn(warning)
        return cast(Kept, result)
