"""Loading, evaluating and rendering a scene."""
import contextlib
import ctypes
import json
import math
import os
import threading
import warnings
import weakref
from collections.abc import Callable, Iterable, Mapping
from ctypes import byref
from typing import Any, Literal, TypeVar, overload

import numpy
from numpy.typing import NDArray

from . import _library
from ._errors import InputError, SceneWarning, error_of
from ._library import Problem, library
from ._types import Evaluation, Picture

StrPath = str | os.PathLike[str]
Result = TypeVar("Result")


def _c_text(text: StrPath) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError(f"{os.fspath(text)!r} holds a zero byte")
    return encoded


def _plain(value: object) -> object:
    if isinstance(value, (numpy.ndarray, numpy.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a scene cannot hold a value of the type {type(value).__name__}")


def _json(value: object) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(str(error)) from error


class _Handles:
    """The library's objects for one scene, and the way to call it."""

    def __init__(self, threads: int) -> None:
        self.scene = self.evaluator = self.renderer = None
        self.process = os.getpid()
        self.lock = threading.RLock()
        self.stop = ctypes.c_int()
        self.heard: list[Problem] = []
        heard = self.heard
        self.hear = _library.ProblemCallback(lambda _, problem: heard.append(Problem.from_buffer_copy(problem[0])))
        self.engine = _library.EngineOptions(
            threads=threads, is_cancelled=ctypes.cast(library().tw_is_flag_set, ctypes.c_void_p),
            user=ctypes.addressof(self.stop), on_warning=self.hear)

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """The function takes an error last. It runs on a thread of its own, so that Ctrl-C can reach this one."""
        problem = Problem()
        results: list[Result] = []
        failures: list[BaseException] = []
        done = threading.Event()

        def work() -> None:
            try:
                results.append(function(*arguments, byref(problem)))
            except BaseException as failure:
                failures.append(failure)
            done.set()

        self.stop.value = 0
        self.heard.clear()
        worker = threading.Thread(target=work)
        try:
            worker.start()
            done.wait()
        except BaseException:
            self.stop.value = 1
            while worker.ident is not None and not done.is_set():
                with contextlib.suppress(KeyboardInterrupt):  # the library may still write to the caller's arrays
                    done.wait()
            raise
        if failures:
            raise failures[0]
        for warning in self.heard:
            if warning.status == _library.OK:
                warnings.warn(str(error_of(warning)), SceneWarning, stacklevel=3)
        if not results[0]:
            raise error_of(problem, [str(error_of(other)) for other in self.heard if other.status != _library.OK])
        return results[0]

    def leave_parent(self) -> None:
        """A forked process has none of the threads of its parent's evaluator and renderer, so it makes its own."""
        if self.process != os.getpid():
            self.process, self.evaluator, self.renderer = os.getpid(), None, None

    def free(self) -> None:
        with self.lock:
            self.leave_parent()
            library().tw_renderer_free(self.renderer)
            library().tw_evaluator_free(self.evaluator)
            library().tw_scene_free(self.scene)
            self.scene = self.evaluator = self.renderer = None


class Scene:
    """A scene that load() made. It never changes, and threads that share one take turns."""

    def __init__(self, handles: _Handles) -> None:
        self._handles = handles
        self._free = weakref.finalize(self, handles.free)
        self._free.atexit = False  # a thread may still be rendering
        frames = library().tw_scene_frames(handles.scene)
        start = math.ceil(frames.start)
        self.frames: range = range(start, max(start, math.floor(frames.end)) + 1)
        self.fps: float = frames.fps
        self.width: int = library().tw_scene_width(handles.scene)
        self.height: int = library().tw_scene_height(handles.scene)

    def close(self) -> None:
        """Frees its memory and threads now, and not when it is collected."""
        self._free()

    def __enter__(self) -> "Scene":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self) -> _Handles:
        if not self._handles.scene:
            raise InputError("the scene is closed")
        self._handles.leave_parent()
        return self._handles

    def _read_json(self, function: Any, *arguments: object) -> Any:
        with self._handles.lock:
            handles = self._open()
            address = handles.call(function, handles.scene, *arguments)
        text = ctypes.string_at(address)
        library().free(address)
        return json.loads(text)

    def info(self) -> dict[str, Any]:
        """What `tweenray info --json` prints: objects, bones, clips, materials, bounds and files."""
        return dict(self._read_json(library().tw_scene_info, _library.INFO_JSON))

    def object_names(self) -> dict[int, str]:
        """The name for each id of the object pass."""
        return {int(number): name for number, name in self._read_json(library().tw_scene_object_names).items()}

    def _go_to(self, frame: float) -> _Handles:
        handles = self._open()
        if not handles.evaluator:
            handles.evaluator = handles.call(library().tw_evaluator_create, handles.scene, byref(handles.engine))
        handles.call(library().tw_evaluate, handles.evaluator, float(frame))
        return handles

    def evaluate(self, frame: float, *, boxes: bool = False, vertices: bool = False,
                 particles: bool = False) -> Evaluation:
        """Where everything is, and the active camera, as `tweenray eval` prints them."""
        pieces: list[bytes] = []

        def write(_: int, text: int, size: int) -> bool:
            pieces.append(ctypes.string_at(text, size))
            return True

        options = _library.JsonOptions(vertices=vertices, particles=particles, more=_library.JSON_BOXES if boxes else 0)
        with self._handles.lock:
            handles = self._go_to(frame)
            handles.call(library().tw_evaluator_write_json, handles.evaluator, byref(options),
                         _library.WriteCallback(write), None)
        evaluation: Evaluation = json.loads(b"".join(pieces))
        return evaluation

    def vertices(self, frame: float, name: str) -> NDArray[numpy.float32]:
        """One mesh's deformed vertices in world space, as [vertex, axis]."""
        with self._handles.lock:
            evaluator = self._go_to(frame).evaluator
            index, node = library().tw_evaluator_find(evaluator, _c_text(name)), _library.Node()
            if not library().tw_evaluator_node(evaluator, index, byref(node)):
                raise InputError(f"the scene has no object {name!r}")
            positions = numpy.empty((node.vertex_count, 3), numpy.float32)
            library().tw_evaluator_vertices(evaluator, index, 0, len(positions), positions.ctypes.data)
        return positions

    def _start_renderer(self) -> _Handles:
        handles = self._open()
        if not handles.renderer:
            handles.renderer = handles.call(library().tw_renderer_create, handles.scene, byref(handles.engine))
        return handles

    @overload
    def render(self, frame: float | None = None, *, linear: Literal[False] = False) -> NDArray[numpy.uint8]: ...

    @overload
    def render(self, frame: float | None = None, *, linear: Literal[True]) -> NDArray[numpy.float32]: ...

    @overload
    def render(self, frame: float | None = None, *, linear: bool) -> NDArray[Any]: ...

    def render(self, frame: float | None = None, *, linear: bool = False) -> NDArray[Any]:
        """RGBA as [row, column, channel]: the bytes of a PNG, or the floats of an EXR. By default the first frame."""
        pixels = numpy.empty((self.height, self.width, 4), numpy.float32 if linear else numpy.uint8)
        options = _library.RenderOptions(format=_library.PIXELS_LINEAR_FLOAT if linear else _library.PIXELS_SRGB8)
        with self._handles.lock:
            handles = self._start_renderer()
            handles.call(library().tw_render, handles.renderer, float(self.frames[0] if frame is None else frame),
                         pixels.ctypes.data, pixels.nbytes, byref(options))
        return pixels

    def render_passes(self, frame: float | None = None) -> Picture:
        """Both forms of the colour and the scene's `render.passes`, all from one render."""
        names: list[str] = []
        with self._handles.lock:
            handles = self._start_renderer()
            while name := library().tw_renderer_channel(handles.renderer, len(names)):
                names.append(name.decode())
            color = numpy.empty((self.height, self.width, 4), numpy.uint8)
            channels = numpy.empty((self.height, self.width, len(names)), numpy.float32)
            options = _library.RenderOptions(channels=channels.ctypes.data, channels_size=channels.nbytes)
            handles.call(library().tw_render, handles.renderer, float(self.frames[0] if frame is None else frame),
                         color.ctypes.data, color.nbytes, byref(options))
        layers: dict[str, list[int]] = {}
        for index, name in enumerate(names):
            layers.setdefault("depth" if name == "Z" else name.rpartition(".")[0], []).append(index)
        linear = numpy.ones(color.shape, numpy.float32)
        colors = len(layers.pop(""))
        linear[..., :colors] = channels[..., :colors]
        return Picture(color, linear, {layer: channels[..., at if len(at) > 1 else at[0]].copy()
                                       for layer, at in layers.items()})

    def save(self, output: StrPath, frames: Iterable[int] | None = None, *, resume: bool = False) -> None:
        """Writes frames or a video, as `tweenray render -o OUTPUT` does. By default the whole range."""
        numbers = [float(frame) for frame in (self.frames if frames is None else frames)]
        if not numbers:
            return
        listed = (ctypes.c_double * len(numbers))(*numbers)
        with self._handles.lock:
            handles = self._open()
            options = _library.SequenceOptions(
                output=_c_text(output), frames=_library.Frames(listed, len(numbers)),
                mode=_library.SEQUENCE_RESUME if resume else _library.SEQUENCE_RENDER,
                engine=ctypes.pointer(handles.engine))
            handles.call(library().tw_render_sequence, handles.scene, byref(options))


def load(source: StrPath | Mapping[str, Any], *, overrides: Mapping[str, object] | None = None,
         folder: StrPath = "", root: StrPath | None = None, strict: bool = False,
         allow_missing_textures: bool = False, threads: int = 0) -> Scene:
    """Loads a JSON scene, a .blend file or an asset by its path, or a scene that is given as a dictionary.

    `overrides` are as for --set: {"render.samples": 8}. A dictionary's files are looked for in `folder`.
    No file outside `root` is read, and `strict` makes every warning an error. 0 `threads` takes all cores.
    """
    handles = _Handles(threads)
    texts = [_c_text(f"{key}={_json(value)}") for key, value in (overrides or {}).items()]
    blender = _library.BlenderOptions(is_cancelled=handles.engine.is_cancelled, user=handles.engine.user)
    options = _library.LoadOptions(
        overrides=(ctypes.c_char_p * len(texts))(*texts), override_count=len(texts), strict=strict,
        root=None if root is None else _c_text(root), allow_missing_textures=allow_missing_textures,
        on_problem=handles.hear, blender=ctypes.pointer(blender))

    def load_into_handles(problem: object) -> bool:
        if isinstance(source, Mapping):
            text = _json(source).encode()
            path = _c_text(os.path.join(folder, "scene.json"))
            handles.scene = library().tw_scene_load_memory(text, len(text), path, byref(options), problem)
        else:
            handles.scene = library().tw_scene_load(_c_text(source), byref(options), problem)
        return bool(handles.scene)

    try:
        handles.call(load_into_handles)
    except BaseException:
        handles.free()
        raise
    return Scene(handles)
