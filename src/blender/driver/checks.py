"""Finds what makes a file unfit for this Blender, before anything is exported."""
import os
import sys

import bpy

from . import header


class BadFile(Exception):
    pass


def check_version(subject: str, version: tuple[int, ...] | None) -> None:
    if version and version[:2] > bpy.app.version[:2]:
        raise BadFile(f"{subject} was saved by Blender {version[0]}.{version[1]}, which is newer than Blender "
                      f"{bpy.app.version_string}; name a newer one with --blender or TWEENRAY_BLENDER")


def check_libraries() -> None:
    for library in bpy.data.libraries:
        path = os.path.normpath(bpy.path.abspath(library.filepath))
        if not library.packed_file and os.path.isfile(path):
            check_version(f'the library "{path}"', header.version_of(path))


def check_scene(name: str) -> None:
    if name and name not in bpy.data.scenes:
        names = ", ".join(f"'{scene.name}'" for scene in bpy.data.scenes)
        raise BadFile(f"it has no scene '{name}', only {names}")


def check_opened(scene_name: str) -> None:
    if not bpy.data.filepath:
        raise BadFile("Blender cannot open it")
    check_version("it", tuple(bpy.data.version))
    check_scene(scene_name)
    check_libraries()


def script_warnings() -> list[str]:
    """Blender names only the first that it passed over."""
    if not bpy.app.autoexec_fail:
        return []
    return [f"Python inside the file was not run ({bpy.app.autoexec_fail_message}); if you trust the file, pass -y"]


def runs_text_blocks() -> bool:
    """Such scripts may read anything, so their results cannot be kept."""
    return "--enable-autoexec" in sys.argv and any(text.use_module for text in bpy.data.texts)
