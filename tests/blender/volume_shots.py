"""Runs inside Blender, for test_volume_export.py: exports shots of volumes, and has Cycles render them.

    blender -b --factory-startup -P volume_shots.py -- FOLDER
"""
import sys
from pathlib import Path

import bpy

TESTS = Path(__file__).resolve().parents[1]
sys.dont_write_bytecode = True
sys.path[:0] = [str(TESTS.parent / "src/blender"), str(TESTS / "shader/blender")]
import exporter  # noqa: E402
from card_graph import Nodes  # noqa: E402

FOLDER = Path(sys.argv[-1])
FRAME = 8


def assign(owner, **settings):
    for name, value in settings.items():
        setattr(owner, name, value)
    return owner


def begin():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = assign(bpy.context.scene, world=assign(bpy.data.worlds.new("world"), color=(0.25, 0.3, 0.4)))
    assign(scene.render, engine="CYCLES", resolution_x=24, resolution_y=24, dither_intensity=0)
    assign(scene.cycles, samples=64, use_denoising=False, use_adaptive_sampling=False, volume_bounces=1,
           volume_step_rate=0.25)
    scene.view_settings.view_transform = "Standard"
    bpy.ops.object.light_add(type="SPOT", location=(-1, -1, 3), rotation=(0.3, -0.3, 0))
    bpy.context.object.data.energy = 300
    bpy.ops.object.camera_add(location=(0, -4, 0.3), rotation=(1.5, 0, 0))
    scene.camera = bpy.context.object
    return scene


def fill(owner, shader):
    """Leaves a material no surface."""
    owner.use_nodes = True
    tree = owner.node_tree
    if isinstance(owner, bpy.types.Material):
        tree.links.clear()
    tree.links.new(shader(Nodes(tree)), tree.get_output_node("CYCLES").inputs["Volume"])
    return owner


def dress(shader):
    bpy.context.object.data.materials.append(fill(bpy.data.materials.new("volume"), shader))


def nodes(scene):
    """It avoids the two biases of Cycles that docs/volumes.md names."""
    bpy.ops.mesh.primitive_torus_add(minor_radius=0.45, major_radius=0.7, rotation=(1, 0.4, 0))
    dress(lambda g: g.node(
        "AddShader", _0=g.node("VolumeAbsorption", Color=(0.9, 0.5, 0.2, 1)),
        _1=g.node("VolumePrincipled", Density=0.7, Blackbody_Intensity=1,
                  Temperature=1500, Absorption_Color=(0.1, 0.5, 0.9, 1))))
    fill(scene.world, lambda g: g.node("VolumeScatter", Density=0.05))


def grid_file(scene):
    bpy.ops.object.volume_add(rotation=(1, 0.3, 0.5))
    bpy.context.object.data.filepath = str(TESTS / "render/files/ramp.vdb")
    bpy.context.object.scale = 0.7, 0.7, 0.7


def made_grid(scene):
    bpy.ops.mesh.primitive_cone_add()
    cone = assign(bpy.context.object, hide_render=True)
    bpy.ops.object.volume_add()
    assign(bpy.context.object.modifiers.new("fog", "MESH_TO_VOLUME"), object=cone, density=8, voxel_amount=32)
    dress(lambda g: g.node("VolumeScatter", Density=g.node("VolumeInfo", "Density")))


def fire(scene):
    bpy.ops.mesh.primitive_ico_sphere_add(radius=0.4, location=(0.2, 0, -0.5))
    source = assign(bpy.context.object, hide_render=False, visible_camera=False)
    flow = assign(source.modifiers.new("flow", "FLUID"), fluid_type="FLOW").flow_settings
    assign(flow, flow_type="BOTH", flow_behavior="INFLOW")
    bpy.ops.mesh.primitive_cube_add(rotation=(0, 0, 0.4))
    domain = assign(bpy.context.object.modifiers.new("domain", "FLUID"), fluid_type="DOMAIN").domain_settings
    assign(domain, resolution_max=16, cache_directory=str(FOLDER / "cache"), cache_type="ALL", cache_frame_end=FRAME)
    dress(lambda g: g.node("VolumePrincipled", Density=4, Blackbody_Intensity=1, Temperature=600))
    bpy.ops.fluid.bake_all()


def leaky(scene):
    bpy.ops.mesh.primitive_cone_add(end_fill_type="NOTHING")
    dress(lambda g: g.node("VolumeScatter"))


def write(export, folder):
    export.write_scene("scene.json", [FRAME])
    (folder / "warnings.txt").write_text("\n".join(export.warnings))


# Debian's Blender 4.3 crashes as soon as it has a fluid.
for build in (nodes, grid_file, made_grid, leaky, *([fire] if bpy.app.version < (4, 0, 0) else [])):
    shot, place = begin(), FOLDER / build.__name__
    build(shot)
    shot.frame_set(FRAME)
    exporter.run(shot, str(place), lambda export: write(export, place))
    shot.render.filepath = str(place / "cycles.png")
    if build is not leaky:
        bpy.ops.render.render(write_still=True)
