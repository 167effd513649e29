"""Runs inside Blender: `-- SCENE.json RESULT.json` rebuilds a scene of physics.py with Z up, and times it.

The result has the seconds of the whole simulation, and the mean height of the cloth or the boxes at its end.
"""
import json
import math
import sys
import time

import bpy
from mathutils import Euler, Matrix

Z_UP = Matrix.Rotation(math.pi / 2, 4, "X")
THICKNESS = 0.005
FRICTION_PERCENT = 50
VERTEX_MASS = 0.01  # at the default of 0.3, cloth this fine stretches down to the floor


def add_collider():
    thing = bpy.context.object
    thing.modifiers.new("collider", "COLLISION")
    thing.collision.thickness_outer = THICKNESS / 2
    thing.collision.cloth_friction = FRICTION_PERCENT
    return thing


def build_cloth(scene):
    floor, ball, sheet = (scene["objects"][name] for name in ("floor", "ball", "cloth"))
    bpy.ops.mesh.primitive_plane_add(size=floor["mesh"]["size"])
    add_collider()
    bpy.ops.mesh.primitive_uv_sphere_add(radius=ball["mesh"]["radius"], location=(0, 0, ball["translation"][1]))
    moving = add_collider()
    for frame, x in scene["tracks"][0]["keys"]:
        moving.location.x = x
        moving.keyframe_insert("location", frame=frame)
    cells = sheet["mesh"]["segments"]
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=cells, y_subdivisions=cells, size=1,
                                    location=(0, 0, sheet["translation"][1]))
    cloth = bpy.context.object
    modifier = cloth.modifiers.new("cloth", "CLOTH")
    modifier.settings.mass = VERTEX_MASS
    collisions = modifier.collision_settings
    collisions.use_self_collision = True
    collisions.distance_min = collisions.self_distance_min = THICKNESS / 2
    return lambda: [cloth.location.z + vertex.co.z
                    for vertex in cloth.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices]


def build_heap(scene):
    """Bullet multiplies two frictions, so each is the root of ours."""
    things = {}
    for name, ours in scene["objects"].items():
        size = ours["mesh"]["size"]
        if len(things) < 2:
            bpy.ops.mesh.primitive_cube_add(size=1)
            things[name] = bpy.context.object
            things[name].data.transform(Matrix.Diagonal((*(size if name == "floor" else [size] * 3), 1)))
            bpy.ops.rigidbody.object_add(type="PASSIVE" if name == "floor" else "ACTIVE")
            things[name].rigid_body.collision_shape = "BOX"
            things[name].rigid_body.friction = math.sqrt(0.5)
        else:
            things[name] = things["box0"].copy()
            bpy.context.scene.collection.objects.link(things[name])
        turn = Euler(map(math.radians, ours.get("rotation", [0, 0, 0]))).to_matrix().to_4x4()
        things[name].matrix_world = Z_UP @ Matrix.Translation(ours["translation"]) @ turn
    return lambda: [thing.matrix_world.translation.z for name, thing in things.items() if name != "floor"]


def main(source, target):
    with open(source, encoding="utf-8") as file:
        scene = json.load(file)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    heights = (build_cloth if "cloth" in scene["objects"] else build_heap)(scene)
    bpy.context.scene.frame_set(1)
    start = time.perf_counter()
    for frame in range(2, scene["frames"]["end"] + 1):
        bpy.context.scene.frame_set(frame)
    seconds = time.perf_counter() - start
    found = heights()
    with open(target, "w", encoding="utf-8") as file:
        json.dump({"seconds": seconds, "height": sum(found) / len(found)}, file)


main(*sys.argv[sys.argv.index("--") + 1:])
