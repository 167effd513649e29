"""Blender's images as files of the scene: packed, generated, on the disk, numbered or tiled."""
import os
import re
import struct
import tempfile
import zlib
from typing import Any, Optional

import bpy
import numpy as np

from .arrays import Array
from .context import Context, ExportError

SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"v/1\x01": "exr", b"#?": "hdr", b"BM": "bmp", b"RIFF": "webp"}
FIRST_TILE = 1001


def missing_image(context: Context, path: str) -> None:
    if not context.options.allow_missing_textures:
        raise ExportError(f"the texture \"{path}\" is missing (--allow-missing-textures goes on without it)")
    context.warn(f"the texture \"{path}\" is missing; going on without it")


def encode_png(pixels: Array) -> bytes:
    """Rows of RGBA in 8 or 16 bits, from the top."""
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    height, width, _ = pixels.shape
    rows = np.pad(np.ascontiguousarray(pixels).view(np.uint8).reshape(height, -1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", width, height, 8 * pixels.itemsize, 6, 0, 0, 0)
    chunks = chunk(b"IHDR", header), chunk(b"IDAT", zlib.compress(rows.tobytes(), 1)), chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def encode_exr(pixels: Array) -> bytes:
    """Rows of RGBA from the top, as uncompressed lines of floats."""
    def attribute(name: bytes, kind: bytes, value: bytes) -> bytes:
        return name + b"\0" + kind + b"\0" + struct.pack("<I", len(value)) + value

    height, width, _ = pixels.shape
    channels = b"".join(name + b"\0" + struct.pack("<4i", 2, 0, 1, 1) for name in (b"A", b"B", b"G", b"R")) + b"\0"
    window, one = struct.pack("<4i", 0, 0, width - 1, height - 1), struct.pack("<f", 1)
    header = b"v/1\x01\x02\0\0\0" + b"".join(attribute(*each) for each in (
        (b"channels", b"chlist", channels), (b"compression", b"compression", b"\0"), (b"dataWindow", b"box2i", window),
        (b"displayWindow", b"box2i", window), (b"lineOrder", b"lineOrder", b"\0"), (b"pixelAspectRatio", b"float", one),
        (b"screenWindowCenter", b"v2f", bytes(8)), (b"screenWindowWidth", b"float", one))) + b"\0"
    lines = [struct.pack("<2i", y, 16 * width) + row[:, ::-1].T.astype("<f4").tobytes() for y, row in enumerate(pixels)]
    offsets = len(header) + 8 * height + np.arange(height) * len(lines[0])
    return header + offsets.astype("<u8").tobytes() + b"".join(lines)


def store_pixels(context: Context, image: Any, is_deep: bool = False) -> Optional[str]:
    """What Blender holds in memory. `is_deep` says that its floats came from 16 bits."""
    width, height = image.size
    if not width or not height:
        return None
    values = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(values)
    pixels = values.reshape(height, width, -1)[::-1]
    if pixels.shape[2] < 4:
        pixels = np.dstack([pixels[..., [0, 1, 2] if pixels.shape[2] == 3 else [0, 0, 0]], np.ones((height, width))])
    if image.is_float and not is_deep:
        return context.store(encode_exr(pixels), "exr")
    kind, most = (">u2", 65535) if image.is_float else ("u1", 255)
    return context.store(encode_png(np.rint(pixels.clip(0, 1) * most).astype(kind)), "png")


def store_converted(context: Context, data: bytes, path: str, is_linear: bool) -> str:
    """Has Blender decode a format that the renderer does not read, and keeps the numbers as they are stored."""
    with tempfile.TemporaryDirectory() as folder:
        copy = os.path.join(folder, "image" + os.path.splitext(path)[1])
        with open(copy, "wb") as file:
            file.write(data)
        image = bpy.data.images.load(copy)
        try:
            image.colorspace_settings.is_data = True
            name = store_pixels(context, image, not is_linear)
        finally:
            bpy.data.images.remove(image)
    if not name:
        is_pointer = data.startswith(b"version https://git-lfs")
        hint = "it is a Git LFS pointer; run \"git lfs pull\"" if is_pointer else "it is no image"
        raise ExportError(f"cannot read the texture \"{path}\": {hint}")
    return name


def store_encoded(context: Context, image: Any, data: bytes, path: str) -> str:
    suffix = next((suffix for start, suffix in SIGNATURES.items() if data.startswith(start)), None)
    if suffix:
        return context.store(data, suffix)
    return store_converted(context, data, path, image.colorspace_settings.name.startswith("Linear"))


def store_file(context: Context, image: Any, path: str) -> Optional[str]:
    data = context.read(path, image)
    if data is None:
        missing_image(context, context.resolve(path, image))
        return None
    return store_encoded(context, image, data, context.resolve(path, image))


def sequence_path(path: str, user: Any, frame: float) -> str:
    """The last number in the file's name becomes that of the frame's picture."""
    number = int(frame) - user.frame_start + 1
    if user.use_cyclic and user.frame_duration:
        number = (number - 1) % user.frame_duration + 1
    number = min(max(number, 0), user.frame_duration) + user.frame_offset
    stem, extension = os.path.splitext(path)
    return re.sub(r"\d+(?=[^\d/\\]*$)", lambda digits: str(number).zfill(len(digits[0])), stem) + extension


def store_image(context: Context, image: Any, path: str) -> Optional[str]:
    if image.source == "GENERATED" or (image.is_dirty and image.source == "FILE"):
        return store_pixels(context, image)
    if image.packed_file:
        return store_encoded(context, image, bytes(image.packed_file.data), image.filepath or image.name)
    if image.source == "MOVIE":
        context.note_read(context.resolve(path, image))
        context.warn(f"the movie '{image.name}' is not played, and shows its first picture; use an image sequence")
        name = store_pixels(context, image)
        if not name:
            missing_image(context, context.resolve(path, image))
        return name
    if image.source == "VIEWER":
        context.warn(f"the image '{image.name}' is the result of a render, and is left out")
        return None
    return store_file(context, image, path)


def image_file(context: Context, image: Any, image_user: Any = None) -> Optional[str]:
    """The name of the current frame's picture. None if there is none, and the user allows that."""
    image = image.original
    if image.source == "TILED":
        return image_tiles(context, image).get(FIRST_TILE)
    is_numbered = image.source == "SEQUENCE" and image_user
    path = sequence_path(image.filepath, image_user, context.frame) if is_numbered else image.filepath
    return context.once(("image", image.name_full, path), lambda: store_image(context, image, path))


def store_tiles(context: Context, image: Any) -> dict[int, str]:
    packed = {file.tile_number: file for file in image.packed_files if hasattr(file, "tile_number")}
    names = {}
    for number in sorted(tile.number for tile in image.tiles):
        row, column = divmod(number - FIRST_TILE, 10)
        path = image.filepath.replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}")
        file = packed.get(number) or next((each for each in image.packed_files if each.filepath == path), None)
        name = (store_encoded(context, image, bytes(file.packed_file.data), path) if file
                else store_file(context, image, path))
        if name:
            names[number] = name
    return names


def image_tiles(context: Context, image: Any) -> dict[int, str]:
    """The file of each UDIM tile."""
    return context.once(("tiles", image.original.name_full), lambda: store_tiles(context, image.original))
