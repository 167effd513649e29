"""The nodes that compute with numbers, vectors and colours, and those that join shaders."""
import math
from collections.abc import Callable
from typing import Any

from .context import Json
from .shader_inputs import need_tangent
from .shader_table import Outputs, Source, Term, converter, number, simple

CURVE_STEPS = 256
RGB = {"R": "red", "G": "green", "B": "blue"}
HSV = {"H": "red", "S": "green", "V": "blue"}
CHANNELS = "red", "green", "blue"

simple("ShaderNodeMath", "math", {"Value": "a", "Value_001": "b", "Value_002": "c"},
       {"operation": "operation", "use_clamp": "clamp"})
simple("ShaderNodeVectorMath", "vector_math", {"Vector": "a", "Vector_001": "b", "Vector_002": "c"},
       {"operation": "operation"})
simple("ShaderNodeClamp", "clamp", options={"clamp_type": "type"})
simple("ShaderNodeSeparateXYZ", "separate_xyz")
simple("ShaderNodeCombineXYZ", "combine_xyz")
simple("ShaderNodeMixRGB", "mix", {"Color1": "a", "Color2": "b"}, {"blend_type": "blend", "use_clamp": "clamp"})
simple("ShaderNodeHueSaturation", "hue_saturation")
simple("ShaderNodeBrightContrast", "brightness_contrast")
simple("ShaderNodeGamma", "gamma")
simple("ShaderNodeInvert", "invert")
simple("ShaderNodeRGBToBW", "luminance")
simple("ShaderNodeSeparateRGB", "separate_color", {"Image": "color"}, outputs=RGB)
simple("ShaderNodeSeparateHSV", "separate_color", outputs=HSV, mode="hsv")
simple("ShaderNodeCombineRGB", "combine_color", dict(RGB))
simple("ShaderNodeCombineHSV", "combine_color", dict(HSV), mode="hsv")
simple("ShaderNodeCombineColor", "combine_color", {name.title(): name for name in CHANNELS}, {"mode": "mode"})
simple("ShaderNodeBlackbody", "blackbody")
simple("ShaderNodeWavelength", "wavelength")
simple("ShaderNodeDisplacement", "displacement", options={"space": "space"})
simple("ShaderNodeMixShader", "mix_shader", {"Shader": "a", "Shader_001": "b"})
simple("ShaderNodeAddShader", "add_shader", {"Shader": "a", "Shader_001": "b"})
simple("ShaderNodeEmission", "emission")
simple("ShaderNodeBackground", "emission")


@converter("ShaderNodeSeparateColor")
def separate_color(node: Source) -> Outputs:
    names = {socket.name: name for socket, name in zip(node.blender.outputs, CHANNELS)}
    return node.emit("separate_color", names, **node.inputs(), mode=node.option("mode"))


def in_degrees(node: Source, angles: Term, is_vector: bool) -> Term:
    if isinstance(angles, str):
        return (node.add("vector_math", operation="scale", a=angles, scale=math.degrees(1)) if is_vector
                else node.add("math", operation="degrees", a=angles))
    if isinstance(angles, list):
        return [number(math.degrees(angle)) for angle in angles]
    return angles and number(math.degrees(angles))


@converter("ShaderNodeMapping")
def mapping(node: Source) -> Outputs:
    keys = node.inputs()
    keys.update(vector=keys["vector"] or 0.0, rotation=in_degrees(node, keys["rotation"], True))
    return node.emit("mapping", **keys, type=node.option("vector_type"))


@converter("ShaderNodeVectorRotate")
def vector_rotate(node: Source) -> Outputs:
    keys = node.inputs()
    keys.update(angle=in_degrees(node, keys.get("angle"), False), rotation=in_degrees(node, keys.get("rotation"), True))
    return node.emit("vector_rotate", **keys, type=node.option("rotation_type"), invert=node.blender.invert)


@converter("ShaderNodeMapRange")
def map_range(node: Source) -> Outputs:
    kind = "map_range" if node.blender.data_type == "FLOAT" else "vector_map_range"
    return node.emit(kind, {"Result": "value"}, **node.inputs(), interpolation=node.option("interpolation_type"),
                     clamp=node.blender.clamp)


@converter("ShaderNodeMix")
def mix(node: Source) -> Outputs:
    keys: Json = {**node.inputs({"Factor": "fac"}), "clamp_fac": node.blender.clamp_factor}
    if node.blender.data_type == "RGBA":
        return node.emit("mix", {"Result": "color"}, **keys, blend=node.option("blend_type"),
                         clamp=node.blender.clamp_result)
    if node.blender.data_type == "FLOAT":
        return node.emit("mix_float", {"Result": "value"}, **keys)
    if node.blender.factor_mode == "UNIFORM":
        keys["fac"] = node.add("value", value=keys["fac"])
    return node.emit("mix_vector", {"Result": "vector"}, **keys)


@converter("ShaderNodeNormal")
def normal(node: Source) -> Outputs:
    direction = node.add("vector_math", operation="normalize", a=list(node.blender.outputs[0].default_value))
    given = node.add("vector_math", operation="normalize", a=node.input("Normal"))
    return {"Normal": direction, "Dot": node.add("vector_math", operation="dot_product", a=direction, b=given)}


@converter("ShaderNodeValToRGB")
def ramp(node: Source) -> Outputs:
    band = node.blender.color_ramp
    stops = [{"position": min(max(stop.position, 0), 1), "color": [number(part) for part in stop.color[:3]],
              "alpha": number(stop.color[3])} for stop in band.elements]
    return node.emit("ramp", **node.inputs(), interpolation=band.interpolation.lower(), mode=band.color_mode.lower(),
                     hue=band.hue_interpolation.lower(), stops=stops)


def sampled(function: Callable[[float], float], low: float, high: float) -> list[list[float]]:
    """Where Cycles samples it, less the points that lie on a line between their neighbours."""
    points = [[x, number(function(x))] for x in (low + (high - low) * i / CURVE_STEPS for i in range(CURVE_STEPS + 1))]
    bends = [point for before, point, after in zip(points, points[1:], points[2:])
             if abs(before[1] - 2 * point[1] + after[1]) > 2e-7]
    return [points[0], *bends, points[-1]]


def curve_keys(node: Source, names: tuple[str, ...]) -> Json:
    """A fourth curve comes before each of the other three."""
    mapping = node.blender.mapping
    curves: list[Any] = list(mapping.curves)
    places = [point.location[0] for curve in curves for point in curve.points]
    low, high = min(places), max(max(places), min(places) + 1e-3)

    def first(x: float) -> float:
        return float(mapping.evaluate(curves[3], x)) if len(curves) > 3 else x

    def sample(curve: Any) -> list[list[float]]:
        return sampled(lambda x: float(mapping.evaluate(curve, first(x))), low, high)

    mapping.initialize()
    return {"interpolation": "linear", "extrapolate": mapping.extend == "EXTRAPOLATED",
            **{name: sample(curve) for name, curve in zip(names, curves)}}


@converter("ShaderNodeRGBCurve")
def rgb_curves(node: Source) -> Outputs:
    return node.emit("rgb_curves", **node.inputs(), **curve_keys(node, CHANNELS))


@converter("ShaderNodeVectorCurve")
def vector_curves(node: Source) -> Outputs:
    return node.emit("vector_curves", **node.inputs(), **curve_keys(node, ("x", "y", "z")))


@converter("ShaderNodeFloatCurve")
def float_curve(node: Source) -> Outputs:
    return node.emit("float_curve", **node.inputs({"Factor": "fac"}), **curve_keys(node, ("points",)))


def is_blender_3(node: Source) -> bool:
    return node.context.version < (4, 0, 0)


@converter("ShaderNodeVectorTransform")
def vector_transform(node: Source) -> Outputs:
    """Blender 3 transforms a normal as any other direction."""
    keys = {**node.inputs(), "from": node.option("convert_from"), "to": node.option("convert_to")}
    if node.blender.vector_type == "NORMAL" and is_blender_3(node):
        return {"Vector": node.add("vector_math", operation="normalize", a=node.add("vector_transform", **keys))}
    return node.emit("vector_transform", **keys, type=node.option("vector_type"))


@converter("ShaderNodeBump")
def bump(node: Source) -> Outputs:
    return node.emit("bump", height=node.input("Height"), distance=node.input("Distance"),
                     strength=node.input("Strength"), normal=node.input("Normal"), invert=node.blender.invert,
                     keep_reflection=is_blender_3(node))


@converter("ShaderNodeNormalMap")
def normal_map(node: Source) -> Outputs:
    if node.blender.space == "TANGENT":
        need_tangent(node, node.blender.uv_map)
    return node.emit("normal_map", **node.inputs(), space=node.option("space"), uv_map=node.blender.uv_map or None,
                     strength_mode="mix" if is_blender_3(node) else "scale")


@converter("ShaderNodeVectorDisplacement")
def vector_displacement(node: Source) -> Outputs:
    if node.blender.space == "TANGENT":
        need_tangent(node)
    return node.emit("vector_displacement", **node.inputs(), space=node.option("space"))
