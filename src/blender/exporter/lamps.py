"""Blender's lamps as the value of "light", with the formulas of the Cycles that is running."""
import math
from typing import Any, Optional

from .context import Context, Json
from .emission import export_emission

LEAST_SIZE = 1e-6
MOST_BOUNCES = 1024
WIDEST_FLAT_SUN = math.radians(100)


def export_light(context: Context, thing: Any, matrix: Any) -> Optional[Json]:
    """None for a portal, which only guides Cycles' samples of the sky."""
    light = thing.data
    if light.type == "AREA" and light.cycles.is_portal:
        return None
    scale = [max(math.hypot(*(matrix[row][column] for row in range(3))), LEAST_SIZE) for column in range(3)]
    with context.about("lamp", light.name_full):
        keys = {"SUN": export_sun, "AREA": export_area}.get(light.type, export_bulb)(context, light, scale)
        if light.cycles.is_caustics_light:
            context.warn("shadow caustics are not supported, so glass casts a plain shadow")
        emission = export_emission(context, light)
    if context.version < (4, 0):
        remove_uvs(emission.graph.get("nodes", {}))
    color, strength = list(light.color), light.energy * 2 ** getattr(light, "exposure", 0)
    if emission.is_even:
        color, strength = [a * b for a, b in zip(color, emission.color)], strength * emission.strength
    keys["strength" if light.type == "SUN" else "power"] *= abs(strength)
    return {"type": light.type.lower(), "color": [max(part, 0) for part in color], **keys, "negative": strength < 0,
            **export_reach(context, thing), **emission.graph}


def remove_uvs(nodes: Json) -> None:
    """Before 4.0 a lamp's UVs were 0 everywhere."""
    for node in nodes.values():
        if node["node"] == "image":
            node.setdefault("vector", 0)
        node.update({key: 0 for key, value in node.items()
                     if isinstance(value, str) and value.startswith("@") and value.endswith(".uv")})


def export_reach(context: Context, thing: Any) -> Json:
    light = thing.data
    is_hit = light.cycles.use_multiple_importance_sampling
    return {"shadows": light.use_shadow if context.version >= (4, 2) else light.cycles.cast_shadow,
            "max_bounces": min(light.cycles.max_bounces, MOST_BOUNCES),
            "visible_to": {"volume": thing.visible_volume_scatter,
                           "camera": thing.visible_camera, "diffuse": thing.visible_diffuse,
                           "glossy": thing.visible_glossy, "transmission": thing.visible_transmission,
                           "mirror": is_hit}}


def export_sun(context: Context, light: Any, _scale: list[float]) -> Json:
    if context.version >= (4, 0):
        return {"strength": 1.0, "angle": min(math.degrees(light.angle), 180)}
    # Before 4.0 a sun was a flat disc, and its strength was what a ball receives. An even cone with the same mean
    # cosine stands for it.
    if light.angle > WIDEST_FLAT_SUN:
        context.warn("Blender 3 gives a sun this wide most of its light at the rim, and here it is even")
    cosine = max(math.cos(light.angle / 2), 0)
    mean_cosine = 2 * cosine / (1 + cosine)
    return {"strength": mean_cosine, "angle": math.degrees(2 * math.acos(max(2 * mean_cosine - 1, 0)))}


def export_area(context: Context, light: Any, scale: list[float]) -> Json:
    height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
    least_spread = 0 if context.version >= (3, 5) else 1
    return {"power": 1.0 if context.version >= (4, 0) else math.pi / 4,
            "shape": "disc" if light.shape in ("DISK", "ELLIPSE") else "rectangle",
            "size": [max(light.size * scale[0], LEAST_SIZE), max(height * scale[1], LEAST_SIZE)],
            "spread": min(max(math.degrees(light.spread), least_spread), 180)}


def export_bulb(context: Context, light: Any, scale: list[float]) -> Json:
    is_sphere = context.version >= (4, 0) and not getattr(light, "use_soft_falloff", False)
    keys: Json = {"power": 1.0, "radius": light.shadow_soft_size, "bulb": "sphere" if is_sphere else "disc"}
    if light.type == "SPOT":
        keys.update(cone=min(math.degrees(light.spot_size), 180), blend=light.spot_blend)
        if context.version >= (3, 5):
            keys["cone_scale"] = [scale[0] / scale[2], scale[1] / scale[2]]
        else:
            keys["cosine_falloff"] = True
    return keys
