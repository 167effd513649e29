"""Keeps what was read for as long as Blender does not evaluate its objects again."""
import dataclasses
from typing import Any, Optional

import bpy

from .context import Context
from .members import Member, Members
from .meshes import Needs, Points, Shape, read_mesh, read_points
from .stand_ins import read_curves, read_hair, read_point_cloud

# Objects with no modifiers share their evaluated data, and may have different slots and needs.
ShapeKey = tuple[int, str, tuple[str, ...]]


@dataclasses.dataclass
class Known:
    shape: Optional[Shape]
    owners: set[str]  # the objects whose evaluation made it
    warnings: dict[str, None]


def key_of(member: Member, system: Any) -> ShapeKey:
    slots = tuple(material.name_full if material else "" for material in member.materials)
    return member.data.as_pointer(), f"{member.thing.name_full}/{system.name}" if system else "", slots


class Shapes:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.known: dict[ShapeKey, Known] = {}
        self._members: Optional[Members] = None

    def members(self) -> Members:
        self._members = self._members or Members(self.context.depsgraph)
        return self._members

    def forget_changed(self) -> None:
        """Call it each time that Blender goes to another time. Instances are not listed again if only cameras move."""
        changed = set()
        for update in self.context.depsgraph.updates:
            block = update.id
            is_camera = isinstance(block, bpy.types.Object) and block.type == "CAMERA"
            if isinstance(block, (bpy.types.Object, bpy.types.Collection)) and not is_camera:
                self._members = None
            if update.is_updated_geometry:
                changed.add(block.name_full)
        self.known = {key: known for key, known in self.known.items() if known.owners.isdisjoint(changed)}

    def read(self, member: Member, system: Any, needs_of: Needs) -> Optional[Shape]:
        """The member's own geometry, or the hair of one of its particle systems. None if there is nothing to see."""
        key = key_of(member, system)
        known = self.known.get(key)
        if not known or (known.shape and known.shape.needs != needs_of(known.shape.slots)):
            with self.context.collecting() as warnings:
                shape = self._read(member, system, needs_of)
            known = self.known[key] = Known(shape, set(), warnings)
        known.owners.update(owner.name_full for owner in member.owners)
        for warning in known.warnings:
            self.context.warn(warning)
        return known.shape

    def _read(self, member: Member, system: Any, needs_of: Needs) -> Optional[Shape]:
        if system:
            return read_hair(self.context, member.thing, system, len(member.materials), needs_of)
        if member.kind == "CURVES":
            return read_curves(self.context, member.data, needs_of)
        if member.kind == "POINTCLOUD":
            return read_point_cloud(self.context, member.data, needs_of)
        return read_mesh(self.context, mesh_of(member), len(member.materials), needs_of)

    def points(self, member: Member) -> Points:
        """Of a mesh, for motion blur."""
        known = self.known.get(key_of(member, None))
        return known.shape.points if known and known.shape else read_points(mesh_of(member))


def mesh_of(member: Member) -> Any:
    """A mesh in edit mode has its faces elsewhere."""
    is_own = member.thing.type == "MESH" and member.thing.data == member.data
    is_edited = is_own and (member.data.is_editmode or member.thing.mode == "EDIT")
    return member.thing.to_mesh() if is_edited else member.data
