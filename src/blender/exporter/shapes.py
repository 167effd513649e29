"""Keeps what was read for as long as Blender does not evaluate its objects again."""
import dataclasses
from typing import Any, Optional

import bpy

from .context import Context
from .curves import read_curve_points, read_curves, read_hair, read_hair_points
from .instance_groups import InstanceGroup, InstanceGroups
from .meshes import Needs, Points, Shape, read_mesh, read_points
from .proxy_meshes import read_point_cloud

# Objects with no modifiers share their evaluated data, and may have different slots and needs.
ShapeKey = tuple[int, str, tuple[str, ...]]


@dataclasses.dataclass
class Known:
    shape: Optional[Shape]
    owners: set[str]  # the objects whose evaluation made it
    warnings: dict[str, None]


def key_of(group: InstanceGroup, hair: Optional[str]) -> ShapeKey:
    slots = tuple(material.name_full if material else "" for material in group.materials)
    return group.data.as_pointer(), f"{group.thing.name_full}/{hair}" if hair else "", slots


class Shapes:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.known: dict[ShapeKey, Known] = {}
        self._groups: Optional[InstanceGroups] = None

    def groups(self) -> InstanceGroups:
        self._groups = self._groups or InstanceGroups(self.context.depsgraph)
        return self._groups

    def forget_changed(self) -> None:
        """Call it each time that Blender goes to another time. Instances are not listed again if only cameras move."""
        changed = set()
        for update in self.context.depsgraph.updates:
            block = update.id
            is_camera = isinstance(block, bpy.types.Object) and block.type == "CAMERA"
            if isinstance(block, (bpy.types.Object, bpy.types.Collection)) and not is_camera:
                self._groups = None
            if update.is_updated_geometry:
                changed.add(block.name_full)
        self.known = {key: known for key, known in self.known.items() if known.owners.isdisjoint(changed)}

    def read(self, group: InstanceGroup, hair: Optional[str], needs_of: Needs) -> Optional[Shape]:
        """The group's own geometry, or the hair of the modifier of that name. None if there is nothing to see."""
        key = key_of(group, hair)
        known = self.known.get(key)
        if not known or (known.shape and known.shape.needs != needs_of(known.shape.slots)):
            with self.context.collecting() as warnings:
                shape = self._read(group, hair, needs_of)
            known = self.known[key] = Known(shape, set(), warnings)
        known.owners.update(owner.name_full for owner in group.owners)
        for warning in known.warnings:
            self.context.warn(warning)
        return known.shape

    def _read(self, group: InstanceGroup, hair: Optional[str], needs_of: Needs) -> Optional[Shape]:
        if hair:
            return read_hair(self.context, group.thing, group.thing.modifiers[hair], len(group.materials), needs_of)
        if group.kind == "CURVES":
            return read_curves(self.context, group.data, needs_of)
        if group.kind == "POINTCLOUD":
            return read_point_cloud(self.context, group.data, needs_of)
        return read_mesh(self.context, mesh_of(group), len(group.materials), needs_of)

    def points(self, group: InstanceGroup, hair: Optional[str]) -> Points:
        """Of a mesh or of curves, for motion blur."""
        known = self.known.get(key_of(group, hair))
        if known and known.shape:
            return known.shape.points
        if hair:
            return read_hair_points(group.thing, group.thing.modifiers[hair].particle_system)
        return read_curve_points(group.data) if group.kind == "CURVES" else read_points(mesh_of(group))


def mesh_of(group: InstanceGroup) -> Any:
    """A mesh in edit mode has its faces elsewhere."""
    is_own = group.thing.type == "MESH" and group.thing.data == group.data
    is_edited = is_own and (group.data.is_editmode or group.thing.mode == "EDIT")
    return group.thing.to_mesh() if is_edited else group.data
