"""Runs inside Blender, for test_lighting.py: exports shots of lamps, worlds and views, and has Cycles render them.

    blender -b --factory-startup -P lighting_shots.py -- FOLDER
"""
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "src/blender"))
import exporter  # noqa: E402

FOLDER = Path(sys.argv[-1])
PROFILE = ("IESNA:LM-63-2002\nTILT=NONE\n1 1000 1 5 3 1 2 0 0 0\n1 1 20\n0 20 40 90 180\n0 90 180\n"
           "90 60 80 5 0\n90 20 10 5 0\n90 90 30 5 0\n")


def assign(owner, **settings):
    for name, value in settings.items():
        setattr(owner, name, value)
    return owner


def begin():
    bpy.data.batch_remove(list(bpy.data.objects))
    old = bpy.context.scene
    scene = bpy.context.window.scene = bpy.data.scenes.new("shot")
    bpy.data.scenes.remove(old)
    assign(scene.render, engine="CYCLES", resolution_x=24, resolution_y=24, dither_intensity=0)
    assign(scene.cycles, samples=256, use_denoising=False, use_adaptive_sampling=False)
    scene.view_settings.view_transform = "Standard"
    scene.world = assign(bpy.data.worlds.new("world"), color=(0, 0, 0))
    bpy.ops.mesh.primitive_plane_add(size=5)
    bpy.ops.mesh.primitive_cube_add(size=0.6, location=(0.5, 0.3, 0.3))
    bpy.ops.object.camera_add(location=(0, -5, 2.5), rotation=(1.2, 0, 0))
    scene.camera = bpy.context.object
    return scene


def lamp(kind, scale=(1, 1, 1), **settings):
    bpy.ops.object.light_add(type=kind, location=(-0.4, 0, 1.2), rotation=(0.2, -0.3, 0.5))
    bpy.context.object.scale = scale
    return assign(bpy.context.object.data, **settings)


def feed(owner, socket, kind, **settings):
    """Links a new node to the owner's Emission or Background."""
    owner.use_nodes = True
    tree = owner.node_tree
    shader = tree.get_output_node("CYCLES").inputs["Surface"].links[0].from_node
    node = assign(tree.nodes.new(kind), **settings)
    tree.links.new(node.outputs[0], shader.inputs[socket])
    return shader


def profiled(scene):
    text = bpy.data.texts.new("profile")
    text.write(PROFILE)
    feed(lamp("POINT", energy=8, shadow_soft_size=0.05), "Strength", "ShaderNodeTexIES", ies=text)


def physical_sky(scene):
    shader = feed(scene.world, "Color", "ShaderNodeTexSky", sun_elevation=0.3, sun_rotation=2)
    shader.inputs["Strength"].default_value = 0.03


def graded(scene):
    lamp("POINT", energy=400, color=(1, 0.3, 0.1))
    view = assign(scene.view_settings, view_transform="Filmic", look="High Contrast", exposure=-1, gamma=1.2,
                  use_curve_mapping=True)
    view.curve_mapping.curves[3].points.new(0.5, 0.3)
    view.curve_mapping.update()


SHOTS = {
    "bulb": lambda scene: lamp("POINT", energy=60, shadow_soft_size=0.8),
    "spot": lambda scene: lamp("SPOT", (1.4, 0.7, 1), energy=60, spot_size=1.9, spot_blend=0.5),
    "sun": lambda scene: lamp("SUN", energy=2, angle=1.2),
    "soft_box": lambda scene: lamp("AREA", (2, 0.5, 1), energy=8, shape="ELLIPSE", size=1, size_y=2, spread=1.2),
    "profiled": profiled, "physical_sky": physical_sky, "graded": graded,
}

for name, build in SHOTS.items():
    shot = begin()
    build(shot)
    exporter.run(shot, str(FOLDER / name), lambda export: export.write_scene("scene.json", [1]))
    shot.render.filepath = str(FOLDER / name / "cycles.png")
    bpy.ops.render.render(write_still=True)
