"""Meshes that stand in for what the renderer has no shape for: point clouds."""
import itertools
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch, unit
from .cache_file import Column, Domain, Role, store_columns
from .context import Context
from .mesh_attributes import read_values
from .meshes import Needs, Points, Shape

MOST_BALLS = (200_000, 10_000, 1000)  # at each level of detail above the least
DEFAULT_POINT_RADIUS = 0.01


def ball(levels: int) -> tuple[Array, Array]:
    """An octahedron whose triangles are quartered `levels` times, on the unit sphere."""
    corners = np.array([np.diag(signs)[::int(np.prod(signs))] for signs in itertools.product((1.0, -1.0), repeat=3)])
    for _ in range(levels):
        six = np.concatenate([corners, unit(corners + np.roll(corners, -1, axis=1))], axis=1)
        corners = six[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]].reshape(-1, 3, 3)
    points, numbers = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    return points, numbers.reshape(-1, 3)


def finish(context: Context, points: Points, triangles: Array, slot: int, needs: frozenset[str],
           columns: list[Column]) -> Optional[Shape]:
    if not len(triangles):
        return None
    name = store_columns(context.folder, [Column(Role.TRIANGLES, Domain.TRIANGLE, [triangles]), *columns])
    return Shape(points, name, [slot], needs)


def radii_of(data: Any, count: int, default: float) -> Array:
    radius = data.attributes.get("radius")
    return fetch(radius.data, "value") if radius and len(radius.data) == count else np.full(count, default)


def spread_attributes(data: Any, needs: frozenset[str], owners: dict[str, Array]) -> list[Column]:
    """`owners` says, for each of Blender's domains, which element each vertex comes from."""
    columns = []
    for name in sorted(needs):
        attribute = data.attributes.get(name)
        values = read_values(attribute) if attribute and attribute.domain in owners else None
        if values is not None:
            columns.append(Column(Role.ATTRIBUTE, Domain.POINT, [values[owners[attribute.domain]]], name))
    return columns


def read_point_cloud(context: Context, cloud: Any, needs_of: Needs) -> Optional[Shape]:
    if not len(cloud.points):
        return None
    places = fetch(cloud.attributes["position"].data, "vector", 3)
    levels = sum(len(places) <= most for most in MOST_BALLS)
    corners, triangles = ball(levels)
    context.warn(f"each point of a point cloud renders as a ball of {len(triangles)} triangles")
    positions = places[:, None] + corners * radii_of(cloud, len(places), DEFAULT_POINT_RADIUS)[:, None, None]
    points = Points(positions.reshape(-1, 3), np.tile(corners, (len(places), 1)))
    triangles = (np.arange(len(places))[:, None, None] * len(corners) + triangles).reshape(-1, 3)
    needs = needs_of([0])
    owners = {"POINT": np.repeat(np.arange(len(places)), len(corners))}
    return finish(context, points, triangles, 0, needs, spread_attributes(cloud, needs, owners))
