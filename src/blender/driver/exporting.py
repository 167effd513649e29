"""Exports the frames that the program asks for, until it has no more use for Blender."""
import errno
import json
import os
from fractions import Fraction
from typing import Any

import bpy

from .. import exporter
from .channel import Channel, Fields, setting
from .checks import BadFile, script_warnings

DISK_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO}


def output_fields(scene: Any) -> Fields:
    render = scene.render
    return [("output", render.filepath.replace("\\", "/")), ("format", render.image_settings.file_format),
            ("container", render.ffmpeg.format), ("extension", int(render.use_file_extension)),
            ("overwrite", int(render.use_overwrite)), ("step", scene.frame_step)]


def name_fields(name: str) -> Fields:
    """Lets the program pass over an override of what the file has but these frames lack."""
    with open(os.path.join(setting("FOLDER"), name), "rb") as file:
        scene = json.load(file)
    fields: Fields = []
    for key, blocks in (("objects", bpy.data.objects), ("materials", bpy.data.materials)):
        present = scene.get(key, {})
        fields += [("has", f"{key}.{each}") for each in present]
        fields += [("lacks", f"{key}.{block.name_full}") for block in blocks if block.name_full not in present]
    return fields


def write_scene(export: exporter.Export, name: str, frames: list[int]) -> Fields:
    fields: Fields = [("data", file) for file in [name, *export.write_scene(name, frames)]]
    fields += [("read", path) for path in export.files_read]
    fields += [("warning", text) for text in script_warnings() + export.warnings_of(frames)]
    fields += [("note", text) for text in export.notes]
    return fields + name_fields(name) if frames else fields


def set_shutter(scene: Any, frames: float) -> None:
    scene.render.use_motion_blur, scene.render.motion_blur_shutter = frames > 0, frames
    animation = scene.animation_data
    for curve in [*animation.drivers, *(animation.action.fcurves if animation.action else [])] if animation else []:
        curve.mute |= curve.data_path in ("render.use_motion_blur", "render.motion_blur_shutter")


def know_our_engine() -> None:
    """Blender reports an engine that it does not know as EEVEE, and the add-on is not loaded here."""
    members = {"bl_idname": "TWEENRAY", "bl_label": "Tweenray"}
    if not any(getattr(each, "bl_idname", "") == "TWEENRAY" for each in bpy.types.RenderEngine.__subclasses__()):
        bpy.utils.register_class(type("TweenrayName", (bpy.types.RenderEngine,), members))


def export_on_request(channel: Channel) -> None:
    know_our_engine()
    scene = bpy.context.scene
    output = output_fields(scene)
    if setting("SHUTTER"):
        set_shutter(scene, float(Fraction(setting("SHUTTER"))))

    def work(export: exporter.Export) -> None:
        while True:
            name, *frames = channel.receive()
            channel.send(write_scene(export, name, list(map(int, frames))) + output + [("done", name)])

    options = exporter.Options(allow_missing_textures=setting("TEXTURES") == "optional", progress=channel.show_life)
    try:
        exporter.run(scene, setting("FOLDER"), work, options)
    except exporter.ExportError as error:
        if isinstance(error.__context__, OSError) and error.__context__.errno in DISK_FAULTS:
            channel.fail("failure", error)
        raise BadFile(error) from None
