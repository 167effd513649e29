"""The C library's structs and functions, as its headers declare them."""
import ctypes
import functools
import os
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_float, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._location import LIBRARY

OK, BAD_INPUT, SYSTEM, CANCELLED = 0, 2, 3, 4
PIXELS_SRGB8, PIXELS_LINEAR_FLOAT = 0, 1
SEQUENCE_RENDER, SEQUENCE_RESUME = 0, 1
INFO_JSON = 1
JSON_BOXES = 1


class Problem(ctypes.Structure):
    _fields_ = [("status", c_int), ("line", c_int), ("column", c_int), ("file", c_char * 1024),
                ("message", c_char * 1024)]


ProblemCallback = ctypes.CFUNCTYPE(None, c_void_p, POINTER(Problem))
WriteCallback = ctypes.CFUNCTYPE(c_bool, c_void_p, c_void_p, c_size_t)


class Sized(ctypes.Structure):
    """A struct that starts with its own size. It may leave out the last fields of the header's."""

    def __init__(self, **fields: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **fields)


class BlenderOptions(Sized):
    _fields_ = [("size", c_size_t), ("program", c_char_p), ("scene", c_char_p), ("run_scripts", c_bool),
                ("as_cycles", c_bool), ("arguments", c_void_p), ("argument_count", c_size_t), ("timeout", c_double),
                ("on_demand", c_bool), ("is_cancelled", c_void_p), ("user", c_void_p)]


class LoadOptions(Sized):
    _fields_ = [("size", c_size_t), ("overrides", POINTER(c_char_p)), ("override_count", c_size_t), ("root", c_char_p),
                ("allow_missing_textures", c_bool), ("on_problem", ProblemCallback), ("user", c_void_p),
                ("on_note", c_void_p), ("blender", POINTER(BlenderOptions)), ("strict", c_bool)]


class EngineOptions(Sized):
    _fields_ = [("size", c_size_t), ("threads", c_int), ("isa", c_int), ("checkpoint_folder", c_char_p),
                ("is_cancelled", c_void_p), ("user", c_void_p), ("on_warning", ProblemCallback)]


class JsonOptions(Sized):
    _fields_ = [("size", c_size_t), ("vertices", c_bool), ("particles", c_bool), ("more", c_uint64)]


class RenderOptions(Sized):
    _fields_ = [("size", c_size_t), ("format", c_int), ("row_size", c_size_t), ("x", c_int), ("y", c_int),
                ("width", c_int), ("height", c_int), ("on_progress", c_void_p), ("user", c_void_p),
                ("channels", c_void_p), ("channels_size", c_size_t)]


class Frames(ctypes.Structure):
    _fields_ = [("numbers", POINTER(c_double)), ("count", c_size_t)]


class SequenceOptions(Sized):
    _fields_ = [("size", c_size_t), ("output", c_char_p), ("format", c_int), ("frames", Frames), ("mode", c_int),
                ("dry_run", c_bool), ("video", c_char_p), ("contact_sheet", c_char_p), ("shard", c_int),
                ("shard_count", c_int), ("region", c_int), ("region_count", c_int), ("engine", POINTER(EngineOptions))]


class Node(Sized):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("parent", c_int), ("matrix", c_float * 16),
                ("visible", c_bool), ("is_bone", c_bool), ("tail", c_float * 3), ("has_ik", c_bool),
                ("ik_error", c_float), ("ik_angle_error", c_float), ("vertex_count", c_size_t)]


class FrameRange(ctypes.Structure):
    _fields_ = [("start", c_double), ("end", c_double), ("fps", c_double)]


# Each has its result, and then its arguments. Handles, buffers and structs are all plain pointers.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "tw_version": (c_char_p,),
    "tw_is_flag_set": (c_bool, c_void_p),
    "tw_scene_load": (c_void_p, c_char_p, c_void_p, c_void_p),
    "tw_scene_load_memory": (c_void_p, c_char_p, c_size_t, c_char_p, c_void_p, c_void_p),
    "tw_scene_free": (None, c_void_p),
    "tw_scene_frames": (FrameRange, c_void_p),
    "tw_scene_width": (c_int, c_void_p),
    "tw_scene_height": (c_int, c_void_p),
    "tw_scene_info": (c_void_p, c_void_p, c_int, c_void_p),
    "tw_scene_object_names": (c_void_p, c_void_p, c_void_p),
    "tw_evaluator_create": (c_void_p, c_void_p, c_void_p, c_void_p),
    "tw_evaluator_free": (None, c_void_p),
    "tw_evaluate": (c_bool, c_void_p, c_double, c_void_p),
    "tw_evaluator_find": (c_int, c_void_p, c_char_p),
    "tw_evaluator_node": (c_bool, c_void_p, c_int, c_void_p),
    "tw_evaluator_vertices": (c_size_t, c_void_p, c_int, c_size_t, c_size_t, c_void_p),
    "tw_evaluator_write_json": (c_bool, c_void_p, c_void_p, WriteCallback, c_void_p, c_void_p),
    "tw_renderer_create": (c_void_p, c_void_p, c_void_p, c_void_p),
    "tw_renderer_free": (None, c_void_p),
    "tw_renderer_channel": (c_char_p, c_void_p, c_int),
    "tw_render": (c_bool, c_void_p, c_double, c_void_p, c_size_t, c_void_p, c_void_p),
    "tw_render_sequence": (c_bool, c_void_p, c_void_p, c_void_p),
    "free": (None, c_void_p),
}


@functools.cache
def library() -> ctypes.CDLL:
    """That of $TWEENRAY_LIBRARY, else the one that was installed with this module, else the system's."""
    beside = Path(__file__).resolve().parent / LIBRARY
    path = os.environ.get("TWEENRAY_LIBRARY") or (str(beside) if beside.exists() else beside.name)
    try:
        loaded = ctypes.CDLL(path)
        for name, (result, *arguments) in FUNCTIONS.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise ImportError(f"tweenray cannot use its C library; TWEENRAY_LIBRARY may name it: {error}") from error
    return loaded
