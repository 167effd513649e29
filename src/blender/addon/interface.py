"""The add-on's own settings, and the panels that it shares with Cycles."""
import os
import shutil
from pathlib import Path
from typing import Any

import bpy

ENGINE = "TWEENRAY"
ADDON = __name__.rsplit(".", 2)[0]


class TweenrayPreferences(bpy.types.AddonPreferences):  # type: ignore[misc]
    bl_idname = ADDON
    __annotations__ = {"program": bpy.props.StringProperty(
        name="Program", subtype="FILE_PATH", description="The tweenray program, if not the one that installed this")}

    def draw(self, context: Any) -> None:
        self.layout.prop(self, "program")


class TweenraySettings(bpy.types.PropertyGroup):  # type: ignore[misc]
    __annotations__ = {"strict": bpy.props.BoolProperty(
        name="Strict", description="Fail if anything would not render as in Cycles", options=set())}


class TWEENRAY_PT_render(bpy.types.Panel):  # type: ignore[misc]
    bl_label = "Tweenray"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.engine == ENGINE)

    def draw(self, context: Any) -> None:
        self.layout.use_property_split = True
        self.layout.prop(context.scene.tweenray, "strict")


CLASSES = (TweenrayPreferences, TweenraySettings, TWEENRAY_PT_render)


def panels_of_cycles() -> list[Any]:
    """We render from Cycles' settings, so its panels are ours."""
    return [panel for panel in bpy.types.Panel.__subclasses__() if "CYCLES" in getattr(panel, "COMPAT_ENGINES", ())]


def find_program() -> str | None:
    """The one in the preferences, or else the one that installed the add-on, or else the one on the PATH."""
    addon = bpy.context.preferences.addons.get(ADDON)
    if addon and addon.preferences and addon.preferences.program:
        return shutil.which(str(bpy.path.abspath(addon.preferences.program)))
    note = Path(__file__).parent.parent / "program.txt"
    return (shutil.which(os.fsdecode(note.read_bytes())) if note.is_file() else None) or shutil.which("tweenray")
