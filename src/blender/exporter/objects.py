"""The objects of one frame: what they are at the middle of the shutter, and how they move across it."""
import collections
import dataclasses
from collections.abc import Iterator
from typing import Any, Optional

import numpy as np

from .arrays import Array
from .cache_file import Column, Domain, Role, store_columns
from .context import Context, Json
from .frame import Entry
from .integrator import export_visibility
from .lamps import export_light
from .members import Member, Members
from .meshes import Points, Shape, store_points
from .object_attributes import export_instance_attributes, export_object_attributes, is_of_object
from .palette import Palette, scene_name
from .shapes import Shapes
from .stand_ins import shows_hair
from .timeline import Shutter
from .transforms import cache_transforms, export_transform
from .unsupported import UNSUPPORTED_KINDS, check_object

# Finds a member again at another time: its instancer, its object, its kind, and its rank among those that are alike.
MemberKey = tuple[str, str, str, int]


@dataclasses.dataclass
class Piece:
    """One shape of an object."""
    shape: Shape
    materials: list[str]
    attributes: list[Column]  # of its instances
    points: list[Points]  # at each step of the shutter
    deforms: bool


@dataclasses.dataclass
class Mover:
    """A member, as it is followed across the shutter."""
    member: Member
    is_plain: bool
    names: list[str]  # of its object; a lamp has one for each instance
    pieces: list[Piece]
    ids: Optional[Array]  # None if it does not blur
    matrices: list[Array]  # at each step of the shutter


def keyed_members(members: Members) -> Iterator[tuple[MemberKey, Member]]:
    ranks: collections.Counter[tuple[str, str, str]] = collections.Counter()
    for member in members.items + [hairy for hairy in members.hairy if not hairy.kind]:
        kin = member.instancer.name_full if member.instancer else "", member.thing.name_full, member.kind
        yield (*kin, ranks[kin]), member
        ranks[kin] += 1


def matched_matrices(mover: Mover, ids: Array, matrices: Array) -> Array:
    """The matrices of the mover's own instances, out of those at another time. One that is gone then holds still."""
    if mover.ids is None or np.array_equal(ids, mover.ids):
        return matrices
    places = {row.tobytes(): place for place, row in enumerate(ids)}
    found = np.array([places.get(row.tobytes(), -1) for row in mover.ids])
    return np.where(found[:, None] >= 0, matrices[found], mover.member.matrices)


class Objects:
    def __init__(self, context: Context, shapes: Shapes, palette: Palette, shutter: Shutter) -> None:
        """Blender must be at the middle of the shutter."""
        self.context, self.shapes, self.palette, self.shutter = context, shapes, palette, shutter
        self.entries: dict[str, Entry] = {}
        self.movers: dict[MemberKey, Mover] = {}
        self._owners: dict[str, Any] = {}
        members = shapes.members()
        hairy = set(map(id, members.hairy if context.view_layer.use_strand else []))
        for key, member in keyed_members(members):
            is_plain = member.is_plain
            with context.about("object", member.thing.name_full):
                check_object(context, member)
                blurs = shutter.span and all(owner.cycles.use_motion_blur for owner in member.owners)
                mover = Mover(member, is_plain, [], [], members.ids(member) if blurs else None,
                              [member.matrices] * len(shutter.times))
                if member.kind == "LIGHT":
                    self._add_lamps(mover)
                elif member.kind not in UNSUPPORTED_KINDS:
                    self._add_geometry(mover, members, id(member) in hairy)
            if mover.names:
                self.movers[key] = mover

    def claim_name(self, name: str, owner: Any) -> str:
        """Names with slashes are made up here, so an object of Blender's could have the same."""
        name = scene_name(name)
        while self._owners.setdefault(name, owner) != owner:
            name += "+"
        return name

    def _add_lamps(self, mover: Mover) -> None:
        member = mover.member
        for index in range(len(member.matrices)):
            light = member.thing.type == "LIGHT" and export_light(self.context, member.thing, member.matrix(index))
            if not light:
                return
            name = self.claim_name(member.name if mover.is_plain else f"{member.name}.{index}", (id(member), index))
            values = {"light": light, **export_visibility(self.context, member.thing, member.instancer)}
            self.entries[name] = Entry(values, [])
            mover.names.append(name)

    def _add_geometry(self, mover: Mover, members: Members, shows_particles: bool) -> None:
        context, palette, member = self.context, self.palette, mover.member

        def mesh_needs(slots: list[int]) -> frozenset[str]:
            needs = palette.needs_of(palette.names_of(member.materials, slots))
            return frozenset(name for name in needs if not is_of_object(name))

        hair = [each.particle_system for each in member.thing.modifiers if shows_particles and shows_hair(each)]
        for system in ([None] if member.kind else []) + hair:
            shape = self.shapes.read(member, system, mesh_needs)
            if shape:
                materials = palette.names_of(member.materials, shape.slots)
                needs = palette.needs_of(materials)
                attributes = [] if mover.is_plain else export_instance_attributes(context, member, members, needs)
                deforms = mover.ids is not None and member.thing.cycles.use_deform_motion and not system
                mover.pieces.append(Piece(shape, materials, attributes, self._steps_of(shape.points, deforms),
                                          deforms and member.kind == "MESH" and shape.points.velocities is None))
                self._add_entry(mover, export_object_attributes(context, member, members, needs))

    def _steps_of(self, points: Points, deforms: bool) -> list[Points]:
        """A fluid's points change in number, and say how they move by their velocities."""
        times, render = self.shutter.times, self.context.scene.render
        if not deforms or points.velocities is None:
            return [points] * len(times)
        seconds = [(time - times[len(times) // 2]) * render.fps_base / render.fps for time in times]
        return [dataclasses.replace(points, positions=points.positions + points.velocities * each) for each in seconds]

    def _add_entry(self, mover: Mover, attributes: Json) -> None:
        member = mover.member
        name = self.claim_name(member.name, (mover.is_plain or member.instancer, member.thing))
        mover.names = [name]
        if name not in self.entries:
            self.entries[name] = Entry(export_visibility(self.context, member.thing, member.instancer), [])
        if attributes:
            self.entries[name].values.setdefault("attributes", {}).update(attributes)

    def follow(self, step: int) -> None:
        """Blender must be at that step of the shutter."""
        members = self.shapes.members()
        for key, member in keyed_members(members):
            mover = self.movers.get(key)
            if not mover or mover.ids is None:
                continue
            ids = members.ids(member)
            mover.matrices[step] = matched_matrices(mover, ids, member.matrices)
            for piece in mover.pieces:
                if piece.deforms and np.array_equal(ids[0], mover.ids[0]):
                    piece.points[step] = self.shapes.points(member)

    def finish(self) -> dict[str, Entry]:
        for mover in self.movers.values():
            if all(np.array_equal(matrices, mover.member.matrices) for matrices in mover.matrices):
                mover.matrices = mover.matrices[:1]
            if mover.is_plain or not mover.pieces:
                for index, name in enumerate(mover.names):
                    self.entries[name].motion = [export_transform(step[index]) for step in mover.matrices]
            for piece in mover.pieces:
                self.entries[mover.names[0]].cache.append(self._store(mover, piece))
        return self.entries

    def _store(self, mover: Mover, piece: Piece) -> Json:
        span = self.shutter.span
        files = [piece.shape.topology_file, store_points(self.context, piece.shape, piece.points, span)]
        sample: Json = {"mesh": files, "materials": piece.materials}
        if not mover.is_plain:
            steps = [cache_transforms(matrices) for matrices in mover.matrices]
            transforms = Column(Role.TRANSFORMS, Domain.INSTANCE, steps, span=span)
            sample["instances"] = store_columns(self.context.folder, [transforms, *piece.attributes])
        return sample
