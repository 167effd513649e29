"""Runs inside Blender: saves a shot whose every surface has a heavy procedural material with a bump.

    blender -b -P build_procedural.py -- SHOT.blend WIDTH HEIGHT SAMPLES FRAMES
"""
import math
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[2] / "shader/blender"))
from card_graph import Nodes  # noqa: E402


def ramp(g, value, *stops):
    color = g.node("ValToRGB", Fac=value)
    elements = color.node.color_ramp.elements
    for index, (position, rgb) in enumerate(stops):
        stop = elements[index] if index < 2 else elements.new(position)
        stop.position, stop.color = position, (*rgb, 1)
    return color


def wood(g, place):
    log = g.node("Mapping", Vector=place, Scale=(0.15, 1, 1))
    grain = g.node("TexWave", "Fac", wave_type="RINGS", Vector=log, Scale=2.5, Distortion=8, Detail=4)
    pores = g.node("TexNoise", Vector=log, Scale=40, Detail=5, Roughness=0.7)
    color = g.node("MixRGB", blend_type="MULTIPLY", Fac=0.6, Color2=pores,
                   Color1=ramp(g, grain, (0, (0.6, 0.33, 0.13)), (1, (0.2, 0.08, 0.03))))
    return {"Base_Color": color, "Roughness": g.node("MapRange", Value=grain, To_Min=0.35, To_Max=0.6)}, pores


def stone(g, place):
    bent = g.node("MixRGB", Fac=0.2, Color1=place, Color2=g.node("TexNoise", "Color", Vector=place, Scale=1.5, Detail=3))
    cracks = g.node("TexVoronoi", feature="DISTANCE_TO_EDGE", Vector=bent, Scale=2)
    grit = g.node("TexNoise", Vector=place, Scale=12, Detail=6, Roughness=0.65)
    height = g.node("Math", operation="MULTIPLY", _0=g.node("MapRange", Value=cracks, From_Max=0.08), _1=grit)
    color = g.node("MixRGB", blend_type="OVERLAY", Fac=0.15, Color2=g.node("TexVoronoi", "Color", Vector=bent, Scale=2),
                   Color1=ramp(g, height, (0, (0.05, 0.04, 0.03)), (0.7, (0.6, 0.55, 0.48))))
    return {"Base_Color": color, "Roughness": 0.8}, height


def marble(g, place):
    veins = g.node("TexNoise", Vector=place, Scale=1.6, Detail=8, Roughness=0.6, Distortion=1.5)
    color = ramp(g, veins, (0.42, (0.85, 0.84, 0.8)), (0.5, (0.1, 0.12, 0.15)), (0.56, (0.8, 0.8, 0.78)))
    return {"Base_Color": color, "Roughness": 0.15}, g.node("TexNoise", Vector=place, Scale=3, Detail=2)


def worn_metal(g, place):
    rust = g.node("MapRange", Value=g.node("TexNoise", Vector=place, Scale=3, Detail=8, Roughness=0.7),
                  From_Min=0.48, From_Max=0.56)
    dents = g.node("TexVoronoi", Vector=place, Scale=9)
    color = g.node("MixRGB", Fac=rust, Color1=(0.8, 0.8, 0.82, 1), Color2=ramp(
        g, g.node("TexNoise", Vector=place, Scale=25, Detail=4), (0.3, (0.1, 0.03, 0.01)), (0.7, (0.45, 0.17, 0.05))))
    return {"Base_Color": color, "Metallic": g.node("Invert", Color=rust),
            "Roughness": g.node("MapRange", Value=rust, To_Min=0.3, To_Max=0.9)}, g.node("Math", _0=dents, _1=rust)


def add(shape, recipe, **settings):
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(**settings)
    mesh = bpy.context.object.data
    mesh.polygons.foreach_set("use_smooth", [shape != "plane"] * len(mesh.polygons))
    if recipe.__name__ not in bpy.data.materials:
        material = bpy.data.materials.new(recipe.__name__)
        material.use_nodes = True
        g = Nodes(material.node_tree)
        inputs, height = recipe(g, g.node("TexCoord", "Object"))
        surface = g.node("BsdfPrincipled", **inputs, Normal=g.node("Bump", Height=height, Distance=0.01))
        g.feed(g.tree.get_output_node("CYCLES").inputs["Surface"], surface)
    mesh.materials.append(bpy.data.materials[recipe.__name__])


def main(path, width, height, samples, frames):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    add("plane", wood, size=16)
    add("plane", stone, size=16, location=(0, 3, 0), rotation=(math.pi / 2, 0, 0))
    for index, recipe in enumerate((marble, worn_metal, stone, worn_metal, marble)):
        add("uv_sphere", recipe, segments=64, ring_count=32, radius=0.7, location=(1.3 * index - 2.6, index % 2, 0.7))
    bpy.ops.object.light_add(type="AREA", location=(-3, -3, 5), rotation=(0.6, -0.5, 0))
    bpy.context.object.data.energy, bpy.context.object.data.size = 700, 2
    bpy.ops.object.camera_add(location=(0, -8, 3), rotation=(1.3, 0, 0))
    scene.camera, scene.world = bpy.context.object, bpy.data.worlds.new("world")
    scene.world.color, scene.frame_end = (0.25, 0.3, 0.4), int(frames)
    render, cycles = scene.render, scene.cycles
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", int(width), int(height)
    render.dither_intensity, render.use_persistent_data, scene.view_settings.view_transform = 0, True, "Standard"
    cycles.samples, cycles.max_bounces, cycles.use_denoising, cycles.use_adaptive_sampling = int(samples), 4, False, False
    bpy.ops.wm.save_as_mainfile(filepath=path)


main(*sys.argv[sys.argv.index("--") + 1:])
