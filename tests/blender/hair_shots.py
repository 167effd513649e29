"""Runs inside Blender, for test_hair.py: exports shots of hair and of skin, and has Cycles render them.

    blender -b --factory-startup -P hair_shots.py -- FOLDER SIDE SAMPLES [NAME ...]
"""
import json
import math
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name) for name in ("src/blender", "tests/shader/blender")]
import exporter  # noqa: E402
from card_graph import Nodes  # noqa: E402

FOLDER, SIDE, SAMPLES, *NAMES = sys.argv[sys.argv.index("--") + 1:]
IS_NEW = bpy.app.version >= (4, 0, 0)


def assign(owner, **settings):
    for name, value in settings.items():
        setattr(owner, name, value)
    return owner


def begin():
    bpy.data.batch_remove(list(bpy.data.objects))
    old = bpy.context.scene
    scene = bpy.context.window.scene = bpy.data.scenes.new("shot")
    bpy.data.scenes.remove(old)
    assign(scene.render, engine="CYCLES", resolution_x=int(SIDE), resolution_y=int(SIDE), dither_intensity=0)
    assign(scene.cycles, samples=int(SAMPLES), use_denoising=False, use_adaptive_sampling=False)
    scene.view_settings.view_transform = "Standard"
    scene.world = assign(bpy.data.worlds.new("world"), color=(0.1, 0.1, 0.1))
    for turn, energy in (((0.9, 0, 0.8), 1.5), ((-1.1, 0, 0.5), 1.5)):
        bpy.ops.object.light_add(type="SUN", rotation=turn)
        assign(bpy.context.object.data, energy=energy, angle=0.5)
    bpy.ops.object.camera_add(location=(0, -3, 0), rotation=(math.pi / 2, 0, 0))
    scene.camera = bpy.context.object
    return scene


def dress(thing, shader):
    material = assign(bpy.data.materials.new("material"), use_nodes=True)
    graph = Nodes(material.node_tree)
    graph.feed(graph.tree.get_output_node("CYCLES").inputs["Surface"], shader(graph))
    thing.data.materials.append(material)
    return thing


def ball(shader, radius=0.9):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=radius, segments=16, ring_count=8)
    return dress(bpy.context.object, shader)


def furry(shader, **settings):
    thing = dress(ball(lambda g: g.node("BsdfDiffuse", Color=(0.1, 0.1, 0.1, 1)), 0.4), shader)
    hair = thing.modifiers.new("hair", "PARTICLE_SYSTEM").particle_system.settings
    assign(hair, **{"type": "HAIR", "count": 600, "hair_length": 0.6, "radius_scale": 0.03, "material": 2,
                    "use_advanced_hair": True, "brownian_factor": 0.1, **settings})
    return thing


def painted(g):
    """Each colour shows something that a strand carries."""
    along = g.node("HairInfo", "Intercept")
    across = g.node("SeparateXYZ", "X", Vector=g.node("TexCoord", "UV"))
    height = g.node("SeparateXYZ", "Z", Vector=g.node("TexCoord", "Generated"))
    return g.node("Emission", Color=g.node("CombineXYZ", X=along, Y=across, Z=height))


def blurred(scene):
    """The shape key moves the hair's roots, and not its object."""
    thing = furry(painted, count=20)
    thing.shape_key_add()
    key = thing.shape_key_add()
    for point in key.data:
        point.co.x += 1.5
    for frame, value in ((0, 0), (2, 1)):
        key.value = value
        key.keyframe_insert("value", frame=frame)
    thing.location.x = -0.75
    scene.render.use_motion_blur = True


def tubes(scene):
    """A curves object. Its strands end in points, since blunt ends are round here and not in Cycles."""
    scene.cycles_curves.shape = "THICK"
    thing = furry(lambda g: g.node("BsdfDiffuse"), count=120)
    bpy.ops.curves.convert_from_particle_system()
    curves = bpy.context.object
    bpy.data.objects.remove(thing)
    radius = curves.data.attributes.get("radius") or curves.data.attributes.new("radius", "FLOAT", "POINT")
    radius.data.foreach_set("value", [0, 0.03, 0.03, 0.03, 0] * len(curves.data.curves))
    dress(curves, lambda g: g.node("BsdfDiffuse", Color=g.node("CombineXYZ", X=g.node("HairInfo", "Random"), Y=0.5)))


def skin(g):
    amount = {"Subsurface_Weight": 0.8, "Subsurface_Scale": 0.3} if IS_NEW else {"Subsurface": 0.3}
    return g.node("BsdfPrincipled", subsurface_method="RANDOM_WALK_SKIN" if IS_NEW else "RANDOM_WALK",
                  Base_Color=(0.8, 0.5, 0.4, 1), Roughness=0.4, Subsurface_Anisotropy=0.5, **amount)


def wax(g):
    return g.node("SubsurfaceScattering", falloff="RANDOM_WALK" if IS_NEW else "RANDOM_WALK_FIXED_RADIUS",
                  Color=(0.9, 0.7, 0.3, 1), Scale=2, Radius=(1, 0.5, 0.2))


def two_lobes(g):
    return g.node("MixShader", _1=g.node("BsdfHair", Color=(1, 0.2, 0.2, 1), Offset=0.2),
                  _2=g.node("BsdfHair", component="Transmission", Color=(0.2, 1, 0.2, 1), RoughnessV=0.4))


SHOTS = {
    "blond": lambda scene: furry(lambda g: g.node("BsdfHairPrincipled", parametrization="MELANIN", Melanin=0.3,
                                                  Random_Color=0.5, Random_Roughness=0.3, Offset=0.1)),
    "dyed": lambda scene: furry(lambda g: g.node("BsdfHairPrincipled", Color=(0.1, 0.3, 0.8, 1), Coat=0.5,
                                                 Radial_Roughness=0.7)),
    "two_lobes": lambda scene: furry(two_lobes),
    "painted": lambda scene: furry(painted, count=60, child_type="SIMPLE", rendered_child_count=3, shape=0.4),
    "blurred": blurred, "tubes": tubes,
    "skin": lambda scene: ball(skin),
    "wax": lambda scene: ball(wax),
}

for name in NAMES or SHOTS:
    shot, folder = begin(), Path(FOLDER, name)
    SHOTS[name](shot)

    def write(export):
        export.write_scene("scene.json", [1])
        (folder / "warnings.json").write_text(json.dumps(export.warnings))

    exporter.run(shot, str(folder), write)
    shot.render.filepath = str(folder / "cycles.png")
    bpy.ops.render.render(write_still=True)
