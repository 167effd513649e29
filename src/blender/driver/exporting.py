"""Exports the frames that the program asks for, until it has no more use for Blender."""
import errno
from typing import Any

import bpy

from .. import exporter
from .channel import Channel, Fields, setting
from .checks import BadFile

DISK_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO}


def output_fields(scene: Any) -> Fields:
    render = scene.render
    return [("output", render.filepath.replace("\\", "/")), ("format", render.image_settings.file_format),
            ("container", render.ffmpeg.format), ("extension", int(render.use_file_extension)),
            ("overwrite", int(render.use_overwrite)), ("step", scene.frame_step)]


def write_scene(export: exporter.Export, name: str, frames: list[int]) -> Fields:
    fields: Fields = [("data", file) for file in [name, *export.write_scene(name, frames)]]
    fields += [("read", path) for path in export.files_read]
    fields += [("warning", text) for text in export.warnings_of(frames)]
    return fields + [("note", text) for text in export.notes]


def export_on_request(channel: Channel) -> None:
    scene = bpy.context.scene
    output = output_fields(scene)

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
