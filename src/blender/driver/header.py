"""Reads a .blend file's version without opening it, since a newer file can crash Blender."""
import ctypes
import re
import zlib

GZIP = b"\x1f\x8b"
ZSTANDARD = b"\x28\xb5\x2f\xfd"
HEADER_SIZE = 32
COMPRESSED_START_SIZE = 1 << 18  # holds Zstandard's largest block


class ZstandardBuffer(ctypes.Structure):
    _fields_ = [("data", ctypes.c_char_p), ("size", ctypes.c_size_t), ("position", ctypes.c_size_t)]


def start_of_zstandard(data: bytes) -> bytes:
    """Empty if the library is not there. Python itself has none."""
    try:
        library = ctypes.CDLL("libzstd.so.1")
    except OSError:
        return b""
    library.ZSTD_createDStream.restype = ctypes.c_void_p
    stream = ctypes.c_void_p(library.ZSTD_createDStream())
    start = ctypes.create_string_buffer(HEADER_SIZE)
    output = ZstandardBuffer(ctypes.cast(start, ctypes.c_char_p), HEADER_SIZE, 0)
    library.ZSTD_decompressStream(stream, ctypes.byref(output), ctypes.byref(ZstandardBuffer(data, len(data), 0)))
    library.ZSTD_freeDStream(stream)
    return start.raw


def version_of(path: str) -> tuple[int, int] | None:
    """The Blender that saved it; None if that cannot be told."""
    try:
        with open(path, "rb") as file:
            start = file.read(COMPRESSED_START_SIZE)
        if start.startswith(GZIP):
            start = zlib.decompressobj(wbits=31).decompress(start, HEADER_SIZE)
    except (OSError, zlib.error):
        return None
    if start.startswith(ZSTANDARD):
        start = start_of_zstandard(start)
    found = re.match(rb"BLENDER(?:[-_][vV](\d{3})|\d\d-\d\dv(\d{4}))", start)
    return divmod(int(found[1] or found[2]), 100) if found else None
