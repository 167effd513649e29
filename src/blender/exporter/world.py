"""Blender's world as the value of "world"."""
from typing import Any, Optional

from mathutils import Euler

from .context import Context, Json
from .emission import export_emission, has_tree, only_shader, source_of, tree_output
from .images import image_file
from .shader_tree import export_tree

LINEAR_SPACES = ("Linear", "Linear Rec.709", "Non-Color", "Raw")


def export_world(context: Context) -> Json:
    world = context.scene.world
    if not world:
        return {"color": [0, 0, 0]}
    rays = world.cycles_visibility
    visible_to = {name: getattr(rays, name) for name in ("camera", "diffuse", "glossy", "transmission")}
    if not getattr(context.view_layer, "use_sky", True):
        return {"color": [0, 0, 0]}
    sky = export_sky(context, world)
    return {**sky, **export_fog(context, world, sky), "visible_to": visible_to}


def export_fog(context: Context, world: Any, sky: Json) -> Json:
    """A sky that is a graph has the volume already."""
    output = tree_output(world) if has_tree(world) and "nodes" not in sky else None
    has_volume = output and source_of(output.inputs["Volume"])
    return export_tree(context, world.node_tree, outputs=("Volume",)) if has_volume else {}


def export_sky(context: Context, world: Any) -> Json:
    if not has_tree(world):
        return {"color": [max(part, 0) for part in world.color]}
    picture = export_picture(context, world)
    if picture:
        return picture
    emission = export_emission(context, world)
    return emission.graph or {"color": [max(part, 0) for part in emission.color], "strength": max(emission.strength, 0)}


def export_picture(context: Context, world: Any) -> Optional[Json]:
    """Most worlds with a picture only turn it and scale its light. They need no graph, and so render faster."""
    shader = only_shader(world)
    texture = source_of(shader.inputs["Color"]) if shader and not source_of(shader.inputs["Strength"]) else None
    if not shader or not texture or not is_plain_environment(texture):
        return None
    rotation = plain_rotation(world.node_tree, source_of(texture.inputs["Vector"]))
    name = image_file(context, texture.image, texture.image_user) if rotation else None
    is_linear = texture.image.colorspace_settings.name in LINEAR_SPACES
    if not name or not name.endswith(("exr", "hdr") if is_linear else "jpg"):
        return None
    return {"image": name, "strength": max(shader.inputs["Strength"].default_value, 0),
            "rotation": {"quaternion": rotation}}


def is_plain_environment(node: Any) -> bool:
    if node.type != "TEX_ENVIRONMENT" or node.mute or not node.image or node.image.source not in ("FILE", "GENERATED"):
        return False
    mapping, space = node.texture_mapping, node.image.colorspace_settings.name
    return (node.projection == "EQUIRECTANGULAR" and node.interpolation == "Linear"
            and not any([*mapping.translation, *mapping.rotation]) and mapping.scale[:] == (1, 1, 1)
            and space in (*LINEAR_SPACES, "sRGB"))


def is_direction(socket: Any) -> bool:
    source = source_of(socket)
    return bool(source and source.type == "TEX_COORD" and not source.mute
                and socket.links[0].from_socket.name == "Generated")


def plain_rotation(tree: Any, node: Optional[Any]) -> Optional[list[float]]:
    """The quaternion that turns the sky, if what feeds the picture's vector does no more than that."""
    if not node:
        return [1, 0, 0, 0]
    if node.type != "MAPPING" or node.mute or not is_direction(node.inputs["Vector"]):
        return None
    location, rotation, scale = node.inputs[1:4]
    animation = tree.animation_data
    curves = [*(animation.action.fcurves if animation.action else []), *animation.drivers] if animation else []
    moving = [socket.path_from_id("default_value") for socket in (location, scale)]
    if (any(map(source_of, (location, rotation, scale))) or any(curve.data_path in moving for curve in curves)
            or any(location.default_value) or scale.default_value[:] != (1, 1, 1)):
        return None
    turn = Euler(rotation.default_value).to_quaternion()
    w, x, y, z = turn if node.vector_type == "TEXTURE" else turn.conjugated()
    return [w, x, z, -y]
