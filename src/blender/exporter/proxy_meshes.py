"""Meshes that stand in for what the renderer has no shape for: hair and point clouds."""
import itertools
import math
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch, indices, unit
from .cache_file import Column, Domain, Role, store_columns
from .context import Context
from .mesh_attributes import read_values
from .meshes import Needs, Points, Shape

TUBE_SIDES = 3
MOST_HAIR_POINTS = 2_000_000
MOST_BALLS = (200_000, 10_000, 1000)  # at each level of detail above the least
DEFAULT_HAIR_RADIUS, DEFAULT_POINT_RADIUS = 0.005, 0.01


def tubes(places: Array, radii: Array, is_last: Array) -> tuple[Points, Array]:
    """A ring around each point of the strands, joined to the next but where `is_last` is set."""
    ahead = np.roll(places, -1, axis=0) - places
    ahead = unit(np.where(is_last[:, None], np.roll(ahead, 1, axis=0), ahead))
    right = unit(np.cross(ahead, np.array([0.36, 0.48, 0.8], np.float32)))
    angles = np.arange(TUBE_SIDES)[:, None] * (2 * math.pi / TUBE_SIDES)
    normals = right[:, None] * np.cos(angles) + np.cross(ahead, right)[:, None] * np.sin(angles)
    # A convex outline's mean width is its perimeter over π, so this radius covers as much as the round hair does.
    widening = math.pi / (TUBE_SIDES * math.sin(math.pi / TUBE_SIDES))
    positions = places[:, None] + normals * (radii * widening)[:, None, None]
    here, beside = np.arange(TUBE_SIDES), (np.arange(TUBE_SIDES) + 1) % TUBE_SIDES
    pattern = np.stack([here, beside, beside + TUBE_SIDES, here, beside + TUBE_SIDES, here + TUBE_SIDES], axis=1)
    triangles = np.flatnonzero(~is_last)[:, None] * TUBE_SIDES + pattern.ravel()
    return Points(positions.reshape(-1, 3), normals.reshape(-1, 3)), triangles.reshape(-1, 3)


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


def read_curves(context: Context, curves: Any, needs_of: Needs) -> Optional[Shape]:
    if not len(curves.points):
        return None
    context.warn("hair curves are not supported, and render as straight tubes between their points")
    places = fetch(curves.attributes["position"].data, "vector", 3)
    lengths = indices(curves.curves, "points_length")
    is_last = np.zeros(len(places), bool)
    is_last[np.cumsum(lengths).astype(np.int64) - 1] = True
    points, triangles = tubes(places, radii_of(curves, len(places), DEFAULT_HAIR_RADIUS), is_last)
    owners = {"POINT": np.repeat(np.arange(len(places)), TUBE_SIDES),
              "CURVE": np.repeat(np.arange(len(lengths)), lengths.astype(np.int64) * TUBE_SIDES)}
    needs = needs_of([0])
    return finish(context, points, triangles, 0, needs, spread_attributes(curves, needs, owners))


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


def shows_hair(modifier: Any) -> bool:
    settings = modifier.type == "PARTICLE_SYSTEM" and modifier.show_render and modifier.particle_system.settings
    return bool(settings and settings.type == "HAIR" and settings.render_type == "PATH")


def read_hair(context: Context, thing: Any, system: Any, slot_count: int, needs_of: Needs) -> Optional[Shape]:
    settings = system.settings
    context.warn(f"hair is not supported, so '{system.name}' renders as thin tubes")
    parents, children = len(system.particles), len(system.child_particles)
    strands = range(parents if settings.child_type != "NONE" and children else 0, parents + children)
    keys = 2**settings.render_step + 1
    stride = math.ceil(len(strands) * keys / MOST_HAIR_POINTS) or 1  # fewer and thicker cover as much
    world = np.array([system.co_hair(thing, particle_no=strand, step=key)[:]
                      for strand in strands[::stride] for key in range(keys)]).reshape(-1, keys, 3)
    world = world[world.any(axis=(1, 2))]
    for key in range(1, keys):  # a strand that ends early gives zeros
        world[:, key] = np.where(world[:, key].any(axis=1, keepdims=True), world[:, key], world[:, key - 1])
    object_from_world = np.array(thing.matrix_world.inverted_safe())
    places = world.reshape(-1, 3) @ object_from_world[:3, :3].T + object_from_world[:3, 3]
    power = 1 + settings.shape if settings.shape < 0 else 1 / max(1 - settings.shape, 1e-3)
    taper = np.linspace(1, 0, keys)**power
    radii = (settings.tip_radius + (settings.root_radius - settings.tip_radius) * taper) * settings.radius_scale / 2
    radii[-1] *= not settings.use_close_tip
    points, triangles = tubes(places, np.tile(radii * stride, len(world)), np.arange(len(places)) % keys == keys - 1)
    slot = max(min(settings.material, slot_count) - 1, 0)
    return finish(context, points, triangles, slot, needs_of([slot]), [])
