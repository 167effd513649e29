"""The nodes of worlds and lamps."""
import math
import os
import subprocess
import tempfile
from typing import Optional

import bpy

from .context import Context, ExportError
from .shader_table import Outputs, Source, converter, is_link, number, simple
from .shader_textures import place_of

BAKE_SECONDS = 120

simple("ShaderNodeLightFalloff", "light_falloff")

# Renders a sky node all round, in the layout of an environment texture.
SKY_SCRIPT = """
import bpy, math
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.world = bpy.data.worlds.new("sky")
scene.world.use_nodes = True
tree = scene.world.node_tree
sky = tree.nodes.new("ShaderNodeTexSky")
sky.sky_type, sky.sun_direction, sky.turbidity, sky.ground_albedo = {settings!r}
tree.links.new(sky.outputs[0], tree.get_output_node("CYCLES").inputs[0].links[0].from_node.inputs[0])
bpy.ops.object.camera_add(rotation=(math.pi / 2, 0, -math.pi / 2))
scene.camera = bpy.context.object
lens = scene.camera.data
lens.type = "PANO"
(lens if hasattr(lens, "panorama_type") else lens.cycles).panorama_type = "EQUIRECTANGULAR"
render, cycles = scene.render, scene.cycles
render.engine, render.filepath, render.image_settings.file_format = "CYCLES", {path!r}, "HDR"
render.resolution_x, render.resolution_y, render.resolution_percentage = 512, 256, 100
cycles.samples, cycles.filter_width, cycles.use_denoising, cycles.use_adaptive_sampling = 1, 0.01, False, False
scene.world.cycles.sampling_method = "NONE"
bpy.ops.render.render(write_still=True)
"""


def bake_sky(context: Context, settings: tuple[object, ...]) -> str:
    """A render cannot start inside another, so a second Blender makes the picture."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "sky.hdr")
        command = [bpy.app.binary_path, "-b", "--factory-startup", "--python-exit-code", "1", "--python-expr",
                   SKY_SCRIPT.format(settings=settings, path=path)]
        try:
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=BAKE_SECONDS)
            with open(path, "rb") as file:
                return context.store(without_notes(file.read()), "hdr")
        except (OSError, subprocess.SubprocessError):
            raise ExportError("Blender could not render a picture of its sky texture") from None


def without_notes(picture: bytes) -> bytes:
    """The heading of a Radiance picture may hold the time of day."""
    return b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n" + picture.partition(b"\n\n")[2]


@converter("ShaderNodeTexSky")
def sky(node: Source) -> Outputs:
    blender, context = node.blender, node.context
    if blender.sky_type in ("PREETHAM", "HOSEK_WILKIE"):
        settings = (blender.sky_type, blender.sun_direction[:], blender.turbidity, blender.ground_albedo)
        name = context.once(("sky", settings), lambda: bake_sky(context, settings))
        return node.emit("environment", image=name, vector=place_of(node))
    if blender.sky_type not in ("NISHITA", "SINGLE_SCATTERING"):
        node.warn("this sky model is not supported, so it shows Nishita's")
    angles = {name: number(math.degrees(getattr(blender, name))) for name in ("sun_elevation", "sun_rotation")}
    amounts = {name: min(node.option(name) or 0.0, 10) for name in ("air_density", "dust_density", "ozone_density")}
    return node.emit("sky", vector=None if blender.sun_disc else place_of(node), sun_disc=blender.sun_disc,
                     sun_size=min(math.degrees(blender.sun_size), 180), sun_intensity=node.option("sun_intensity"),
                     altitude=min(blender.altitude, 60000), **angles, **amounts)


def profile_text(node: Source) -> Optional[bytes]:
    blender = node.blender
    if blender.mode == "INTERNAL":
        return str(blender.ies.as_string()).encode(errors="replace") + b"\n" if blender.ies else None
    if not blender.filepath:
        return None
    text = node.context.read(blender.filepath, blender.id_data)
    if text is None:
        message = f"the IES file \"{node.context.resolve(blender.filepath, blender.id_data)}\" is missing"
        if not node.context.options.allow_missing_textures:
            raise ExportError(f"{message} (--allow-missing-textures goes on without it)")
        node.warn(f"{message}; going on without it")
    return text


@converter("ShaderNodeTexIES")
def ies(node: Source) -> Outputs:
    context, output = node.context, node.blender.outputs[0].name
    text = profile_text(node)
    if not text:
        # Cycles gives 100 in every direction.
        return {output: node.add("math", operation="multiply", a=node.input("Strength"), b=100)}
    vector = node.input("Vector")
    if not is_link(vector):
        vector = node.add("coordinates") + ".normal" if context.version < (4, 0) else None
    return node.emit("ies", file=context.store(text, "ies"), vector=vector, strength=node.input("Strength"))
