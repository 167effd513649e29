"""Reads hair into cache files of curves: that of particle systems, and curves objects."""
import itertools
from collections.abc import Callable
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch, indices
from .cache_file import Column, Domain, Role, store_columns
from .context import Context
from .hashes import lookup3, to_unit
from .mesh_attributes import in_texture_space, read_values
from .meshes import Needs, Points, Shape, read_velocities

DEFAULT_RADIUS = 0.005
STRAND_RANDOM = ".strand.random"
DOMAINS = {"POINT": Domain.POINT, "CURVE": Domain.CURVE}


def uv_column(uvs: Array) -> Column:
    return Column(Role.UVS, Domain.CURVE, [np.column_stack([uvs[:, 0], 1 - uvs[:, 1]])])


def finish(context: Context, points: Points, sizes: Array, radii: Array, slot: int, needs: frozenset[str],
           columns: list[Column]) -> Shape:
    role = Role.RIBBONS if context.scene.cycles_curves.shape == "RIBBONS" else Role.TUBES
    columns = [Column(role, Domain.CURVE, [sizes]), Column(Role.RADII, Domain.POINT, [radii]), *columns]
    if STRAND_RANDOM in needs:
        randoms = to_unit(lookup3(np.arange(len(sizes)), 0))
        columns.append(Column(Role.ATTRIBUTE, Domain.CURVE, [randoms], STRAND_RANDOM))
    return Shape(points, store_columns(context.folder, columns), [slot], needs)


def read_curve_points(curves: Any) -> Points:
    return Points(fetch(curves.attributes["position"].data, "vector", 3), None, velocities=read_velocities(curves))


def read_curves(context: Context, curves: Any, needs_of: Needs) -> Optional[Shape]:
    """As in Cycles, the points of every kind of curve are those of a Catmull-Rom spline."""
    if not len(curves.points):
        return None
    points, sizes, needs = read_curve_points(curves), indices(curves.curves, "points_length"), needs_of([0])
    radius = curves.attributes.get("radius")
    radii = fetch(radius.data, "value") if radius and len(radius.data) == len(points.positions) else None
    columns = []
    for attribute in curves.attributes:
        values = read_values(attribute) if attribute.name in needs and attribute.domain in DOMAINS else None
        if values is not None:
            columns.append(Column(Role.ATTRIBUTE, DOMAINS[attribute.domain], [values], attribute.name))
    maps = [each for each in curves.attributes if (each.domain, each.data_type) == ("CURVE", "FLOAT2")]
    columns.extend(uv_column(fetch(each.data, "vector", 2)) for each in maps[:1])
    if ".generated" in needs:
        roots = points.positions[np.minimum(np.cumsum(sizes) - sizes, len(points.positions) - 1).astype(np.int64)]
        columns.append(Column(Role.ATTRIBUTE, Domain.CURVE, [roots], ".generated"))
    return finish(context, points, sizes, np.full(len(points.positions), DEFAULT_RADIUS) if radii is None else radii, 0,
                  needs, columns)


def shows_hair(modifier: Any) -> bool:
    settings = modifier.type == "PARTICLE_SYSTEM" and modifier.show_render and modifier.particle_system.settings
    return bool(settings and settings.type == "HAIR" and settings.render_type == "PATH")


def strands_of(system: Any) -> range:
    """Parents show only where there are no children."""
    parents, children = len(system.particles), len(system.child_particles)
    return range(parents if system.settings.child_type != "NONE" and children else 0, parents + children)


def read_hair_points(thing: Any, system: Any) -> Points:
    """Every strand has the same number of points."""
    settings, strands, place_of = system.settings, strands_of(system), system.co_hair
    keys = 2**settings.render_step + 1 + (settings.kink_extra_steps if settings.kink == "SPIRAL" else 0)
    places = (place_of(thing, particle_no=strand, step=key)[:] for strand in strands for key in range(keys))
    world = np.fromiter(itertools.chain.from_iterable(places), np.float32, 3 * keys * len(strands)).reshape(-1, keys, 3)
    for key in range(1, keys):  # a strand that ends early gives zeros
        world[:, key] = np.where(world[:, key].any(axis=1, keepdims=True), world[:, key], world[:, key - 1])
    object_from_world = np.array(thing.matrix_world.inverted_safe())
    return Points(world.reshape(-1, 3) @ object_from_world[:3, :3].T + object_from_world[:3, 3], None)


def hair_radii(settings: Any, strands: Array) -> Array:
    """They follow the share of each strand's length that is left."""
    left = np.linalg.norm(np.diff(strands, axis=1, append=strands[:, -1:]), axis=2)[:, ::-1].cumsum(axis=1)[:, ::-1]
    power = 1 + settings.shape if settings.shape < 0 else 1 / max(1 - settings.shape, 1e-3)
    taper = (left / np.maximum(left[:, :1], 1e-30))**power
    widths = settings.tip_radius + (settings.root_radius - settings.tip_radius) * taper
    radii: Array = widths * settings.radius_scale / 2
    radii[:, -1] *= not settings.use_close_tip
    return radii.ravel()


def on_emitter(modifier: Any, read: Callable[..., Any], **layer: int) -> Array:
    """A value of the mesh at each strand's root."""
    system = modifier.particle_system
    parents = list(system.particles)
    return np.array([read(modifier, particle=parents[strand if strand < len(parents) else 0], particle_no=strand,
                          **layer)[:] for strand in strands_of(system)], np.float32)


def linear(colors: Array) -> Array:
    return np.where(colors < 0.04045, colors / 12.92, ((colors + 0.055) / 1.055)**2.4)


def root_columns(mesh: Any, modifier: Any, needs: frozenset[str]) -> list[Column]:
    system, columns = modifier.particle_system, []
    for number, layer in enumerate(mesh.uv_layers):
        if layer.active_render or layer.name in needs:
            uvs = on_emitter(modifier, system.uv_on_emitter, uv_no=number)
            columns += [uv_column(uvs)] if layer.active_render else []
            columns += [Column(Role.ATTRIBUTE, Domain.CURVE, [uvs], layer.name)] if layer.name in needs else []
    for number, layer in enumerate(mesh.vertex_colors):
        names = sorted(needs & {layer.name, ".color" if layer.active_render else layer.name})
        colors = linear(on_emitter(modifier, system.mcol_on_emitter, vcol_no=number)) if names else None
        columns += [Column(Role.ATTRIBUTE, Domain.CURVE, [colors], name) for name in names if colors is not None]
    return columns


def read_hair(context: Context, thing: Any, modifier: Any, slot_count: int, needs_of: Needs) -> Optional[Shape]:
    system = modifier.particle_system
    count = len(strands_of(system))
    if not count or not len(system.particles):
        return None
    points = read_hair_points(thing, system)
    strands = points.positions.reshape(count, -1, 3)
    slot = max(min(system.settings.material, slot_count) - 1, 0)
    needs = needs_of([slot])
    columns = root_columns(thing.data, modifier, needs)
    if ".generated" in needs:
        roots = in_texture_space(thing.data, strands[:, 0])
        columns.append(Column(Role.ATTRIBUTE, Domain.CURVE, [roots], ".generated"))
    return finish(context, points, np.full(count, strands.shape[1]), hair_radii(system.settings, strands), slot, needs,
                  columns)
