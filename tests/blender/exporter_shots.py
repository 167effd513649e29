"""Runs inside Blender, for test_exporter.py: builds small shots, exports them, and notes what Blender says of them.

    blender -b --factory-startup -P exporter_shots.py -- FOLDER
"""
import json
import math
import sys
from pathlib import Path

import bpy
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Matrix

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "src/blender"))
import exporter  # noqa: E402

FOLDER = Path(sys.argv[-1])
FACTS = {}


def begin():
    for kind in (bpy.data.objects, bpy.data.materials, bpy.data.images, bpy.data.collections):
        bpy.data.batch_remove(list(kind))
    old = bpy.context.scene
    scene = bpy.context.window.scene = bpy.data.scenes.new("shot")
    bpy.data.scenes.remove(old)
    scene.render.engine, scene.view_settings.view_transform, scene.render.dither_intensity = "CYCLES", "Standard", 0
    scene.render.resolution_x, scene.render.resolution_y, scene.frame_end = 48, 32, 4
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.use_adaptive_sampling = 4, False, False
    scene.world = bpy.data.worlds.new("world")
    scene.camera = camera((0, -6, 0))
    return scene


def camera(location):
    bpy.ops.object.camera_add(location=location, rotation=(math.pi / 2, 0, 0))
    return bpy.context.object


def add(kind, name=None, **settings):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**settings)
    bpy.context.object.name = name or kind
    return bpy.context.object


def key(owner, path, *keys):
    for frame, value in keys:
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def glow(thing, kind=None, output=0, **settings):
    """Makes it emit white, or what a node gives."""
    material = bpy.data.materials.new(thing.name)
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    emission = nodes.new("ShaderNodeEmission")
    links.new(emission.outputs[0], material.node_tree.get_output_node("CYCLES").inputs[0])
    if kind:
        node = nodes.new("ShaderNode" + kind)
        for name, value in settings.items():
            setattr(node, name, value)
        links.new(node.outputs[output], emission.inputs[0])
    thing.data.materials.append(material)
    return emission


def export(name, frames=(1,), **facts):
    def work(session):
        for frame in frames:
            session.write_scene("scene.json", [frame])
        files = session.write_scene("scene.json", frames)
        facts.update(files=files, warnings=session.warnings, notes=session.notes, read=session.files_read)
    try:
        exporter.run(bpy.context.scene, str(FOLDER / name), work)
    except exporter.ExportError as error:
        facts["error"] = str(error)
    FACTS[name] = facts


def render_with_cycles(name):
    scene = bpy.context.scene
    scene.render.filepath = str(FOLDER / name / "cycles.png")
    bpy.ops.render.render(write_still=True)


def busy():
    """All that can change from frame to frame, with motion blur."""
    scene = begin()
    scene.render.use_motion_blur = True
    key(glow(add("plane", "floor", size=9, location=(0, 0, -1))).inputs[1], "default_value", (2, 0.2), (4, 1))
    key(add("cube", "spinner", size=0.6), "rotation_euler", (2, (0.3, 0, 0)), (3, (0.3, 0, 2)))
    key(add("monkey", "bender", size=1, location=(1, 0, 0)).modifiers.new("", "SIMPLE_DEFORM"), "angle", (1, 0), (4, 2))
    add("ico_sphere", "builder", radius=0.5, location=(-1, 0, 0)).modifiers.new("", "BUILD").frame_duration = 4
    key(add("cone", "latecomer", location=(0, 2, 0)), "hide_render", (1, True), (3, False))
    cloud = add("plane", "cloud", size=1, location=(0, 0, 1))
    drops = cloud.modifiers.new("", "PARTICLE_SYSTEM").particle_system.settings
    drops.count, drops.frame_end, drops.render_type = 20, 4, "OBJECT"
    drops.instance_object = add("cube", "drop", location=(0, 0, -9))
    add("grid", "flag", x_subdivisions=3, y_subdivisions=3, size=1, rotation=(1, 0, 0)).modifiers.new("", "CLOTH")
    add("cube", "brick", size=0.3, location=(2, 0, 1))
    bpy.ops.rigidbody.object_add()
    bpy.ops.object.light_add(location=(1, -2, 2))
    key(bpy.context.object, "hide_render", (1, False), (4, True))
    key(bpy.context.object.data, "energy", (1, 50), (3, 300))
    for frame, view in ((1, scene.camera), (3, camera((1, -5, 0)))):
        scene.timeline_markers.new("cut", frame=frame).camera = view


def ranges():
    for name, frames in (("whole", [1, 2, 3, 4]), ("again", [4, 2, 1, 3]),
                         ("alone1", [1]), ("alone3", [3]), ("alone4", [4])):
        busy()
        export(name, frames)


def matrices():
    begin()
    parent = add("cube", "parent", rotation=(0.3, 0.2, 1))
    parent.scale = 1, -3, 0.5
    add("cube", "slanted", rotation=(1, 2, 3), location=(1, 2, 3)).parent = parent
    add("cube", "flattened", rotation=(0.5, 0, 0)).scale = 1, 0, 2
    add("cube", "extras").matrix_world = Matrix.Rotation(math.pi, 4, "Y")
    bpy.context.view_layer.update()
    export("matrices", corners={thing.name: [(thing.matrix_world @ vertex.co)[:] for vertex in thing.data.vertices]
                                for thing in bpy.data.objects if thing.type == "MESH"})


def lenses():
    for name, lens, film in (
            ("upright", {"shift_x": 0.1, "lens": 30}, {"resolution_y": 64}),
            ("vertical", {"sensor_fit": "VERTICAL", "shift_y": 0.1, "shift_x": 0.2}, {}),
            ("anamorphic", {"shift_y": -0.05}, {"pixel_aspect_y": 2}),
            ("orthographic", {"type": "ORTHO", "ortho_scale": 3, "shift_x": 0.1}, {"resolution_percentage": 150}),
            ("cropped", {}, {"use_border": True, "use_crop_to_border": True,
                             "border_min_x": 0.25, "border_min_y": 0.5})):
        scene = begin()
        scene.world.color, scene.cycles.samples = (0, 0, 0), 32
        for owner, settings in ((scene.camera.data, lens), (scene.render, film)):
            for setting, value in settings.items():
                setattr(owner, setting, value)
        dot = add("ico_sphere", radius=0.2, location=(0.5, 0, 0.5))
        glow(dot)
        export(name, place=world_to_camera_view(scene, scene.camera, dot.location)[:2])


def attributes():
    """Small objects that each show another of the values that Cycles derives."""
    scene = begin()
    scene.render.resolution_x, scene.render.resolution_y, scene.world.color = 96, 64, (0, 0, 0)
    scene.cycles.samples, scene.cycles.max_bounces = 16, 0
    shown = [("TexCoord", "Generated", {}), ("NewGeometry", "Pointiness", {}), ("NewGeometry", "Random Per Island", {}),
             ("ObjectInfo", "Random", {}), ("ObjectInfo", "Color", {}), ("UVMap", 0, {"uv_map": "second"}),
             ("VertexColor", 0, {}), ("Attribute", 0, {"attribute_name": "wear"}),
             ("Attribute", 0, {"attribute_name": "mood", "attribute_type": "OBJECT"})]
    for index, (kind, output, settings) in enumerate(shown):
        thing = add("monkey", f"thing {index}", size=0.8, location=(index % 4 - 1.5, 0, index // 4 * 0.9 - 0.9))
        glow(thing, kind, output, **settings)
        thing.color, thing["mood"] = (0.9, 0.4, 0.1, 1), (0.1, 0.6, 0.3)
        thing.modifiers.new("", "SIMPLE_DEFORM")
        mesh = thing.data
        mesh.uv_layers.new(name="second").data.foreach_set("uv", [0.8, 0.3] * len(mesh.loops))
        wear = mesh.attributes.new("wear", "FLOAT", "FACE")
        wear.data.foreach_set("value", [face.center.z + 0.5 for face in mesh.polygons])
        paint = mesh.color_attributes.new("paint", "BYTE_COLOR", "CORNER")
        paint.data.foreach_set("color", [0.2, 0.1, 0.7, 1] * len(mesh.loops))
        mesh.color_attributes.render_color_index = 0
    grid = add("grid", x_subdivisions=3, y_subdivisions=1, size=1, location=(0.5, 0, 0.9), rotation=(math.pi / 2, 0, 0))
    grid.scale, grid.instance_type, grid.show_instancer_for_render = (2, 0.4, 1), "VERTS", False
    stone = add("cube", size=0.3)
    stone.parent = grid
    glow(stone, "ObjectInfo", "Random")
    export("attributes")
    render_with_cycles("attributes")


def falling():
    scene = begin()
    scene.frame_end = 13
    add("cube")
    bpy.ops.rigidbody.object_add()
    add("grid", location=(5, 0, 0)).modifiers.new("", "CLOTH")
    export("falling", [13])
    for frame in range(1, 14):
        scene.frame_set(frame)
    cloth = bpy.data.objects["grid"].evaluated_get(bpy.context.evaluated_depsgraph_get())
    FACTS["falling"]["cloth"] = cloth.data.vertices[0].co.z


def unsupported():
    scene = begin()
    scene.render.engine = next(name for name in ("BLENDER_EEVEE_NEXT", "BLENDER_EEVEE")
                               if name in scene.render.bl_rna.properties["engine"].enum_items)
    scene.render.use_freestyle = scene.use_nodes = True
    nodes = scene.node_tree.nodes
    scene.node_tree.links.new(nodes.new("CompositorNodeGlare").outputs[0], nodes["Composite"].inputs[0])
    glow(add("cone", "twin"))
    glow(add("cone", "twin again"))
    export("unsupported")


def outputs():
    scene = begin()
    glow(add("cube"))
    image = scene.render.image_settings
    image.file_format, image.color_depth = "TIFF", "16"
    export("tiff_frames")
    image.file_format, scene.view_layers[0].use_pass_cryptomatte_object = "OPEN_EXR_MULTILAYER", True
    export("mattes")


def textures():
    begin()
    image = bpy.data.images.new("picture", 2, 2)
    image.pixels[:] = [0.2, 0.4, 0.8, 1] * 4
    image.filepath_raw, image.file_format = str(FOLDER / "picture.tif"), "TIFF"
    image.save()
    glow(add("cube", "wall", size=8), "TexImage", image=bpy.data.images.load(image.filepath_raw))
    export("tiff")
    Path(image.filepath_raw).unlink()
    export("missing")


for build in (ranges, matrices, lenses, attributes, falling, unsupported, outputs, textures):
    build()
(FOLDER / "facts.json").write_text(json.dumps(FACTS))
