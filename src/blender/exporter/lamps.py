"""Lamps."""
from typing import Any, Optional

from .context import Context, Json


def export_light(context: Context, thing: Any, matrix: Any) -> Optional[Json]:
    light = thing.data
    keys = {"type": light.type.lower(), "color": light.color[:],
            "strength" if light.type == "SUN" else "power": light.energy}
    return {**keys, "size": light.size} if light.type == "AREA" else keys
