"""The nodes that hold a value, or read the point, its object or its path."""
from typing import Any

import bpy

from .curves import STRAND_RANDOM
from .shader_table import Outputs, Source, converter, number, simple

simple("ShaderNodeFresnel", "fresnel")
simple("ShaderNodeLayerWeight", "layer_weight")
simple("ShaderNodeLightPath", "light_path")
simple("ShaderNodeCameraData", "camera_data")
simple("ShaderNodeWireframe", "wireframe", options={"use_pixel_size": "in_pixels"})
simple("ShaderNodeBevel", "bevel", options={"samples": "samples"})


@converter("ShaderNodeValue")
def value(node: Source) -> Outputs:
    return node.emit("value", value=number(node.blender.outputs[0].default_value))


@converter("ShaderNodeRGB")
def color(node: Source) -> Outputs:
    return node.emit("color", value=[number(part) for part in node.blender.outputs[0].default_value[:3]])


@converter("ShaderNodeAmbientOcclusion")
def ambient_occlusion(node: Source) -> Outputs:
    """Without a distance of its own it takes the world's."""
    inputs = node.inputs()
    world = node.context.scene.world
    if inputs["distance"] == 0 and world:
        inputs["distance"] = number(world.light_settings.distance)
    return node.emit("ambient_occlusion", **inputs, samples=node.blender.samples, inside=node.blender.inside,
                     only_local=node.blender.only_local)


def in_space_of(node: Source, thing: Any) -> str:
    """The object need not be in the scene, so its matrix is written into the graph."""
    position = node.add("geometry")
    rows = thing.matrix_world.inverted_safe()
    parts = {axis: node.add("vector_math", operation="dot_product", a=position, b=[number(part) for part in row[:3]])
             for axis, row in zip("xyz", rows)}
    return node.add("vector_math", a=node.add("combine_xyz", **parts), b=[number(part) for part in rows.translation])


@converter("ShaderNodeTexCoord")
def coordinates(node: Source) -> Outputs:
    from_instancer = node.blender.from_instancer
    node.needs("Generated", ".instancer.generated" if from_instancer else ".generated")
    if from_instancer:
        node.needs("UV", ".instancer.uv")
    outputs = node.emit("coordinates", from_instancer=from_instancer or None)
    return {**outputs, "Object": in_space_of(node, node.blender.object)} if node.blender.object else outputs


@converter("ShaderNodeNewGeometry")
def geometry(node: Source) -> Outputs:
    for output, name in (("Tangent", ".generated"), ("Pointiness", ".pointiness"), ("Random Per Island", ".island")):
        node.needs(output, name)
    return node.emit("geometry")


@converter("ShaderNodeUVMap")
def uv_map(node: Source) -> Outputs:
    name = ".instancer.uv" if node.blender.from_instancer else node.blender.uv_map
    if name:
        node.context.need(name)
    return node.emit("uv_map", name=name or None)


def view_layer_attribute(node: Source) -> Outputs:
    """A property of the view layer, the scene or the world, which is the same everywhere."""
    name = node.blender.attribute_name
    parts = [0.0] * 4
    for owner in [each for each in (node.context.view_layer, node.context.scene, node.context.scene.world) if each]:
        try:
            found = owner[name] if name in owner else owner.path_resolve(name)
            given = [number(found)] * 3 if isinstance(found, (int, float)) else [number(part) for part in found]
        except (ValueError, TypeError):
            continue
        parts = (given + [0.0] * 3)[:3] + (given[3:4] or [1.0])
        break
    link = node.add("vector", value=parts[:3])
    return {"Color": node.add("color", value=link), "Vector": link, "Fac": node.add("value", value=link),
            "Alpha": node.add("value", value=parts[3])}


@converter("ShaderNodeAttribute")
def attribute(node: Source) -> Outputs:
    if node.blender.attribute_type == "VIEW_LAYER":
        return view_layer_attribute(node)
    prefix = {"OBJECT": ".object:", "INSTANCER": ".instancer:"}.get(node.blender.attribute_type, "")
    name = prefix + node.blender.attribute_name
    if name:
        node.context.need(name)
    outputs = node.emit("attribute", name=name)
    if node.blender.outputs["Fac"].is_linked and any(name in mesh.uv_layers for mesh in bpy.data.meshes):
        outputs["Fac"] = node.add("separate_xyz", vector=outputs["Vector"])  # of UVs, Cycles gives u
    return outputs


@converter("ShaderNodeVertexColor")
def vertex_color(node: Source) -> Outputs:
    node.context.need(node.blender.layer_name or ".color")
    return node.emit("vertex_color", name=node.blender.layer_name or None)


@converter("ShaderNodeObjectInfo")
def object_info(node: Source) -> Outputs:
    for output, name in (("Random", "random"), ("Color", "color"), ("Alpha", "color"), ("Object Index", "index")):
        node.needs(output, f".object.{name}")
    outputs = node.emit("object_info")
    is_used = node.blender.outputs["Material Index"].is_linked
    return {**outputs, "Material Index": node.add("value", value=node.material_index) if is_used else None}


@converter("ShaderNodeParticleInfo")
def particle_info(node: Source) -> Outputs:
    for socket in node.blender.outputs:
        node.needs(socket.name, ".particle." + socket.name.lower().replace(" ", "_"))
    return node.emit("particle_info")


@converter("ShaderNodeHairInfo")
def hair_info(node: Source) -> Outputs:
    node.needs("Random", STRAND_RANDOM)
    return node.emit("hair_info")


@converter("ShaderNodePointInfo")
def point_info(node: Source) -> Outputs:
    node.warn(f"{node.blender.bl_label} gives 0, as it does on a mesh")
    return dict.fromkeys((socket.name for socket in node.blender.outputs), node.add("value", value=0))


def need_tangent(node: Source, name: str = "") -> None:
    node.context.need(f".tangent:{name}" if name else ".tangent")


@converter("ShaderNodeTangent")
def tangent(node: Source) -> Outputs:
    if node.blender.direction_type == "RADIAL":
        node.context.need(".generated")
        return node.emit("tangent", direction=node.option("axis"))
    need_tangent(node, node.blender.uv_map)
    return node.emit("tangent", direction="uv", uv_map=node.blender.uv_map or None)
