"""All that runs inside Blender. The program carries these files, and installs them as Blender's add-on."""

bl_info = {
    "name": "Tweenray",
    "description": "Renders with Tweenray in place of Cycles",
    "blender": (3, 4, 0),
    "location": "Properties > Render > Render Engine",
    "category": "Render",
}


def register() -> None:
    from . import addon
    addon.register()


def unregister() -> None:
    from . import addon
    addon.unregister()
