"""Runs inside Blender: a sheet of balls, each of which shows one shader with one set of inputs, saved and rendered.

    blender -b --factory-startup -P balls.py -- FOLDER SAMPLES [PREFIX ...]

Glowing panels light them from the front and from behind. FOLDER/balls.json lists the balls in reading order.
"""
import itertools
import json
import math
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from card_graph import Nodes, choices, has  # noqa: E402

COLUMNS, PIXELS, SPACING = 16, 16, 2.2
IS_NEW = bpy.app.version >= (4, 0)
RUST, MINT = (0.8, 0.3, 0.1, 1), (0.5, 0.9, 0.7, 1)
COAT, SHEEN, GLASS = ("Coat_Weight", "Sheen_Weight", "Transmission_Weight") if IS_NEW else (
    "Clearcoat", "Sheen", "Transmission")


def sweep(kind, fixed, **lists):
    """A ball for each combination. A value may be a function of the graph."""
    for values in itertools.product(*lists.values()):
        settings = {**fixed, **dict(zip(lists, values))}
        name = " ".join([kind, *(f"{key}={getattr(value, '__name__', value)}" for key, value in settings.items()
                                 if not key.endswith("Color"))])
        yield name, lambda g, settings=settings: g.node(
            kind, **{key: value(g) if callable(value) else value for key, value in settings.items()})


def tilted(g):
    return g.node("VectorMath", operation="ADD", _0=g.node("NewGeometry", "Normal"), _1=(0.5, 0.2, 0))


def bent(g):
    return g.node("VectorMath", operation="NORMALIZE", _0=tilted(g))


def principled():
    kind, both, rust = "BsdfPrincipled", ("GGX", "MULTI_GGX"), {"Base_Color": RUST}
    yield from sweep(kind, rust, distribution=both, Metallic=(0, 0.5, 1), Roughness=(0, 0.3, 0.6, 1))
    yield from sweep(kind, {"Base_Color": MINT, GLASS: 1}, distribution=both, IOR=(1.1, 1.5, 2.4),
                     Roughness=(0, 0.4, 0.9))
    yield from sweep(kind, {**rust, "Metallic": 1, "Roughness": 0.4}, Anisotropic=(0.5, 1),
                     Anisotropic_Rotation=(0, 0.15))
    yield from sweep(kind, {**rust, "Alpha": 0.4, "Emission_Strength": 0.5,
                            "Emission_Color" if IS_NEW else "Emission": MINT}, **{COAT: (0, 1)})
    yield from sweep(kind, {**rust, "Normal": bent}, Metallic=(0, 1), Roughness=(0.1, 0.6))
    dark = {"Base_Color": (0.1, 0.03, 0.01, 1)}
    if IS_NEW:
        yield from sweep(kind, dark, Specular_IOR_Level=(0, 0.2, 1), IOR=(0.7, 1.5, 4), Roughness=(0.2, 0.8))
        yield from sweep(kind, {**rust, "Specular_Tint": MINT}, Metallic=(0, 1), Roughness=(0.1, 0.7))
        yield from sweep(kind, {**rust, COAT: 0.8, "Coat_Tint": MINT}, Coat_IOR=(1.2, 2), Coat_Roughness=(0, 0.5))
        yield from sweep(kind, {**dark, SHEEN: 1, "Sheen_Tint": MINT}, Sheen_Roughness=(0.05, 0.2, 0.5, 1))
        yield from sweep(kind, rust, Diffuse_Roughness=(0.5, 1))
    else:
        yield from sweep(kind, dark, Specular=(0, 1, 4), Specular_Tint=(0, 1), Roughness=(0.2, 0.8))
        yield from sweep(kind, {**dark, COAT: 3}, Clearcoat_Roughness=(0, 0.03, 0.3, 1))
        yield from sweep(kind, {**dark, SHEEN: 2}, Sheen_Tint=(0, 1))
        yield from sweep(kind, {"Base_Color": MINT, GLASS: 0.7, "Specular_Tint": 0.5}, Transmission_Roughness=(0, 0.6))


def simple():
    yield from sweep("BsdfDiffuse", {"Color": RUST}, Roughness=(0, 0.4, 1))
    yield from sweep("BsdfDiffuse", {"Color": RUST}, Normal=(bent,))
    yield from sweep("BsdfTranslucent", {}, Color=(MINT,))
    yield from sweep("BsdfTransparent", {}, Color=(MINT,))
    yield "Holdout", lambda g: g.node("Holdout")
    glossy = "BsdfAnisotropic"
    yield from sweep(glossy, {"Color": RUST, "Anisotropy": 0}, distribution=choices(glossy, "distribution"),
                     Roughness=(0, 0.3, 0.8))
    yield from sweep(glossy, {"Color": RUST, "Roughness": 0.4, "Rotation": 0.1},
                     distribution=choices(glossy, "distribution"), Anisotropy=(-0.6, 0.6))
    for kind in "BsdfGlass", "BsdfRefraction":
        yield from sweep(kind, {"Color": MINT}, distribution=choices(kind, "distribution"), Roughness=(0, 0.3, 0.8))
        yield from sweep(kind, {"Color": MINT, "Roughness": 0.2}, IOR=(0.7, 1, 3))
    if IS_NEW:
        yield from sweep("BsdfSheen", {"Color": MINT}, distribution=choices("BsdfSheen", "distribution"),
                         Roughness=(0.1, 0.4, 1))
    else:
        yield from sweep("BsdfVelvet", {"Color": MINT}, Sigma=(0.1, 0.4, 1))
    if has("BsdfMetallic"):
        yield from sweep("BsdfMetallic", {}, fresnel_type=choices("BsdfMetallic", "fresnel_type"), Roughness=(0.1, 0.6))


def many(g):
    """More lobes than the renderer has places for."""
    total = g.node("BsdfTransparent", Color=(0.1, 0.1, 0.2, 1))
    for i in range(9):
        color = (0.01 * i, 0.04, 0.08 - 0.01 * i, 1)
        total = g.node("AddShader", _0=total, _1=g.node("BsdfGlass", Color=color, Roughness=0.2 + i / 15))
        total = g.node("AddShader", _0=total, _1=g.node("BsdfDiffuse", Color=color, Roughness=i / 9))
    return total


def mixes():
    yield "Mix many", many
    yield "Mix fresnel", lambda g: g.node(
        "MixShader", _0=g.node("Fresnel", IOR=2), _1=g.node("BsdfDiffuse", Color=RUST),
        _2=g.node("BsdfAnisotropic", Roughness=0.2, Anisotropy=0))
    yield "Mix glowing veil", lambda g: g.node("AddShader", _0=g.node("Emission", Color=RUST, Strength=0.2),
                                               _1=g.node("BsdfTransparent", Color=MINT))
    for output in "Is Camera Ray", "Is Shadow Ray", "Is Transmission Ray", "Ray Depth", "Transparent Depth":
        yield f"Mix {output}", lambda g, output=output: g.node(
            "MixShader", _0=g.node("LightPath", output), _1=g.node("BsdfGlass", Color=MINT),
            _2=g.node("BsdfTransparent", Color=RUST))


def add_object(name, mesh, build, place):
    thing = bpy.data.objects.new(name, mesh.copy())
    bpy.context.scene.collection.objects.link(thing)
    thing.location = place
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    graph = Nodes(material.node_tree)
    graph.feed(graph.tree.get_output_node("CYCLES").inputs["Surface"], build(graph))
    thing.data.materials.append(material)
    return thing


def template(kind, **settings):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**settings)
    mesh = bpy.context.object.data
    mesh.polygons.foreach_set("use_smooth", [kind != "plane"] * len(mesh.polygons))
    bpy.data.objects.remove(bpy.context.object)
    return mesh


def add_panels():
    """They are so far away that all balls get the same light."""
    for place, size, strength in ((-300, 400, 500), 250, 5), ((600, -100, 200), 500, 1), ((200, 200, -600), 700, 1):
        panel = add_object("panel", template("plane", size=size), lambda g: g.node("Emission", Strength=strength),
                           place)
        panel.rotation_euler = panel.location.to_track_quat("Z", "Y").to_euler()


def set_up(scene, rows, samples):
    scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location = SPACING * (COLUMNS - 1) / 2, SPACING * (1 - rows) / 2, 10
    lens, render, cycles = scene.camera.data, scene.render, scene.cycles
    lens.type, lens.sensor_fit, lens.ortho_scale = "ORTHO", "HORIZONTAL", SPACING * COLUMNS
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", COLUMNS * PIXELS, rows * PIXELS
    render.image_settings.file_format, render.image_settings.color_mode = "OPEN_EXR", "RGB"
    cycles.samples, cycles.pixel_filter_type, cycles.sample_clamp_indirect = samples, "BOX", 0
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    scene.view_settings.view_transform = "Standard"


def main(folder, samples, *prefixes):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    balls = [ball for ball in (*principled(), *simple(), *mixes()) if ball[0].startswith(prefixes or "")]
    mesh = template("uv_sphere", segments=32, ring_count=16)
    for index, (name, build) in enumerate(balls):
        row, column = divmod(index, COLUMNS)
        add_object(str(index), mesh, build, (SPACING * column, -SPACING * row, 0)).rotation_euler = 1, 0.3, 0
    add_panels()
    set_up(scene, math.ceil(len(balls) / COLUMNS), int(samples))
    Path(folder, "balls.json").write_text(json.dumps(
        {"names": [name for name, _ in balls], "columns": COLUMNS, "pixels": PIXELS, "version": bpy.app.version[0]}))
    bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/balls.blend")
    scene.render.filepath = f"{folder}/cycles.exr"
    bpy.ops.render.render(write_still=True)


main(*sys.argv[sys.argv.index("--") + 1:])
