"""Runs inside Blender: a sheet of cards, each of which shows one node in one mode, saved and rendered by Cycles.

    blender -b --factory-startup -P cards.py -- FOLDER flat|solid [PREFIX ...]

On a flat card the coordinates are snapped to the pixels, so one sample gives each pixel's value exactly. A solid card
is a small mesh, for the nodes that read the surface. FOLDER/cards.json lists the cards in reading order.
"""
import json
import math
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from card_graph import CardGraph  # noqa: E402
from flat_cards import flat_cards  # noqa: E402
from solid_cards import solid_cards, solid_mesh  # noqa: E402

COLUMNS = {"flat": 24, "solid": 10}
PIXELS = {"flat": 8, "solid": 32}
SAMPLES = {"flat": 1, "solid": 16}


def square():
    mesh = bpy.data.meshes.new("square")
    mesh.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
    return mesh


def add_card(name, build, mesh, place, is_flat):
    """It emits 2 plus a quarter of the value, since negative light would be lost."""
    thing = bpy.data.objects.new(name, mesh.copy())
    bpy.context.scene.collection.objects.link(thing)
    thing.location = place
    if not is_flat:
        thing.rotation_euler, thing.scale = (-0.9, 0.3, 0.4), (0.7, 0.6, 0.8)
    graph = CardGraph(bpy.data.materials.new(name), thing)
    graph.material.cycles.sample_as_light = False
    if hasattr(graph.material.cycles, "emission_sampling"):
        graph.material.cycles.emission_sampling = "NONE"
    light = graph.node("VectorMath", operation="MULTIPLY_ADD", _0=build(graph), _1=(0.25,) * 3, _2=(2, 2, 2))
    graph.feed(graph.output.inputs["Surface"], graph.node("Emission", Color=light))
    thing.data.materials.append(graph.material)


def set_up(scene, sheet, rows):
    columns = COLUMNS[sheet]
    scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location, lens = (columns - 1, 1 - rows, 40), scene.camera.data
    lens.type, lens.sensor_fit = "ORTHO" if sheet == "flat" else "PERSP", "HORIZONTAL"
    lens.ortho_scale, lens.lens = 2 * columns, 36 * 40 / (2 * columns)
    render, cycles = scene.render, scene.cycles
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", columns * PIXELS[sheet], rows * PIXELS[sheet]
    render.image_settings.file_format, render.image_settings.color_depth = "OPEN_EXR", "32"
    render.image_settings.color_mode, render.dither_intensity = "RGB", 0
    cycles.samples, cycles.max_bounces, cycles.pixel_filter_type = SAMPLES[sheet], 0, "BOX"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    scene.view_settings.view_transform = "Standard"
    scene.world = bpy.data.worlds.new("world")
    scene.world.color = 2, 2, 2


def main(folder, sheet, *prefixes):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    is_flat = sheet == "flat"
    cards = [card for card in (flat_cards(Path(folder)) if is_flat else solid_cards(Path(folder)))
             if card[0].startswith(prefixes or "")]
    mesh = square() if is_flat else solid_mesh()
    for index, (name, build) in enumerate(cards):
        row, column = divmod(index, COLUMNS[sheet])
        add_card(name, build, mesh, (2 * column, -2 * row, 0), is_flat)
    set_up(scene, sheet, math.ceil(len(cards) / COLUMNS[sheet]))
    Path(folder, "cards.json").write_text(json.dumps(
        {"names": [name for name, _ in cards], "columns": COLUMNS[sheet], "pixels": PIXELS[sheet]}))
    bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/cards.blend")
    scene.render.filepath = f"{folder}/cycles.exr"
    bpy.ops.render.render(write_still=True)


main(*sys.argv[sys.argv.index("--") + 1:])
