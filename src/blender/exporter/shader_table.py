"""The table from Blender's shader nodes to the renderer's, and what a converter works with."""
import abc
import math
import re
from collections.abc import Callable
from typing import Any, Optional, Union

from .context import Context, Json

Term = Union[None, float, list[float], str]  # nothing, a constant, or "@name.output"
Outputs = dict[str, Term]  # by the name of Blender's socket
LARGEST_NUMBER = 1e11


def snake_case(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")


def number(value: float) -> float:
    """Within what a scene may hold."""
    return 0.0 if math.isnan(value) else min(max(float(value), -LARGEST_NUMBER), LARGEST_NUMBER)


def is_link(term: Term) -> bool:
    return isinstance(term, str)


class Source(abc.ABC):
    """One of Blender's nodes, in one use of its group."""

    def __init__(self, context: Context, blender: Any) -> None:
        self.context = context
        self.blender = blender
        self.on_use: dict[str, Callable[[], None]] = {}  # called when a link is followed to that output
        self.record: Json = {}  # what emit() wrote
        self.material_index = 0

    @abc.abstractmethod
    def read(self, socket: Any) -> Term:
        """What an input socket is given. None for a shader, a normal or coordinates that are not linked."""

    @abc.abstractmethod
    def write(self, record: Json, suffix: str) -> str:
        """Adds a node to the graph, under this node's name and the suffix. Returns a link to it."""

    def sockets(self) -> list[Any]:
        """The inputs that its present options show."""
        return [socket for socket in self.blender.inputs if socket.enabled and socket.identifier != "Weight"]

    def input(self, *names: str) -> Term:
        """The first input that has one of these names or identifiers; None if there is none."""
        found = [socket for name in names for socket in self.sockets() if name in (socket.name, socket.identifier)]
        return self.read(found[0]) if found else None

    def inputs(self, renamed: Optional[dict[str, Optional[str]]] = None) -> dict[str, Term]:
        """All of them, by the names of the renderer: Blender's in snake case, unless renamed or left out with None."""
        names = renamed or {}
        keys = [(names.get(socket.identifier, names.get(socket.name, snake_case(socket.name))), socket)
                for socket in self.sockets()]
        return {key: self.read(socket) for key, socket in keys if key}

    def option(self, attribute: str) -> Any:
        """A choice is in lower case."""
        value = getattr(self.blender, attribute, None)
        is_choice = value is not None and self.blender.bl_rna.properties[attribute].type == "ENUM"
        return str(value).lower() if is_choice else number(value) if isinstance(value, float) else value

    def add(self, kind: str, /, **keys: Any) -> str:
        """A helping node. Keys that are None are left out."""
        return self.write({"node": kind, **{key: value for key, value in keys.items() if value is not None}}, kind)

    def emit(self, kind: str, outputs: Optional[dict[str, str]] = None, /, **keys: Any) -> Outputs:
        """The node itself. Its outputs have Blender's names in snake case, unless `outputs` renames them."""
        self.record = {"node": kind, **{key: value for key, value in keys.items() if value is not None}}
        link = self.write(self.record, "")
        names = [socket.name for socket in self.blender.outputs if socket.enabled]
        if len(self.blender.outputs) == 1 and not outputs:
            return {names[0]: link}
        return {name: f"{link}.{(outputs or {}).get(name, snake_case(name))}" for name in names}

    def needs(self, output: str, attribute: str) -> None:
        """The meshes must carry the attribute if that output is used."""
        self.on_use[output] = lambda: self.context.need(attribute)

    def warn(self, message: str) -> None:
        self.context.warn(f"node '{self.blender.name}': {message}")


Converter = Callable[[Source], Outputs]
CONVERTERS: dict[str, Converter] = {}


def converter(*kinds: str) -> Callable[[Converter], Converter]:
    def register(function: Converter) -> Converter:
        CONVERTERS.update(dict.fromkeys(kinds, function))
        return function
    return register


def simple(kind: str, ours: str, inputs: Optional[dict[str, Optional[str]]] = None,
           options: Optional[dict[str, str]] = None, outputs: Optional[dict[str, str]] = None, **fixed: Any) -> None:
    """A node whose sockets and attributes need only other names. `fixed` are further keys."""
    CONVERTERS[kind] = lambda node: node.emit(
        ours, outputs, **node.inputs(inputs), **{key: node.option(name) for name, key in (options or {}).items()},
        **fixed)
