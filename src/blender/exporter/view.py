"""Blender's colour management as keys of "render".

A view that is more than a formula is baked into a .cube table by having Blender save a picture of the table's
lattice. So it is right for any OpenColorIO configuration, and the scene renders the same where there is no Blender.
"""
import os
import tempfile
from array import array
from typing import Any, NamedTuple, Optional

import bpy

from .context import Context, Json

CUBE_SIZE = 65
CUBE_STOPS = (-12.473931, 12.526069)  # 10 stops below middle grey and 15 above: the lattice of Filmic's own table
CURVE_SIZE = 2049
CURVE_STOPS = (-16.0, 16.0)

# The views of Blender's own configuration that the renderer has as formulas, by display and name.
FORMULAS = {("sRGB", "Standard"): "standard", ("sRGB", "Raw"): "raw", ("None", "Standard"): "raw",
            ("sRGB", "Khronos PBR Neutral"): "pbr_neutral"}


class View(NamedTuple):
    display: str
    transform: str
    look: str
    white_balance: Optional[tuple[float, float]]  # temperature and tint


def export_view(context: Context) -> Json:
    scene = context.scene
    output = scene.render.image_settings
    owner = output if getattr(output, "color_management", "") == "OVERRIDE" else scene
    settings = owner.view_settings
    is_balanced = getattr(settings, "use_white_balance", False)
    view = View(owner.display_settings.display_device, settings.view_transform, settings.look,
                (settings.white_balance_temperature, settings.white_balance_tint) if is_balanced else None)
    keys: Json = {"view_exposure": settings.exposure, "gamma": max(settings.gamma, 0.01),
                  "dither": scene.render.dither_intensity > 0}
    if settings.use_curve_mapping:
        name = context.once(("view curves", curves_key(settings.curve_mapping)),
                            lambda: context.store(bake_curves(settings.curve_mapping), ".cube"))
        keys["view_curves"] = {"file": name, "input": "log2", "stops": list(CURVE_STOPS)}
    formula = FORMULAS.get((view.display, view.transform))
    if formula and view.look == "None" and not is_balanced and not os.environ.get("OCIO"):
        keys["view"] = formula
    else:
        name = context.once(("view", view), lambda: context.store(bake_view(view), ".cube"))
        keys["view_table"] = {"file": name, "input": "log2", "stops": list(CUBE_STOPS)}
    return keys


def lattice(stops: tuple[float, float], size: int) -> list[float]:
    return [2 ** (stops[0] + (stops[1] - stops[0]) * step / (size - 1)) for step in range(size)]


def curves_key(mapping: Any) -> tuple[object, ...]:
    points = tuple(tuple((*point.location, point.handle_type) for point in curve.points) for curve in mapping.curves)
    return points, tuple(mapping.black_level), tuple(mapping.white_level), mapping.extend


def bake_curves(mapping: Any) -> bytes:
    """Blender applies the black and white levels, then each channel's own curve, then the one for all."""
    mapping.initialize()

    def curved(light: float, channel: int) -> float:
        black, white = mapping.black_level[channel], mapping.white_level[channel]
        own = mapping.evaluate(mapping.curves[channel], (light - black) / max(white - black, 1e-5))
        return float(min(max(mapping.evaluate(mapping.curves[3], own), 0), 1e12))

    lines = [" ".join(f"{curved(light, channel):.6g}" for channel in range(3))
             for light in lattice(CURVE_STOPS, CURVE_SIZE)]
    return "\n".join([f"LUT_1D_SIZE {CURVE_SIZE}", *lines, ""]).encode()


def lattice_pixels() -> "array[float]":
    """RGBA, with red changing fastest."""
    steps = lattice(CUBE_STOPS, CUBE_SIZE)
    plane = array("f", [value for green in steps for red in steps for value in (red, green, 0, 1)])
    pixels = array("f")
    for blue in steps:
        plane[2::4] = array("f", [blue]) * CUBE_SIZE ** 2
        pixels += plane
    return pixels


def configure(scene: Any, view: View) -> None:
    scene.display_settings.display_device = view.display
    settings = scene.view_settings
    settings.view_transform = view.transform
    settings.look = view.look
    if view.white_balance:
        settings.use_white_balance = True
        settings.white_balance_temperature, settings.white_balance_tint = view.white_balance
    output = scene.render.image_settings
    output.file_format = "TIFF"
    output.color_mode, output.tiff_codec = "RGB", "NONE"
    output.color_depth = "8" if view.transform == "False Color" else "16"  # with 16, Blender 3.4 aborts on that view
    scene.render.dither_intensity = 0


def show(view: View, pixels: "array[float]") -> None:
    """Replaces linear light by what the display gets."""
    scene = bpy.data.scenes.new("view")
    images = [bpy.data.images.new("lattice", CUBE_SIZE ** 2, CUBE_SIZE, float_buffer=True)]
    try:
        configure(scene, view)
        images[0].pixels.foreach_set(pixels)
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "lattice.tif")
            images[0].save_render(path, scene=scene)
            images.append(bpy.data.images.load(path))
            images[1].colorspace_settings.is_data = True
            images[1].pixels.foreach_get(pixels)
    finally:
        for image in images:
            bpy.data.images.remove(image)
        bpy.data.scenes.remove(scene)


def bake_view(view: View) -> bytes:
    pixels = lattice_pixels()
    show(view, pixels)
    del pixels[3::4]
    spelled = {value: b"%.5f" % value for value in set(pixels)}
    heading = f"# {view.transform}, look {view.look}, display {view.display}\nLUT_3D_SIZE {CUBE_SIZE}\n"
    return heading.encode() + b"%b %b %b\n" * CUBE_SIZE ** 3 % tuple(map(spelled.__getitem__, pixels))
