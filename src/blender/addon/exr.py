"""Reads the EXR files that the program writes: ZIP scanlines of floats. Blender's own reader would need its names
for the passes, and its images may not be made while it renders."""
import struct
import zlib

import numpy as np
from numpy.typing import NDArray

HEADER_START = 8
CHANNEL_FIELDS_SIZE = 16
ROWS_IN_BLOCK = 16

Plane = NDArray[np.float32]


def read_name(data: bytes, at: int) -> tuple[str, int]:
    end = data.index(0, at)
    return data[at:end].decode(), end + 1


def read_attributes(data: bytes) -> tuple[dict[str, bytes], int]:
    attributes, at = {}, HEADER_START
    while data[at]:
        name, at = read_name(data, at)
        at = read_name(data, at)[1]
        size, = struct.unpack_from("<i", data, at)
        attributes[name], at = data[at + 4:at + 4 + size], at + 4 + size
    return attributes, at + 1


def channel_names(listing: bytes) -> list[str]:
    names, at = [], 0
    while listing[at]:
        name, at = read_name(listing, at)
        names.append(name)
        at += CHANNEL_FIELDS_SIZE
    return names


def unpack_block(packed: bytes, size: int) -> bytes:
    """Undoes the differences between neighbouring bytes, and their sorting into even and odd."""
    if len(packed) == size:
        return packed
    steps = np.frombuffer(zlib.decompress(packed), np.uint8).copy()
    steps[1:] ^= 128
    return np.cumsum(steps, dtype=np.uint8).reshape(2, -1).T.tobytes()


def read_planes(data: bytes) -> dict[str, Plane]:
    """Each channel as [row, column], from the top."""
    attributes, at = read_attributes(data)
    names = channel_names(attributes["channels"])
    left, top, right, bottom = struct.unpack("<4i", attributes["dataWindow"])
    pixels = np.empty((bottom - top + 1, len(names), right - left + 1), np.float32)
    for start in struct.unpack_from(f"<{-(-len(pixels) // ROWS_IN_BLOCK)}Q", data, at):
        row, size = struct.unpack_from("<2i", data, start)
        rows = pixels[row - top:row - top + ROWS_IN_BLOCK]
        block = unpack_block(data[start + 8:start + 8 + size], rows.nbytes)
        rows[...] = np.frombuffer(block, "<f4").reshape(rows.shape)
    return {name: pixels[:, index] for index, name in enumerate(names)}
