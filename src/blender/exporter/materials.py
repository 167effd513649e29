"""Materials."""
from typing import Any

from .context import Context, Json


def export_material(context: Context, material: Any) -> Json:
    if not material:
        return {"base_color": [0.8, 0.8, 0.8], "specular": 0}
    if material.use_nodes:
        context.warn("its nodes are not exported")
    return {"base_color": [min(number, 1) for number in material.diffuse_color[:3]], "specular": 0}
