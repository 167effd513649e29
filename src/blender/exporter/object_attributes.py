"""What shaders can ask about an object, an instance or a particle."""
from typing import Any, Optional

import numpy as np

from .arrays import Array, fetch
from .cache_file import Column, Domain, Role
from .context import Context, Json
from .hashes import lookup3, random_of_name, to_unit
from .instance_groups import InstanceGroup, InstanceGroups

PARTICLE_WIDTHS = {"lifetime": 1, "size": 1, "location": 3, "velocity": 3, "angular_velocity": 3}


def is_of_object(name: str) -> bool:
    return name.startswith((".object", ".instancer", ".particle.", ".view_layer:"))


def numbers_of(value: Any) -> Optional[list[float]]:
    """One to four numbers, or None for any other value."""
    try:
        numbers = [float(value)] if isinstance(value, (int, float)) else [float(number) for number in value]
    except (TypeError, ValueError):
        return None
    return numbers if 1 <= len(numbers) <= 4 and not isinstance(value, str) else None


def look_up(owners: list[Any], name: str) -> Optional[list[float]]:
    """The first custom property or built-in property of this name."""
    for owner in (owner for owner in owners if owner):
        try:
            numbers = numbers_of(owner[name] if name in owner.keys() else owner.path_resolve(name))
        except ValueError:
            continue
        if numbers:
            return numbers
    return None


def object_value(context: Context, group: InstanceGroup, groups: InstanceGroups, name: str) -> Optional[list[float]]:
    thing, instancer = group.thing, group.instancer
    kind, _, key = name.partition(":")
    if name == ".object.random" and group.is_plain:
        return [float(instance_randoms(group, groups)[0]) if instancer else random_of_name(thing.name)]
    if name == ".object.color":
        return list(thing.color)
    if name == ".object.index":
        return [thing.pass_index]
    if kind == ".view_layer":
        return look_up([context.view_layer, context.scene, context.scene.world], key)
    if kind == ".object":
        return look_up([thing, thing.data], key)
    if kind != ".instancer":
        return None
    found = look_up([group.particles and group.particles.settings, instancer, instancer and instancer.data,
                     thing, thing.data], key)
    if not found and not group.is_plain and any(modifier.type == "NODES" for modifier in instancer.modifiers):
        context.warn(f"Blender does not tell scripts the attributes of instances, so '{key}' reads as 0")
    return found


def export_object_attributes(context: Context, group: InstanceGroup, groups: InstanceGroups,
                             needs: frozenset[str]) -> Json:
    """The value of an object's "attributes"."""
    attributes = {}
    for name in sorted(filter(is_of_object, needs)):
        numbers = object_value(context, group, groups, name)
        if numbers:
            value = numbers * 3 if len(numbers) == 1 else [*numbers, 0][:3]
            attributes[name] = {"value": value, "alpha": numbers[3] if len(numbers) == 4 else 1}
    return attributes


def instance_randoms(group: InstanceGroup, groups: InstanceGroups) -> Array:
    return to_unit(groups.column("random_id", 1, np.int32)[group.rows].view(np.uint32))


def particle_values(context: Context, group: InstanceGroup, groups: InstanceGroups, name: str) -> Optional[Array]:
    """Child particles have no values of their own, and get zeros."""
    particles, numbers = group.particles.particles, groups.ids(group)[:, 0]
    if name == "index":
        values = np.arange(len(particles))
    elif name == "random":
        values = to_unit(lookup3(np.arange(len(particles)), 0))
    elif name == "age":
        values = context.scene.frame_current - fetch(particles, "birth_time")
    elif name in PARTICLE_WIDTHS:
        values = fetch(particles, name, PARTICLE_WIDTHS[name])
    else:
        return None
    padded = np.concatenate([values, np.zeros((1, *values.shape[1:]))])
    chosen: Array = padded[np.where((numbers >= 0) & (numbers < len(values)), numbers, len(values))]
    return chosen


def instance_values(context: Context, group: InstanceGroup, groups: InstanceGroups, name: str) -> Optional[Array]:
    values: Optional[Array] = None
    if name == ".object.random":
        values = instance_randoms(group, groups)
    elif name == ".instancer.generated":
        values = groups.column("orco", 3)[group.rows] * 0.5 - 0.5
    elif name == ".instancer.uv":
        values = groups.column("uv", 2)[group.rows]
    elif name.startswith(".particle.") and group.particles:
        values = particle_values(context, group, groups, name.removeprefix(".particle."))
    return values


def export_instance_attributes(context: Context, group: InstanceGroup, groups: InstanceGroups,
                               needs: frozenset[str]) -> list[Column]:
    found = ((name, instance_values(context, group, groups, name)) for name in sorted(filter(is_of_object, needs)))
    return [Column(Role.ATTRIBUTE, Domain.INSTANCE, [values], name) for name, values in found if values is not None]
