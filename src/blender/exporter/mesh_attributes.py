"""The attributes of a mesh that materials ask for by name, and those that Cycles derives from its shape."""
import functools
import math
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch, indices, sum_by, unit
from .cache_file import Column, Domain, Role
from .hashes import lookup3, to_unit

# Blender's type: the property that holds a value, its width and its type.
LAYOUTS: dict[str, tuple[str, int, Any]] = {
    "FLOAT": ("value", 1, np.float32), "INT": ("value", 1, np.int32), "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, bool), "FLOAT2": ("vector", 2, np.float32), "INT32_2D": ("value", 2, np.int32),
    "FLOAT_VECTOR": ("vector", 3, np.float32), "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32), "QUATERNION": ("value", 4, np.float32)}

Values = Optional[tuple[Domain, Array]]


class Topology:
    """A mesh's arrays, each read when it is first used."""

    def __init__(self, mesh: Any) -> None:
        self.mesh = mesh

    @functools.cached_property
    def loop_triangles(self) -> Any:
        self.mesh.calc_loop_triangles()
        return self.mesh.loop_triangles

    @functools.cached_property
    def triangles(self) -> Array:
        return indices(self.loop_triangles, "loops", 3)

    @functools.cached_property
    def triangle_faces(self) -> Array:
        return indices(self.loop_triangles, "polygon_index")

    @functools.cached_property
    def corner_points(self) -> Array:
        return indices(self.mesh.loops, "vertex_index")

    @functools.cached_property
    def corner_faces(self) -> Array:
        order = np.argsort(indices(self.mesh.polygons, "loop_start"), kind="stable")
        return np.repeat(order, indices(self.mesh.polygons, "loop_total")[order])

    @functools.cached_property
    def edges(self) -> Array:
        return indices(self.mesh.edges, "vertices", 2)

    @functools.cached_property
    def positions(self) -> Array:
        return fetch(self.mesh.vertices, "co", 3)

    def render_uv_layer(self) -> Any:
        return next((layer for layer in self.mesh.uv_layers if layer.active_render), None)


def read_values(attribute: Any) -> Optional[Array]:
    return fetch(attribute.data, *LAYOUTS[attribute.data_type]) if attribute.data_type in LAYOUTS else None


def named(topology: Topology, name: str) -> Values:
    layer, attribute = topology.mesh.uv_layers.get(name), topology.mesh.attributes.get(name)
    if layer:
        return Domain.CORNER, fetch(layer.data, "uv", 2)
    values = read_values(attribute) if attribute and attribute.domain != "EDGE" else None
    if values is None:
        return (Domain.POINT, topology.positions) if name == "position" else None
    if attribute.domain == "FACE":
        return Domain.TRIANGLE, values[topology.triangle_faces]
    return Domain.POINT if attribute.domain == "POINT" else Domain.CORNER, values


def default_color(topology: Topology) -> Values:
    colors = topology.mesh.color_attributes
    index = colors.render_color_index
    return named(topology, colors[index].name) if 0 <= index < len(colors) else None


def in_texture_space(mesh: Any, positions: Array) -> Array:
    """From 0 to 1 across it."""
    center, half = np.array(mesh.texspace_location, np.float32), np.array(mesh.texspace_size, np.float32)
    scale = np.divide(0.5, half, out=np.zeros(3, np.float32), where=half != 0)
    places: Array = (positions - center) * scale + np.float32(0.5)
    return places


def generated(topology: Topology) -> Values:
    return Domain.POINT, in_texture_space(topology.mesh, fetch(topology.mesh.vertices, "undeformed_co", 3))


def pointiness(topology: Topology) -> Values:
    """The angle between a point's normal and the mean of its edges, over π, averaged with its neighbours'."""
    places, twins = np.unique(topology.positions + np.float32(0), axis=0, return_inverse=True)
    twins, count = twins.ravel(), len(places)
    normals = unit(sum_by(twins, fetch(topology.mesh.vertex_normals, "vector", 3), count))
    edges = np.unique(np.sort(twins[topology.edges], axis=1), axis=0)
    starts, ends = np.concatenate([edges, edges[:, ::-1]]).T
    degrees = np.bincount(starts, minlength=count)
    mean_edges = sum_by(starts, unit(places[ends] - places[starts]), count) / np.maximum(degrees, 1)[:, None]
    angles = np.where(degrees > 0, np.arccos((normals * mean_edges).sum(axis=1).clip(-1, 1)) / math.pi, 0)
    return Domain.POINT, ((angles + np.bincount(starts, angles[ends], count)) / (degrees + 1))[twins]


def islands(topology: Topology) -> Values:
    """Cycles hashes the root that union by rank leaves, so the edges are joined in its order."""
    count = len(topology.mesh.vertices)
    parents, ranks = list(range(count)), [0] * count
    for first, second in topology.edges.tolist():
        while parents[first] != first:
            first = parents[first]
        while parents[second] != second:
            second = parents[second]
        if first != second:
            if ranks[first] < ranks[second]:
                first, second = second, first
            parents[second] = first
            ranks[first] += ranks[first] == ranks[second]
    roots = np.array(parents)
    while not np.array_equal(roots[roots], roots):
        roots = roots[roots]
    return Domain.POINT, to_unit(lookup3(roots))


def averaged_tangents(topology: Topology, uvs: Array) -> Array:
    """Each triangle's direction of rising u, averaged where corners share their point, UV and handedness."""
    corners = topology.triangles
    sides = topology.positions[topology.corner_points[corners[:, 1:]]] - topology.positions[
        topology.corner_points[corners[:, :1]]]
    steps = uvs[corners[:, 1:]] - uvs[corners[:, :1]]
    winding = np.where(steps[:, 0, 0] * steps[:, 1, 1] < steps[:, 0, 1] * steps[:, 1, 0], -1.0, 1.0)
    along = unit(sides[:, 0] * steps[:, 1, 1:] - sides[:, 1] * steps[:, 0, 1:]) * winding[:, None]
    signs = np.ones(len(uvs))
    signs[corners] = winding[:, None]
    is_flat = ~fetch(topology.mesh.polygons, "use_smooth", 1, bool)[topology.corner_faces]
    keys = np.column_stack([topology.corner_points, uvs, signs, np.where(is_flat, topology.corner_faces, -1)])
    groups = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    sums = sum_by(groups[corners].ravel(), np.repeat(along, 3, axis=0), len(uvs))
    return np.column_stack([unit(sums)[groups], signs])


def tangents(topology: Topology, name: str) -> Values:
    mesh = topology.mesh
    layer = mesh.uv_layers.get(name) if name else topology.render_uv_layer()
    if not layer:
        return None
    if indices(mesh.polygons, "loop_total").max() > 4:  # Blender gives scripts MikkTSpace only up to quads
        return Domain.CORNER, averaged_tangents(topology, fetch(layer.data, "uv", 2))
    mesh.calc_tangents(uvmap=layer.name)
    values = np.column_stack([fetch(mesh.loops, "tangent", 3), fetch(mesh.loops, "bitangent_sign")])
    mesh.free_tangents()
    return Domain.CORNER, values


DERIVED = {".generated": generated, ".color": default_color, ".pointiness": pointiness, ".island": islands}


def export_attribute(topology: Topology, name: str) -> Optional[Column]:
    """None if the mesh lacks it."""
    if name in DERIVED:
        found = DERIVED[name](topology)
    elif name.partition(":")[0] == ".tangent":
        found = tangents(topology, name.partition(":")[2])
    else:
        found = named(topology, name)
    return Column(Role.ATTRIBUTE, found[0], [found[1]], name) if found else None
