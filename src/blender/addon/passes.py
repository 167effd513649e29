"""Turns the program's channels into Blender's passes."""
from typing import Any

import numpy as np

from .exr import Plane

SKY_DEPTH = 1e10  # as in Cycles

# Each is the view layer's switch, the program's name, and Blender's name, channels and type.
PASSES = (("use_pass_z", "depth", "Depth", "Z", "VALUE"), ("use_pass_normal", "normal", "Normal", "XYZ", "VECTOR"))
ALWAYS_ON = {"use_pass_combined", "use_pass_cryptomatte_accurate"}


def lacking_passes(layer: Any) -> list[str]:
    known = ALWAYS_ON | {switch for switch, *_ in PASSES}
    names = [name for owner in (layer, layer.cycles) for name in dir(owner)
             if name.startswith(("use_pass_", "denoising_store_")) and name not in known and getattr(owner, name)]
    return [name.removeprefix("use_pass_") for name in names] + [aov.name for aov in layer.aovs]


def blender_passes(planes: dict[str, Plane]) -> dict[str, Plane]:
    """Each as [row, column, channel], from the top."""
    alpha = planes.get("A", np.ones_like(planes["R"]))
    passes = {"Combined": np.dstack([planes["R"], planes["G"], planes["B"], alpha])}
    if "Z" in planes:
        passes["Depth"] = np.dstack([np.minimum(planes["Z"], SKY_DEPTH)])
    if "normal.X" in planes:
        passes["Normal"] = np.dstack([planes["normal.X"], -planes["normal.Z"], planes["normal.Y"]])
    return passes
