"""Reads EXR files of scanlines, plain or with ZIP compression, as the format's documentation describes them."""
import struct
import subprocess
import zlib

import numpy


def inflate(block):
    steps = numpy.frombuffer(zlib.decompress(block), "u1").astype(int)
    halves = (numpy.cumsum(steps - 128) + 128).astype("u1")
    return halves.reshape(2, -1).T.tobytes()


class Exr:
    """`channels` maps names to planes of floats, and `notes` the names of text attributes to their texts."""

    def __init__(self, path):
        data, at, attributes = path.read_bytes(), 8, {}
        while data[at]:
            name, kind, _ = data[at:at + 600].split(b"\0", 2)
            at += len(name) + len(kind) + 6
            size, = struct.unpack_from("<I", data, at - 4)
            attributes[name.decode()] = kind, data[at:at + size]
            at += size
        self.notes = {name: value.decode() for name, (kind, value) in attributes.items() if kind == b"string"}
        left, top, right, bottom = struct.unpack("<4i", attributes["dataWindow"][1])
        height, fields, listing = bottom - top + 1, [], attributes["channels"][1]
        while listing[0]:
            name, listing = listing.split(b"\0", 1)
            fields.append((name.decode(), {1: "<f2", 2: "<f4"}[listing[0]], (right - left + 1,)))
            listing = listing[16:]
        row, block_rows, raw = numpy.dtype(fields), {0: 1, 3: 16}[attributes["compression"][1][0]], b""
        for offset in numpy.frombuffer(data, "<i8", -(-height // block_rows), at + 1):
            y, size = struct.unpack_from("<ii", data, offset)
            block = data[offset + 8:offset + 8 + size]
            raw += block if size == min(block_rows, height - y) * row.itemsize else inflate(block)
        self.channels = {name: numpy.frombuffer(raw, row)[name].astype("f4") for name in row.names}
        self.halves = {name for name, kind, _ in fields if kind == "<f2"}

    def layer(self, name="", letters="RGB"):
        """As [row, column, channel]."""
        return numpy.stack([self.channels[f"{name}.{letter}".lstrip(".")] for letter in letters], 2)


def render_exr(tweenray, scene, *flags, frame=1):
    tweenray.run("render", scene, "-f", frame, "-o", "#.exr", *flags)
    return Exr(tweenray.folder / f"{frame}.exr")


def copy_with_openimageio(path):
    copy = path.with_name("copy.exr")
    subprocess.run(["oiiotool", path, "-d", "float", "--compression", "none", "--scanline", "-o", copy], check=True)
    return Exr(copy)
