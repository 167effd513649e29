"""One frame of the shot as plain data."""
import dataclasses
from typing import Any

from .context import Json


@dataclasses.dataclass
class Entry:
    """An object."""
    values: Json  # they hold for the whole frame
    motion: list[Json]  # the keys that blur, across the shutter; one set of them if they hold still
    cache: list[Json] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Frame:
    number: float
    span: float  # of the shutter
    render: Json
    world: Json
    camera: str
    materials: dict[str, Json]
    objects: dict[str, Entry]
    warnings: list[str]

    def share_with(self, other: "Frame") -> None:
        """Holds what both have in common only once, so that a long shot takes little memory."""
        pairs: list[tuple[dict[str, Any], dict[str, Any]]] = [
            (self.materials, other.materials), (self.objects, other.objects)]
        for mine, theirs in pairs:
            mine.update([(name, theirs[name]) for name, value in mine.items() if theirs.get(name) == value])
        self.world = other.world if other.world == self.world else self.world
        self.render = other.render if other.render == self.render else self.render
