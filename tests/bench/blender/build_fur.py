"""Runs inside Blender: saves a shot of a ball of brown particle hair on a floor.

    blender -b -P build_fur.py -- SHOT.blend WIDTH HEIGHT SAMPLES FRAMES
"""
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[2] / "shader/blender"))
from card_graph import Nodes  # noqa: E402


def dress(thing, kind, **settings):
    material = bpy.data.materials.new(kind)
    material.use_nodes = True
    graph = Nodes(material.node_tree)
    graph.feed(graph.tree.get_output_node("CYCLES").inputs["Surface"], graph.node(kind, **settings))
    thing.data.materials.append(material)


def furry_ball(strands):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.5, location=(0, 0, 0.7))
    ball = bpy.context.object
    dress(ball, "BsdfDiffuse", Color=(0.2, 0.1, 0.05, 1))
    dress(ball, "BsdfHairPrincipled", parametrization="MELANIN", Melanin=0.5, Random_Color=0.3)
    hair = ball.modifiers.new("hair", "PARTICLE_SYSTEM").particle_system.settings
    settings = {"type": "HAIR", "count": 1000, "hair_length": 0.25, "material": 2, "radius_scale": 0.002,
                "child_type": "INTERPOLATED", "rendered_child_count": strands // 1000, "clump_factor": 0.4,
                "roughness_1": 0.03, "roughness_endpoint": 0.04}
    for name, value in settings.items():
        setattr(hair, name, value)


def main(path, width, height, samples, frames):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    bpy.ops.mesh.primitive_plane_add(size=30)
    dress(bpy.context.object, "BsdfDiffuse", Color=(0.4, 0.4, 0.4, 1))
    furry_ball(50000 if int(width) > 100 else 2000)
    bpy.ops.object.light_add(type="AREA", location=(-2.5, -2.5, 4), rotation=(0.6, -0.5, 0))
    bpy.context.object.data.energy, bpy.context.object.data.size = 500, 2
    bpy.ops.object.camera_add(location=(0, -4, 1.5), rotation=(1.37, 0, 0))
    scene.camera, scene.world = bpy.context.object, bpy.data.worlds.new("world")
    scene.world.color, scene.frame_end = (0.25, 0.3, 0.4), int(frames)
    render, cycles = scene.render, scene.cycles
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", int(width), int(height)
    render.dither_intensity, render.use_persistent_data, scene.view_settings.view_transform = 0, True, "Standard"
    cycles.samples, cycles.use_denoising, cycles.use_adaptive_sampling = int(samples), False, False
    bpy.ops.wm.save_as_mainfile(filepath=path)


main(*sys.argv[sys.argv.index("--") + 1:])
