"""The add-on: Tweenray among Blender's render engines."""
import bpy

from . import interface
from .engine import TweenrayEngine

CLASSES = (*interface.CLASSES, TweenrayEngine)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.tweenray = bpy.props.PointerProperty(type=interface.TweenraySettings)
    for panel in interface.panels_of_cycles():
        panel.COMPAT_ENGINES.add(interface.ENGINE)


def unregister() -> None:
    for panel in interface.panels_of_cycles():
        panel.COMPAT_ENGINES.discard(interface.ENGINE)
    del bpy.types.Scene.tweenray
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
