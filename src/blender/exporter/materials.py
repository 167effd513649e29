"""Materials."""
from typing import Any

from .context import Context, Json
from .shader_closures import material_settings, plain_material
from .shader_tree import export_tree


def missing_surface(tree: Any) -> Json:
    """Cycles shows no surface around a volume, and a black one where there is neither."""
    output = tree.get_output_node("CYCLES")
    has_volume = output and output.inputs["Volume"].is_linked
    return {"node": "transparent"} if has_volume else {"node": "diffuse", "color": 0}


def export_material(context: Context, material: Any) -> Json:
    if not material or not material.use_nodes or not material.node_tree:
        return plain_material(context, material)
    graph = export_tree(context, material.node_tree, material.pass_index)
    return {"surface": missing_surface(material.node_tree), **graph, **material_settings(context, material)}
