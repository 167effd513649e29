"""The materials of one frame, each exported when a face first shows it."""
from typing import Any

from .context import Context, Json
from .materials import export_material
from .volumes import DEFAULT_MATERIAL

NO_MATERIAL = "(no material)"
NO_VOLUME_MATERIAL = "(no volume material)"
RESERVED_NAMES = ("extras", "(default)", "$schema")


def scene_name(name: str) -> str:
    """Blender's name, unless the scene format gives it a meaning or it is no valid text."""
    name = name.encode(errors="replace").decode()
    return f"{name} (Blender)" if name.lower() in RESERVED_NAMES else name


class MaterialTable:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.materials: dict[str, Json] = {}
        self.needs: dict[str, frozenset[str]] = {}

    def name_of(self, material: Any) -> str:
        material = self.context.view_layer.material_override or material
        name = scene_name(material.name_full) if material else NO_MATERIAL
        if name not in self.materials:
            context = self.context
            context.needs = set()
            with context.apart(), context.about("material", name):
                self.materials[name] = export_material(context, material and material.evaluated_get(context.depsgraph))
            self.needs[name] = frozenset(context.needs)
        return name

    def volume_name_of(self, materials: list[Any]) -> str:
        """A volume shows its first slot."""
        if materials and materials[0]:
            return self.name_of(materials[0])
        self.materials[NO_VOLUME_MATERIAL] = DEFAULT_MATERIAL
        self.needs[NO_VOLUME_MATERIAL] = frozenset()
        return NO_VOLUME_MATERIAL

    def names_of(self, materials: list[Any], slots: list[int]) -> list[str]:
        return [self.name_of(materials[slot] if slot < len(materials) else None) for slot in slots]

    def needs_of(self, names: list[str]) -> frozenset[str]:
        return frozenset(need for name in names for need in self.needs[name])
