"""The node tree of a lamp or a world."""
from typing import Any, NamedTuple, Optional

from .context import Context, Json
from .shader_tree import export_tree


class Emission(NamedTuple):
    """A colour and a strength where the tree is no more than that, and otherwise the keys of a graph."""
    color: list[float]
    strength: float
    graph: Json

    @property
    def is_even(self) -> bool:
        return not self.graph


def source_of(socket: Any) -> Optional[Any]:
    """The node that feeds a socket."""
    links = [link for link in socket.links if link.is_valid and not link.is_muted]
    return links[0].from_node if links else None


def tree_output(owner: Any) -> Optional[Any]:
    return owner.node_tree.get_output_node("CYCLES")


def only_shader(owner: Any) -> Optional[Any]:
    """The Emission or Background node that is all of the owner's surface."""
    output = tree_output(owner)
    shader = source_of(output.inputs["Surface"]) if output else None
    return shader if shader and shader.type in ("EMISSION", "BACKGROUND") and not shader.mute else None


def has_tree(owner: Any) -> bool:
    return bool(owner.use_nodes and owner.node_tree)


def export_emission(context: Context, owner: Any) -> Emission:
    if not has_tree(owner):
        return Emission([1, 1, 1], 1, {})
    shader = only_shader(owner)
    if shader and not source_of(shader.inputs["Color"]) and not source_of(shader.inputs["Strength"]):
        return Emission(list(shader.inputs["Color"].default_value[:3]), shader.inputs["Strength"].default_value, {})
    graph = export_tree(context, owner.node_tree)
    return Emission([1, 1, 1], 1, graph) if "surface" in graph else Emission([0, 0, 0], 1, {})
