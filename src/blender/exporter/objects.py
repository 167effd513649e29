"""The objects of one frame: what they are at the middle of the shutter, and how they move across it."""
import collections
import dataclasses
from collections.abc import Iterator
from typing import Any, Optional

import numpy as np

from .arrays import Array
from .cache_file import Column, Domain, Role, store_columns
from .context import Context, Json
from .curves import shows_hair
from .frame import Entry
from .integrator import export_visibility
from .lamps import export_light
from .instance_groups import InstanceGroup, InstanceGroups
from .meshes import Points, Shape, store_points
from .object_attributes import export_instance_attributes, export_object_attributes, is_of_object
from .material_table import MaterialTable, scene_name
from .shapes import Shapes
from .timeline import Shutter
from .transforms import cache_transforms, export_transform
from .unsupported import UNSUPPORTED_KINDS, check_object
from .volumes import density_scale, export_grid, is_volume, warn_if_open

MOST_NAMED_DUPLICATES = 5

# Finds a group again at another time: its instancer, its object, its kind, and its rank among those that are alike.
GroupKey = tuple[str, str, str, int]


@dataclasses.dataclass
class Piece:
    """One shape of an object."""
    shape: Shape
    materials: list[str]
    attributes: list[Column]  # of its instances
    points: list[Points]  # at each step of the shutter
    deforms: bool
    hair: Optional[str]  # the name of its modifier, if it is the hair of a particle system


@dataclasses.dataclass
class GroupMotion:
    """A group, as it is followed across the shutter."""
    group: InstanceGroup
    is_plain: bool
    names: list[str]  # of its object; a lamp has one for each instance
    pieces: list[Piece]
    ids: Optional[Array]  # None if it does not blur
    matrices: list[Array]  # at each step of the shutter


def keyed_groups(groups: InstanceGroups) -> Iterator[tuple[GroupKey, InstanceGroup]]:
    ranks: collections.Counter[tuple[str, str, str]] = collections.Counter()
    for group in groups.items + [hairy for hairy in groups.hairy if not hairy.kind]:
        kin = group.instancer.name_full if group.instancer else "", group.thing.name_full, group.kind
        yield (*kin, ranks[kin]), group
        ranks[kin] += 1


def matched_matrices(motion: GroupMotion, ids: Array, matrices: Array) -> Array:
    """The matrices of the motion's own instances, out of those at another time. One that is gone then holds still."""
    if motion.ids is None or np.array_equal(ids, motion.ids):
        return matrices
    places = {row.tobytes(): place for place, row in enumerate(ids)}
    found = np.array([places.get(row.tobytes(), -1) for row in motion.ids])
    return np.where(found[:, None] >= 0, matrices[found], motion.group.matrices)


class Objects:
    def __init__(self, context: Context, shapes: Shapes, table: MaterialTable, shutter: Shutter) -> None:
        """Blender must be at the middle of the shutter."""
        self.context, self.shapes, self.table, self.shutter = context, shapes, table, shutter
        self.entries: dict[str, Entry] = {}
        self.motions: dict[GroupKey, GroupMotion] = {}
        self._owners: dict[str, Any] = {}
        groups = shapes.groups()
        hairy = set(map(id, groups.hairy if context.view_layer.use_strand else []))
        for key, group in keyed_groups(groups):
            is_plain = group.is_plain
            with context.about("object", group.thing.name_full):
                check_object(context, group)
                blurs = shutter.span and all(owner.cycles.use_motion_blur for owner in group.owners)
                motion = GroupMotion(group, is_plain, [], [], groups.ids(group) if blurs else None,
                                     [group.matrices] * len(shutter.times))
                if group.kind == "LIGHT":
                    self._add_lamps(motion)
                elif is_volume(group):
                    self._add_grids(motion, groups)
                elif group.kind not in UNSUPPORTED_KINDS:
                    self._add_geometry(motion, groups, id(group) in hairy)
            if motion.names:
                self.motions[key] = motion

    def claim_name(self, name: str, owner: Any) -> str:
        """Names with slashes are made up here, so an object of Blender's could have the same."""
        name = scene_name(name)
        while self._owners.setdefault(name, owner) != owner:
            name += "+"
        return name

    def _add_lamps(self, motion: GroupMotion) -> None:
        group = motion.group
        for index in range(len(group.matrices)):
            light = group.thing.type == "LIGHT" and export_light(self.context, group.thing, group.matrix(index))
            if not light:
                return
            name = self.claim_name(group.name if motion.is_plain else f"{group.name}.{index}", (id(group), index))
            values = {"light": light, **export_visibility(self.context, group.thing, group.instancer)}
            self.entries[name] = Entry(values, [])
            motion.names.append(name)

    def _add_grids(self, motion: GroupMotion, groups: InstanceGroups) -> None:
        """Cycles shows nothing of one whose material has no volume."""
        context, group = self.context, motion.group
        material = self.table.volume_name_of(group.materials)
        needs = self.table.needs_of([material])
        grid = export_grid(context, group, needs) if "volume" in self.table.materials[material] else None
        for index in range(len(group.matrices) if grid else 0):
            name = self.claim_name(group.name if motion.is_plain else f"{group.name}.{index}", (id(group), index))
            values = {"grid": {**(grid or {}), "density_scale": density_scale(group, index)}, "material": material,
                      "visible_to": export_visibility(context, group.thing, group.instancer)["visible_to"],
                      "attributes": export_object_attributes(context, group, groups, needs)}
            self.entries[name] = Entry({key: value for key, value in values.items() if value}, [])
            motion.names.append(name)

    def _add_geometry(self, motion: GroupMotion, groups: InstanceGroups, shows_particles: bool) -> None:
        context, table, group = self.context, self.table, motion.group

        def mesh_needs(slots: list[int]) -> frozenset[str]:
            needs = table.needs_of(table.names_of(group.materials, slots))
            return frozenset(name for name in needs if not is_of_object(name))

        hairy = [each.name for each in group.thing.modifiers if shows_particles and shows_hair(each)]
        for hair in (None, *hairy) if group.kind else hairy:
            shape = self.shapes.read(group, hair, mesh_needs)
            if shape:
                materials = table.names_of(group.materials, shape.slots)
                needs = table.needs_of(materials)
                if group.kind == "MESH" and not hair and any("volume" in table.materials[each] for each in materials):
                    warn_if_open(context, group.data)
                attributes = [] if motion.is_plain else export_instance_attributes(context, group, groups, needs)
                deforms = motion.ids is not None and group.thing.cycles.use_deform_motion
                is_followed = (hair or group.kind in ("MESH", "CURVES")) and shape.points.velocities is None
                motion.pieces.append(Piece(shape, materials, attributes, self._steps_of(shape.points, deforms),
                                           bool(deforms and is_followed), hair))
                self._add_entry(motion, export_object_attributes(context, group, groups, needs))

    def _steps_of(self, points: Points, deforms: bool) -> list[Points]:
        """A fluid's points change in number, and say how they move by their velocities."""
        times, render = self.shutter.times, self.context.scene.render
        if not deforms or points.velocities is None:
            return [points] * len(times)
        seconds = [(time - times[len(times) // 2]) * render.fps_base / render.fps for time in times]
        return [dataclasses.replace(points, positions=points.positions + points.velocities * each) for each in seconds]

    def _add_entry(self, motion: GroupMotion, attributes: Json) -> None:
        group = motion.group
        name = self.claim_name(group.name, (motion.is_plain or group.instancer, group.thing))
        motion.names = [name]
        if name not in self.entries:
            self.entries[name] = Entry(export_visibility(self.context, group.thing, group.instancer), [])
        if attributes:
            self.entries[name].values.setdefault("attributes", {}).update(attributes)

    def follow(self, step: int) -> None:
        """Blender must be at that step of the shutter."""
        groups = self.shapes.groups()
        for key, group in keyed_groups(groups):
            motion = self.motions.get(key)
            if not motion or motion.ids is None:
                continue
            ids = groups.ids(group)
            motion.matrices[step] = matched_matrices(motion, ids, group.matrices)
            for piece in motion.pieces:
                if piece.deforms and np.array_equal(ids[0], motion.ids[0]):
                    piece.points[step] = self.shapes.points(group, piece.hair)

    def finish(self) -> dict[str, Entry]:
        for motion in self.motions.values():
            if all(np.array_equal(matrices, motion.group.matrices) for matrices in motion.matrices):
                motion.matrices = motion.matrices[:1]
            if motion.is_plain or not motion.pieces:
                for index, name in enumerate(motion.names):
                    self.entries[name].motion = [export_transform(step[index]) for step in motion.matrices]
            for piece in motion.pieces:
                self.entries[motion.names[0]].cache.append(self._store(motion, piece))
        self._warn_of_duplicates()
        return self.entries

    def _warn_of_duplicates(self) -> None:
        firsts: dict[str, str] = {}
        pairs = []
        for name, entry in self.entries.items():
            is_seen = entry.values.get("visible_to", {}).get("camera", True)
            if entry.cache and is_seen and all(any(step["scale"]) for step in entry.motion):
                place = [(piece["mesh"][-1], piece.get("instances")) for piece in entry.cache], entry.motion
                pairs.append((name, firsts.setdefault(repr(place), name)))
        for name, first in [pair for pair in pairs if pair[0] != pair[1]][:MOST_NAMED_DUPLICATES]:
            self.context.warn(f"object '{name}': it lies exactly on '{first}', so one of them shows, where Cycles "
                              "shows both, speckled or dark")

    def _store(self, motion: GroupMotion, piece: Piece) -> Json:
        span = self.shutter.span
        files = [piece.shape.topology_file, store_points(self.context, piece.shape, piece.points, span)]
        sample: Json = {"mesh": files, "materials": piece.materials}
        if not motion.is_plain:
            steps = [cache_transforms(matrices) for matrices in motion.matrices]
            transforms = Column(Role.TRANSFORMS, Domain.INSTANCE, steps, span=span)
            sample["instances"] = store_columns(self.context.folder, [transforms, *piece.attributes])
        return sample
