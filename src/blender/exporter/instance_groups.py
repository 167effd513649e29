"""Lists what the dependency graph shows at one time, with the instances of each thing gathered in arrays."""
import dataclasses
from typing import Any, Optional

import numpy as np
from mathutils import Matrix

from .arrays import Array, fetch

# Text, curves, surfaces and metaballs also come as instances of the meshes that they make.
SHOWN_TYPES = {"MESH", "LIGHT", "CURVES", "POINTCLOUD", "VOLUME", "GPENCIL", "GREASEPENCIL"}
ID_LEVELS = 8


@dataclasses.dataclass
class InstanceGroup:
    """An object, or all the instances of one piece of geometry that one instancer makes of one object."""
    thing: Any
    instancer: Any  # None for the object itself
    kind: str
    data: Any
    materials: list[Any]
    particles: Any  # the system that makes the instances, or None
    rows: Any  # of the graph's list of instances
    matrices: Array = dataclasses.field(init=False)  # 16 numbers each, column by column

    def matrix(self, index: int = 0) -> Any:
        return Matrix(self.matrices[index].reshape(4, 4).T.tolist())

    @property
    def owners(self) -> list[Any]:
        return [self.thing, self.instancer] if self.instancer else [self.thing]

    @property
    def is_plain(self) -> bool:
        """Does it stand for the object itself, as the mesh that a curve makes does?"""
        return not self.instancer or (self.instancer == self.thing and self.thing.type != self.kind
                                      and len(self.rows) == 1 and self.matrix() == self.thing.matrix_world)

    @property
    def name(self) -> str:
        if self.is_plain:
            return str(self.thing.name_full)
        return f"{self.instancer.name_full}/{'instances' if self.instancer == self.thing else self.thing.name_full}"


class InstanceGroups:
    """Valid until Blender goes to another time."""

    def __init__(self, depsgraph: Any) -> None:
        self.instances = depsgraph.object_instances
        self.count = 0
        self.hairy: list[InstanceGroup] = []  # objects whose particle systems show
        self._columns: dict[str, Array] = {}
        self.items = self._gather()
        for group in self.items + self.hairy:
            group.rows = np.asarray(group.rows)
            group.matrices = self.column("matrix_world", 16)[group.rows]

    def _gather(self) -> list[InstanceGroup]:
        """This loop runs once for each instance, so it reads the least that tells them apart."""
        known: dict[tuple[Any, Any, Any, Any], Optional[InstanceGroup]] = {}
        for row, instance in enumerate(self.instances):
            shown, instancer = instance.object, instance.parent
            key = instancer, instance.instance_object or shown, shown.data, instance.particle_system
            try:
                group = known[key]
            except KeyError:
                group = known[key] = self._begin(instance, key[1])
            if group:
                group.rows.append(row)
            self.count = row + 1
        return [group for group in known.values() if group and group.kind]

    def _begin(self, instance: Any, thing: Any) -> Optional[InstanceGroup]:
        shown = instance.object
        if shown.type not in SHOWN_TYPES:
            return None
        materials = [slot.material for slot in shown.material_slots]
        group = InstanceGroup(thing, instance.parent, shown.type if instance.show_self else "", shown.data, materials,
                              instance.particle_system, [])
        if instance.show_particles and shown.particle_systems and shown.data == thing.data:
            self.hairy.append(group)
        return group

    def column(self, name: str, width: int = 1, kind: Any = np.float32) -> Array:
        """A property of all instances. Each call makes Blender list them again, so it is made only when needed."""
        if name not in self._columns:
            self._columns[name] = fetch(self.instances, name, width, kind, self.count)
        return self._columns[name]

    def ids(self, group: InstanceGroup) -> Array:
        """What names each instance from one time to another."""
        ids: Array = self.column("persistent_id", ID_LEVELS, np.int32)[group.rows]
        return ids
