"""Runs inside Blender: saves a shot of a cloud of noise over a plain, in the sun.

    blender -b -P build_cloud.py -- SHOT.blend WIDTH HEIGHT SAMPLES FRAMES
"""
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[2] / "shader/blender"))
from card_graph import Nodes  # noqa: E402


def cloud():
    """Noise eats into a ball that fills the cube."""
    material = bpy.data.materials.new("cloud")
    material.use_nodes = True
    tree = material.node_tree
    tree.links.clear()
    g = Nodes(tree)
    place = g.node("TexCoord", "Object")
    reach = g.node("Math", operation="MULTIPLY_ADD", _0=g.node("TexNoise", Vector=place, Scale=2.5, Detail=4), _1=1.2,
                   _2=g.node("VectorMath", "Value", operation="LENGTH", _0=place))
    density = g.node("MapRange", _0=reach, _1=1.4, _2=1.15, _3=0, _4=6)
    shader = g.node("VolumePrincipled", Color=(0.98, 0.98, 0.98, 1), Density=density, Anisotropy=0.4)
    tree.links.new(shader, tree.get_output_node("CYCLES").inputs["Volume"])
    return material


def main(path, width, height, samples, frames):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    bpy.ops.mesh.primitive_plane_add(size=60)
    bpy.ops.mesh.primitive_cube_add(location=(0, 0, 1.4))
    bpy.context.object.scale = 2.2, 1.5, 1.2
    bpy.context.object.data.materials.append(cloud())
    bpy.ops.object.light_add(type="SUN", rotation=(0.7, -0.7, 0))
    bpy.context.object.data.energy = 2.5
    bpy.ops.object.camera_add(location=(0, -7, 1.6), rotation=(1.5, 0, 0))
    scene.camera, scene.world = bpy.context.object, bpy.data.worlds.new("world")
    scene.world.color, scene.frame_end = (0.1, 0.18, 0.35), int(frames)
    render, cycles = scene.render, scene.cycles
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", int(width), int(height)
    render.dither_intensity, render.use_persistent_data, scene.view_settings.view_transform = 0, True, "Standard"
    cycles.samples, cycles.volume_bounces, cycles.use_denoising, cycles.use_adaptive_sampling = int(samples), 8, False, False
    bpy.ops.wm.save_as_mainfile(filepath=path)


main(*sys.argv[sys.argv.index("--") + 1:])
