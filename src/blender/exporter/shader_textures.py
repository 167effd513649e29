"""The texture nodes."""
import math
from typing import Any, Optional

from .context import Json
from .images import image_file, image_tiles
from .shader_table import Outputs, Source, Term, converter, is_link, number

COLOR_SPACES = {
    "sRGB": "srgb", "Linear": "linear", "Linear Rec.709": "linear", "Non-Color": "linear", "Raw": "linear",
    "Rec.1886": "rec1886", "Display P3": "display_p3", "Linear DCI-P3 D65": "linear_p3",
    "Linear Rec.2020": "linear_rec2020", "ACEScg": "acescg", "Linear ACEScg": "acescg", "ACES2065-1": "aces2065",
    "Linear ACES": "aces2065"}
# Cycles goes by the format for whether colours are premultiplied, whatever the image says.
ALPHA_MODES = {"STRAIGHT": "straight", "PREMUL": "straight", "CHANNEL_PACKED": "packed", "NONE": "none"}


def place_of(node: Source, default: str = "generated") -> Term:
    """The node's coordinates, after the mapping that its side panel holds."""
    place = node.input("Vector")
    if place is None and default == "generated":
        node.context.need(".generated")
    mapping = node.blender.texture_mapping
    axes = [mapping.mapping_x, mapping.mapping_y, mapping.mapping_z]
    is_moved = any(mapping.translation) or any(mapping.rotation) or tuple(mapping.scale) != (1, 1, 1)
    if not is_moved and axes == ["X", "Y", "Z"]:
        return place
    if place is None:
        place = node.add("geometry") if default == "position" else f"{node.add('coordinates')}.{default}"
    parts = node.add("separate_xyz", vector=place)
    place = node.add("combine_xyz", **{key: f"{parts}.{axis.lower()}" for key, axis in zip("xyz", axes)
                                       if axis != "NONE"})
    return node.add("mapping", vector=place, type=mapping.vector_type.lower(), location=list(mapping.translation),
                    rotation=[math.degrees(angle) for angle in mapping.rotation], scale=list(mapping.scale))


def inputs_of(node: Source, dimensions: str = "") -> Json:
    """`dimensions` names the attribute that counts them."""
    keys: Json = {"dimensions": int(getattr(node.blender, dimensions)[0])} if dimensions else {}
    return {**node.inputs({"Vector": None}), **keys, "vector": 0 if keys.get("dimensions") == 1 else place_of(node)}


def with_roughness_held(node: Source, keys: Json, key: str) -> Json:
    """Blender 3 keeps the roughness of noise from going above 1."""
    if node.context.version >= (4, 0, 0):
        return keys
    return {**keys, key: node.add("clamp", value=keys[key]) if is_link(keys[key]) else min(max(keys[key], 0.0), 1.0)}


@converter("ShaderNodeTexNoise")
def noise(node: Source) -> Outputs:
    keys = with_roughness_held(node, inputs_of(node, "noise_dimensions"), "roughness")
    return node.emit("noise", **keys, type=node.option("noise_type"), normalize=node.option("normalize"))


@converter("ShaderNodeTexMusgrave")
def musgrave(node: Source) -> Outputs:
    return node.emit("musgrave", **inputs_of(node, "musgrave_dimensions"), type=node.option("musgrave_type"))


@converter("ShaderNodeTexVoronoi")
def voronoi(node: Source) -> Outputs:
    return node.emit("voronoi", **inputs_of(node, "voronoi_dimensions"), feature=node.option("feature"),
                     metric=node.option("distance"), normalize=node.option("normalize"))


@converter("ShaderNodeTexGabor")
def gabor(node: Source) -> Outputs:
    keys = inputs_of(node, "gabor_type")
    given = keys.pop("orientation")
    if keys["dimensions"] == 3:
        return node.emit("gabor", **keys, direction=given)
    angle = node.add("math", operation="degrees", a=given) if is_link(given) else number(math.degrees(given))
    return node.emit("gabor", **keys, angle=angle)


@converter("ShaderNodeTexWhiteNoise")
def white_noise(node: Source) -> Outputs:
    return node.emit("white_noise", **node.inputs(), dimensions=int(node.blender.noise_dimensions[0]))


@converter("ShaderNodeTexWave")
def wave(node: Source) -> Outputs:
    kind = node.option("wave_type")
    axis = node.option(f"{kind}_direction")
    return node.emit("wave", **with_roughness_held(node, inputs_of(node), "detail_roughness"), type=kind,
                     axis=axis if axis in "xyz" else "all", profile=node.option("wave_profile"))


@converter("ShaderNodeTexMagic")
def magic(node: Source) -> Outputs:
    return node.emit("magic", **inputs_of(node), depth=node.blender.turbulence_depth)


@converter("ShaderNodeTexBrick")
def brick(node: Source) -> Outputs:
    options = {key: node.option(key) for key in ("offset", "offset_frequency", "squash", "squash_frequency")}
    return node.emit("brick", **inputs_of(node), **options)


@converter("ShaderNodeTexChecker")
def checker(node: Source) -> Outputs:
    return node.emit("checker", **inputs_of(node))


@converter("ShaderNodeTexGradient")
def gradient(node: Source) -> Outputs:
    return node.emit("gradient", **inputs_of(node), type=node.option("gradient_type"))


def file_of(node: Source, image: Any) -> Optional[str]:
    if image.source != "TILED":
        return image_file(node.context, image, node.blender.image_user)
    tiles = image_tiles(node.context, image)
    return node.context.store_set(tiles) if tiles else None


def picture_of(node: Source) -> Json:
    """The keys that image and environment nodes share."""
    keys = {"projection": node.option("projection"),
            "interpolation": node.option("interpolation").replace("smart", "cubic")}
    image = node.blender.image
    if not image:
        return keys
    settings = image.colorspace_settings
    if settings.name not in COLOR_SPACES and not settings.is_data:
        node.warn(f"the colour space '{settings.name}' of the image '{image.name}' is not supported, so it is guessed")
    is_in_memory = image.source == "GENERATED" or image.is_dirty
    is_linear = settings.is_data or (is_in_memory and image.is_float)
    is_data = settings.is_data and image.alpha_mode != "NONE"
    return {**keys, "image": file_of(node, image), "alpha_mode": "packed" if is_data else ALPHA_MODES[image.alpha_mode],
            "color_space": "linear" if is_linear else COLOR_SPACES.get(settings.name, "auto")}


@converter("ShaderNodeTexImage")
def image(node: Source) -> Outputs:
    """Cycles divides the colour by alpha only where alpha is used."""
    node.on_use["Alpha"] = lambda: node.record.update(premultiply=False)
    return node.emit("image", **picture_of(node), vector=place_of(node, "uv"), extension=node.option("extension"),
                     blend=min(max(number(node.blender.projection_blend), 0), 1), premultiply=True)


@converter("ShaderNodeTexEnvironment")
def environment(node: Source) -> Outputs:
    return node.emit("environment", **picture_of(node), vector=place_of(node, "position"))
