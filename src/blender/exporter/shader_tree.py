"""A node tree as one flat graph: follows links through groups, reroutes, muted nodes and muted links."""
import sys
from typing import Any, NamedTuple, Optional

from . import shader_closures, shader_inputs, shader_lights, shader_operations, shader_textures, shader_volumes
from .context import Context, ExportError, Json
from .shader_table import CONVERTERS, Outputs, Source, Term, is_link, number, snake_case

# They fill CONVERTERS.
TABLES = shader_closures, shader_inputs, shader_lights, shader_operations, shader_textures, shader_volumes
KINDS = {"RGBA": "color", "VECTOR": "vector", "SHADER": "shader"}
LUMINANCE = 0.2126729, 0.7151522, 0.072175
MOST_CALLS = 8000  # enough for the longest chain that a graph may hold


class Given(NamedTuple):
    """What flows along a link, and as which kind: "value", "color", "vector" or "shader"."""
    term: Term
    kind: str


def kind_of(socket: Any) -> str:
    return KINDS.get(socket.type, "value")


def default_of(socket: Any) -> Given:
    value: Any = getattr(socket, "default_value", None)
    if isinstance(value, (int, float)):
        return Given(number(value), "value")
    is_list = value is not None and socket.type in ("RGBA", "VECTOR")
    return Given([number(part) for part in value[:3]] if is_list else None, kind_of(socket))


def converted_constant(given: Given, kind: str) -> Term:
    term = given.term
    if kind == "shader":
        return None
    if kind == "value" and isinstance(term, list):
        return sum(part * weight for part, weight in zip(term, LUMINANCE)) if given.kind == "color" else sum(term) / 3
    return [term] * 3 if kind != "value" and isinstance(term, float) else term


class Scope:
    """A tree, or one use of a group in it."""

    def __init__(self, context: Context, nodes: Json, tree: Any, use: Any = None,
                 outer: Optional["Scope"] = None) -> None:
        self.context, self.nodes, self.tree, self.use, self.outer = context, nodes, tree, use, outer
        self.prefix: str = f"{outer.prefix}{snake_case(use.name)}/" if outer else ""
        self.links = {link.to_socket.as_pointer(): link for link in tree.links
                      if link.is_valid and not link.is_muted and link.from_socket.enabled}
        self.material_index: int = outer.material_index if outer else 0
        self.inner: dict[str, Scope] = {}
        self.converted: dict[str, tuple[Source, Outputs]] = {}

    def write(self, record: Json, name: str) -> str:
        name = self.prefix + (name if name not in ("", "extras") else "node")
        unique, count = name, 1
        while unique in self.nodes:
            count += 1
            unique = f"{name}_{count}"
        self.nodes[unique] = record
        return "@" + unique

    def given_to(self, socket: Any) -> Given:
        """A link that leads nowhere, or from a shader to what is none, counts as no link."""
        link = self.links.get(socket.as_pointer())
        given = self.given_by(link.from_node, link.from_socket) if link else None
        if not given or given.term is None or (given.kind == "shader" and socket.type != "SHADER"):
            return default_of(socket)
        return given

    def passed_through(self, given: Given, socket: Any) -> Given:
        """A socket on the way converts what it is given to its own kind."""
        kind = kind_of(socket)
        term = given.term
        if not is_link(term):
            return Given(converted_constant(given, kind), kind)
        if given.kind == "shader" and kind != "shader":
            return Given(None, kind)
        if given.kind not in (kind, "value") and kind != "shader":
            term = self.write({"node": kind, "value": term}, f"to_{kind}")
        if socket.type == "INT":
            term = self.write({"node": "math", "operation": "trunc", "a": term}, "to_integer")
        return Given(term, kind)

    def given_by_group(self, node: Any, socket: Any) -> Optional[Given]:
        tree = node.node_tree
        if not tree:
            self.context.warn(f"node '{node.name}': its group is missing")
            return None
        if node.name not in self.inner:
            self.inner[node.name] = Scope(self.context, self.nodes, tree, node, self)
        ends = [each for each in tree.nodes if each.type == "GROUP_OUTPUT"]
        end = next((each for each in ends if each.is_active_output), ends[0] if ends else None)
        found = [each for each in end.inputs if each.identifier == socket.identifier] if end else []
        if not found:
            return None
        with self.context.about("group", tree.name):
            return self.passed_through(self.inner[node.name].given_to(found[0]), socket)

    def given_by(self, node: Any, socket: Any) -> Optional[Given]:
        if node.type == "REROUTE" or node.mute:
            inputs = node.inputs if node.type == "REROUTE" else [
                link.from_socket for link in node.internal_links if link.to_socket == socket]
            if not inputs:
                return None
            is_fed = inputs[0].as_pointer() in self.links
            return self.passed_through(self.given_to(inputs[0]) if is_fed else Given(0.0, "value"), socket)
        if node.type == "GROUP_INPUT":
            found = [each for each in self.use.inputs if each.identifier == socket.identifier] if self.use else []
            return self.passed_through(self.outer.given_to(found[0]), socket) if found and self.outer else None
        if hasattr(node, "node_tree"):
            return self.given_by_group(node, socket)
        source, outputs = self.convert(node)
        if socket.name in source.on_use:
            source.on_use[socket.name]()
        return Given(outputs.get(socket.name), kind_of(socket))

    def convert(self, node: Any) -> tuple[Source, Outputs]:
        if node.name not in self.converted:
            source = TreeNode(self, node)
            self.converted[node.name] = source, {}
            if node.bl_idname in CONVERTERS:
                self.converted[node.name] = source, CONVERTERS[node.bl_idname](source)
            else:
                source.warn(f"{node.bl_label or node.bl_idname} nodes are not supported, so its links are left out")
        return self.converted[node.name]


class TreeNode(Source):
    def __init__(self, scope: Scope, blender: Any) -> None:
        super().__init__(scope.context, blender)
        self.scope = scope
        self.material_index = scope.material_index

    def read(self, socket: Any) -> Term:
        given = self.scope.given_to(socket)
        if is_link(given.term):
            return given.term
        return None if socket.hide_value and socket.type == "VECTOR" else converted_constant(given, kind_of(socket))

    def write(self, record: Json, suffix: str) -> str:
        return self.scope.write(record, snake_case(f"{self.blender.name} {suffix}"))


def export_tree(context: Context, tree: Any, material_index: int = 0,
                outputs: tuple[str, ...] = ("Surface", "Displacement", "Volume")) -> Json:
    """The keys of a graph. It has no "surface", "displacement" or "volume" if nothing is linked to that output."""
    output = tree.get_output_node("CYCLES")
    graph: Json = {"z_up": True, "nodes": {}}
    scope = Scope(context, graph["nodes"], tree)
    scope.material_index = material_index
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, MOST_CALLS))
    try:
        for socket in output.inputs if output else []:
            if socket.name in outputs and is_link(term := scope.given_to(socket).term):
                graph[socket.name.lower()] = {"shader": term} if socket.name == "Volume" else term
    except RecursionError:
        raise ExportError("its nodes form too long a chain") from None
    finally:
        sys.setrecursionlimit(limit)
    return graph
