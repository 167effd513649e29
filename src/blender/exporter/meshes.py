"""Reads evaluated meshes into cache files: one with the points, and one with all that stays while they move."""
import dataclasses
from collections.abc import Callable
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch, indices
from .cache_file import Column, Domain, Role, store_columns
from .context import Context
from .mesh_attributes import Topology, export_attribute


@dataclasses.dataclass(frozen=True)
class Points:
    positions: Array
    normals: Optional[Array]  # zero at the corners of flat faces; None if all faces are flat
    normal_domain: Domain = Domain.POINT
    velocities: Optional[Array] = None

    def fits(self, other: "Points") -> bool:
        """Could they be the same points at another time?"""
        return len(self.positions) == len(other.positions)

    def normals_fit(self, other: "Points") -> bool:
        return (self.normals is not None and other.normals is not None and self.normals.shape == other.normals.shape
                and self.normal_domain == other.normal_domain)


@dataclasses.dataclass
class Shape:
    points: Points
    topology_file: str
    slots: list[int]  # the material slots that it uses
    needs: frozenset[str]  # the attributes that were looked for
    still_file: Optional[str] = None  # of the points, once stored


Needs = Callable[[list[int]], frozenset[str]]


def corner_normals(mesh: Any) -> Array:
    if hasattr(mesh, "calc_normals_split"):
        mesh.calc_normals_split()
        return fetch(mesh.loops, "normal", 3)
    return fetch(mesh.corner_normals, "vector", 3)


def read_normals(mesh: Any) -> tuple[Optional[Array], Domain]:
    smooth = fetch(mesh.polygons, "use_smooth", 1, bool)
    if hasattr(mesh, "use_auto_smooth"):
        is_split = mesh.use_auto_smooth
        is_custom = is_split and mesh.has_custom_normals
    else:
        is_split, is_custom = mesh.normals_domain == "CORNER", mesh.has_custom_normals
    if not smooth.any() and not is_custom:
        return None, Domain.POINT
    if smooth.all() and not is_split:
        return fetch(mesh.vertex_normals, "vector", 3), Domain.POINT
    if is_split:
        normals = corner_normals(mesh)
    else:
        normals = fetch(mesh.vertex_normals, "vector", 3)[indices(mesh.loops, "vertex_index")]
    if not is_custom and not smooth.all():
        normals[~smooth[Topology(mesh).corner_faces]] = 0
    return normals, Domain.CORNER


def read_velocities(data: Any) -> Optional[Array]:
    velocity = data.attributes.get("velocity")
    has_velocity = velocity and velocity.domain == "POINT" and velocity.data_type == "FLOAT_VECTOR"
    return fetch(velocity.data, "vector", 3) if has_velocity else None


def read_points(mesh: Any) -> Points:
    return Points(fetch(mesh.vertices, "co", 3), *read_normals(mesh), read_velocities(mesh))


def slot_column(slots: Array) -> tuple[list[int], list[Column]]:
    """The slots that some triangle uses, and the triangles' places in that list."""
    used = np.flatnonzero(np.bincount(slots))
    places = [Column(Role.SLOTS, Domain.TRIANGLE, [np.searchsorted(used, slots)])] if len(used) > 1 else []
    return used.tolist(), places


def read_mesh(context: Context, mesh: Any, slot_count: int, needs_of: Needs) -> Optional[Shape]:
    """None if it has no faces."""
    if not mesh.polygons:
        return None
    topology = Topology(mesh)
    slots = fetch(mesh.polygons, "material_index", 1, np.int32).clip(0, max(slot_count - 1, 0))
    used, columns = slot_column(slots[topology.triangle_faces] if slots.any() else slots[:1])
    columns.append(Column(Role.CORNER_POINTS, Domain.CORNER, [topology.corner_points]))
    columns.append(Column(Role.TRIANGLES, Domain.TRIANGLE, [topology.triangles]))
    layer = topology.render_uv_layer()
    if layer:
        uvs = fetch(layer.data, "uv", 2)
        uvs[:, 1] = 1 - uvs[:, 1]
        columns.append(Column(Role.UVS, Domain.CORNER, [uvs]))
    points, needs = read_points(mesh), needs_of(used)
    columns.extend(filter(None, (export_attribute(topology, name) for name in sorted(needs))))
    return Shape(points, store_columns(context.folder, columns), used, needs)


def store_points(context: Context, shape: Shape, steps: list[Points], span: float) -> str:
    """`steps` are the shape's points across the shutter."""
    still = shape.points
    moves = (all(step.fits(still) for step in steps)
             and any(step is not still and not np.array_equal(step.positions, still.positions) for step in steps))
    if not moves and shape.still_file:
        return shape.still_file
    positions = [step.positions for step in (steps if moves else [still])]
    columns = [Column(Role.POSITIONS, Domain.POINT, positions, span=span)]
    if still.normals is not None:
        turns = moves and all(step.normals_fit(still) for step in steps)
        normals = [step.normals for step in (steps if turns else [still]) if step.normals is not None]
        columns.append(Column(Role.NORMALS, still.normal_domain, normals, span=span))
    name = store_columns(context.folder, columns)
    shape.still_file = shape.still_file if moves else name
    return name
