"""Copies the package among the user's add-ons, and enables it."""
import os
import shutil

import addon_utils
import bpy

from . import check_blender, program
from .channel import setting
from .checks import BadFile

NAME = "tweenray"
PROGRAM_FILE = "program.txt"


def copy_package(folder: str) -> None:
    if os.path.lexists(folder):
        if not os.path.isfile(os.path.join(folder, PROGRAM_FILE)):
            raise BadFile(f'"{folder}" holds something else, and is left as it is')
        shutil.rmtree(folder)
    os.makedirs(folder)
    with open(os.path.join(folder, PROGRAM_FILE), "wb") as file:
        file.write(os.fsencode(setting("PROGRAM")))
    shutil.copytree(os.path.dirname(os.path.dirname(__file__)), folder, dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("driver"))


def refuse(error: Exception) -> None:
    raise error


def install() -> None:
    with program.reporting_failure():
        check_blender()
        addons = bpy.utils.user_resource("SCRIPTS", path="addons", create=True)
        if not addons:
            raise OSError("Blender cannot make its folder for add-ons")
        folder = os.path.join(addons, NAME)
        was_loaded = addon_utils.check(NAME)[1]
        copy_package(folder)
        bpy.utils.refresh_script_paths()
        if not was_loaded:
            addon_utils.enable(NAME, default_set=True, handle_error=refuse)
        if bpy.ops.wm.save_userpref() != {"FINISHED"}:
            raise OSError("Blender cannot save its preferences")
        program.send([("done", folder)])
        program.receive()
