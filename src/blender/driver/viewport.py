"""Blender evaluates a file for the viewport as it opens it, though only simulations need that here. With
subdivision it often takes longer than the whole export, so this switches the viewport's modifiers off first."""
from typing import Any

import bpy

PHYSICS = {"CLOTH", "SOFT_BODY", "FLUID", "DYNAMIC_PAINT", "PARTICLE_SYSTEM", "COLLISION"}
STEPPED_NODES = {"GeometryNodeSimulationOutput", "GeometryNodeBake"}


def simulates() -> bool:
    return (any(scene.rigidbody_world for scene in bpy.data.scenes)
            or any(modifier.type in PHYSICS for thing in bpy.data.objects for modifier in thing.modifiers)
            or any(node.bl_idname in STEPPED_NODES for group in bpy.data.node_groups for node in group.nodes))


def drivers_watch_viewport() -> bool:
    """Rigs often tie a modifier's switch for the render to its switch for the viewport."""
    blocks = (block for kind in (bpy.data.objects, bpy.data.shape_keys, bpy.data.node_groups) for block in kind)
    curves = (curve for block in blocks if block.animation_data for curve in block.animation_data.drivers)
    return any("show_viewport" in target.data_path
               for curve in curves for variable in curve.driver.variables for target in variable.targets)


def switch_modifiers_off(*_: Any) -> None:
    if not simulates() and not drivers_watch_viewport():
        for thing in bpy.data.objects:
            for modifier in thing.modifiers:
                modifier.show_viewport = False


def skip_at_load() -> None:
    bpy.app.handlers.load_post.append(bpy.app.handlers.persistent(switch_modifiers_off))
