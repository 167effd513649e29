"""Runs inside Blender, and saves the shots of test_blend_verbs.py into the working folder."""
import os

import bpy


def save(name, **options):
    bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath(name), **options)


def glow(name, color):
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value = (0, 0, 0, 1)
    (inputs.get("Emission") or inputs["Emission Color"]).default_value = color
    inputs["Emission Strength"].default_value = 1
    return material


def move(thing, frame, x):
    thing.location.x = x
    thing.keyframe_insert("location", frame=frame)
    for curve in thing.animation_data.action.fcurves:
        for key in curve.keyframe_points:
            key.interpolation = "CONSTANT"


# A glowing square on black, 8 pixels wide, in the top half of the picture. It moves 4 pixels right in each frame.
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.engine, scene.frame_end, scene.view_settings.view_transform = "CYCLES", 4, "Standard"
scene.render.resolution_x, scene.render.resolution_y, scene.render.dither_intensity = 32, 20, 0
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.pixel_filter_type = 2, False, "BOX"
bpy.ops.object.camera_add(location=(0, 0, 5))
scene.camera = bpy.context.object
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 8
bpy.ops.mesh.primitive_plane_add(size=2, location=(0, 1, 0))
tile = bpy.context.object
tile.name = "Red Tile"
tile.data.materials.append(glow("Glow", (1, 0, 0, 1)))
for number in range(1, 5):
    move(tile, number, number - 3)
save("shot.blend", compress=True)

move(tile, 3, 2)
save("edited.blend")
move(tile, 3, 0)

scene.use_nodes = True
nodes = scene.node_tree.nodes
invert = nodes.new("CompositorNodeInvert")
scene.node_tree.links.new(nodes["Render Layers"].outputs["Image"], invert.inputs["Color"])
scene.node_tree.links.new(invert.outputs[0], nodes["Composite"].inputs["Image"])
scene.copy().name = "Other"
bpy.data.scenes["Other"].render.resolution_percentage = 50
script = bpy.data.texts.new("script.py")
script.write("open('script ran', 'w').close()")
script.use_module = True
save("rich.blend")
