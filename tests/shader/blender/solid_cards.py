"""The nodes that read the surface, its object or the camera. A card is a name and a builder."""
import bpy

from card_graph import modes, picture_file
from flat_cards import group_of

OUTPUTS = {
    "TexCoord": "Generated, Normal, UV, Object, Camera, Window, Reflection",
    "NewGeometry": "Position, Normal, Tangent, True Normal, Incoming, Parametric, Backfacing, Pointiness, "
                   "Random Per Island",
    "ObjectInfo": "Location, Color, Alpha, Object Index, Material Index, Random",
    "CameraData": "View Vector, View Z Depth, View Distance",
    "LightPath": "Is Camera Ray, Is Shadow Ray, Ray Length, Ray Depth",
    "LayerWeight": "Fresnel, Facing",
    "VertexColor": "Color, Alpha"}
FAR = "Camera", "Position", "Location", "View Z Depth", "View Distance", "Ray Length"


def solid_mesh():
    """A head with its back open to view in places, a second set of UVs, colours and an attribute."""
    bpy.ops.mesh.primitive_monkey_add()
    thing = bpy.context.object
    mesh = thing.data
    bpy.data.objects.remove(thing)
    for face in mesh.polygons:
        face.use_smooth = True
        if face.center.x > 0.75:
            face.flip()
    for corner, second in zip(mesh.loops, mesh.uv_layers.new(name="second").data):
        second.uv = mesh.vertices[corner.vertex_index].co.zx
    for vertex, color in zip(mesh.vertices, mesh.color_attributes.new("paint", "FLOAT_COLOR", "POINT").data):
        color.color = (*(abs(part) for part in vertex.co), abs(vertex.co.x))
    mesh.color_attributes.render_color_index = mesh.color_attributes.active_color_index = 0
    for face, value in zip(mesh.polygons, mesh.attributes.new("wear", "FLOAT", "FACE").data):
        value.value = face.center.z
    return mesh


def read(g, kind, output):
    g.thing.color, g.thing.pass_index, g.material.pass_index = (0.2, 0.5, 0.9, 0.6), 2, 3
    socket = g.node(kind, output, Blend=0.3)
    return g.node("VectorMath", operation="SINE", _0=socket) if output in FAR else socket


def in_other_space(g):
    other = bpy.data.objects.new("other", None)
    bpy.context.scene.collection.objects.link(other)
    other.location, other.rotation_euler, other.scale = g.thing.location, (0.4, 0.2, 1), (1, 2, 0.5)
    return g.node("TexCoord", "Object", object=other)


def property_of(g, kind):
    (bpy.context.scene if kind == "VIEW_LAYER" else g.thing)["tint"] = 0.3, 0.6, 0.1
    return g.all_outputs(g.node("Attribute", attribute_type=kind, attribute_name="tint"))


def inputs():
    for kind, outputs in OUTPUTS.items():
        for output in outputs.split(", "):
            yield f"{kind} {output}", lambda g, kind=kind, output=output: read(g, kind, output)
    yield "TexCoord of another", in_other_space
    for name in ("", "second"):
        yield f"UVMap {name}", lambda g, name=name: g.node("UVMap", uv_map=name)
        yield f"Tangent UV {name}", lambda g, name=name: g.node("Tangent", direction_type="UV_MAP", uv_map=name)
    for name in ("second", "paint", "wear", "absent"):
        yield f"Attribute {name}", lambda g, name=name: g.all_outputs(g.node("Attribute", attribute_name=name))
    for kind in ("OBJECT", "INSTANCER", "VIEW_LAYER"):
        yield f"Attribute {kind}", lambda g, kind=kind: property_of(g, kind)
    for name, mode in modes("Tangent", "axis"):
        yield name, lambda g, mode=mode: g.node("Tangent", **mode)
    yield "Fresnel", lambda g: g.node("Fresnel", IOR=2)
    yield "Wireframe", lambda g: g.node("Wireframe", Size=0.03)
    yield "Wireframe in pixels", lambda g: g.node("Wireframe", use_pixel_size=True, Size=0.5)
    yield "AmbientOcclusion", lambda g: g.node("AmbientOcclusion", Color=(1, 0.5, 0.2, 1), Distance=0.4)
    yield "AmbientOcclusion inside", lambda g: g.node(
        "AmbientOcclusion", "AO", inside=True, only_local=True, Distance=0.3)
    yield "Bevel", lambda g: g.node("Bevel", Radius=0.1)
    for name, mode in modes("VectorTransform", "vector_type", "convert_from", "convert_to"):
        if mode["convert_from"] != mode["convert_to"]:
            yield name, lambda g, mode=mode: g.node("VectorMath", operation="SINE", _0=g.node(
                "VectorTransform", **mode))


def height(g, coordinates):
    return g.node("TexNoise", Vector=g.node("TexCoord", coordinates), Scale=2, Detail=0)


def bumped_by_displacement(g):
    g.feed(g.output.inputs["Displacement"], g.node("Displacement", Height=height(g, "Object"), Scale=0.4))
    return g.node("NewGeometry", "Normal")


def surfaces(folder):
    for place in ("Object", "Generated", "UV"):
        yield f"Bump {place}", lambda g, place=place: g.node("Bump", Height=height(g, place), Distance=0.5)
    yield "Bump twice", lambda g: g.node("Bump", invert=True, Strength=0.6, Height=height(g, "Object"), Normal=g.node(
        "Bump", Height=height(g, "Generated")))
    yield "Bump by displacement", bumped_by_displacement
    for name, mode in modes("NormalMap", "space"):
        yield name, lambda g, mode=mode: g.node("NormalMap", **mode, Color=(0.8, 0.35, 0.8, 1), Strength=0.7)
    yield "NormalMap second", lambda g: g.node("NormalMap", uv_map="second", Color=(0.7, 0.3, 0.9, 1), Strength=1.5)
    for name, mode in modes("Displacement", "space"):
        yield name, lambda g, mode=mode: g.node("Displacement", **mode, Height=1.5)
    for name, mode in modes("VectorDisplacement", "space"):
        yield name, lambda g, mode=mode: g.node("VectorDisplacement", **mode, Vector=g.node("Gamma", Color=(
            1, 0.6, 0.3, 1)))
    path = picture_file(folder / "plain.png", size=(4, 3))
    for blend in (0, 0.4, 1):
        yield f"TexImage box {blend}", lambda g, blend=blend: g.node(
            "TexImage", image=bpy.data.images.load(path), projection="BOX", projection_blend=blend,
            Vector=g.node("TexCoord"))
    for kind in ("TexImage", "TexEnvironment"):
        yield f"{kind} unlinked", lambda g, kind=kind: g.node(kind, image=bpy.data.images.load(path))
    for kind in ("TexGradient", "TexWhiteNoise"):
        yield f"{kind} unlinked", lambda g, kind=kind: g.node(kind)
    yield "Group with unlinked coordinates", lambda g: g.node("Group", _0=(0.2, 0.3, 0.4), node_tree=group_of(
        "Vector", "Float", lambda n, place: [n.node("TexGradient", Vector=place)]))


def solid_cards(folder):
    return [*inputs(), *surfaces(folder)]
