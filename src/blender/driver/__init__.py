"""What the program runs in Blender. Blender calls begin() before it opens the file, and serve() after."""
import importlib.util
import os
import sys
import time

import bpy

from . import checks, header, viewport
from .channel import Channel, setting

program = Channel()


def begin() -> None:
    with program.reporting_failure():
        program.send([("started", time.time_ns()), ("executable", os.path.realpath("/proc/self/exe"))])
        checks.check_version("it", header.version_of(setting("FILE")))
        check_blender()
        if not setting("SCRIPTS"):  # they might look at the viewport
            viewport.skip_at_load()


def check_blender() -> None:
    if bpy.app.version < (3, 4):
        program.fail("failure", f"Blender {bpy.app.version_string} is too old; this needs 3.4 or later")
    if not importlib.util.find_spec("numpy"):
        program.fail("failure", f"the Python of this Blender, in {sys.prefix}, lacks NumPy (apt install python3-numpy)")


def serve() -> None:
    with program.reporting_failure():
        checks.check_opened(setting("SCENE"))
        program.send([("opened", "scripted" if checks.runs_text_blocks() else "plain")])
        from .exporting import export_on_request
        export_on_request(program)
