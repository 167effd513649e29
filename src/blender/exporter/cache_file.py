"""Writes mesh cache files. docs/mesh-caches.md describes the format."""
import dataclasses
import enum
import struct
from collections.abc import Sequence

import numpy as np

from .arrays import Array
from .folder import Chunk, Folder

SIGNATURE = b"TWCACHE\0"
VERSION = 1
LARGEST = 1e12


class Role(enum.IntEnum):
    ATTRIBUTE = 0
    POSITIONS = 1
    NORMALS = 2
    UVS = 3
    TRANSFORMS = 4
    CORNER_POINTS = 5
    TRIANGLES = 6
    SLOTS = 7
    RIBBONS = 8
    TUBES = 9
    RADII = 10


class Domain(enum.IntEnum):
    POINT = 0
    CORNER = 1
    TRIANGLE = 2
    INSTANCE = 3
    CURVE = 4


@dataclasses.dataclass(frozen=True)
class Column:
    role: Role
    domain: Domain
    steps: Sequence[Array]  # a row or a number for each element, at even steps of `span`
    name: str = ""
    span: float = 0


def stored(values: Array, role: Role) -> Chunk:
    is_whole = Role.CORNER_POINTS <= role <= Role.TUBES
    if not is_whole and values.size and not np.abs(values).max() <= LARGEST:
        values = np.nan_to_num(values).clip(-LARGEST, LARGEST)
    return np.ascontiguousarray(values, "<u4" if is_whole else "<f4").tobytes()


def store_columns(folder: Folder, columns: Sequence[Column]) -> str:
    chunks: list[Chunk] = [SIGNATURE, struct.pack("<II", VERSION, len(columns))]
    for column in columns:
        first, name = column.steps[0], column.name.encode(errors="replace")
        width = first.shape[1] if first.ndim > 1 else 1
        span = column.span if len(column.steps) > 1 else 0
        chunks.append(
            struct.pack("<5IfI", column.role, column.domain, width, len(first), len(column.steps), span, len(name)))
        chunks.append(name + bytes(-len(name) % 4))
        chunks.extend(stored(step, column.role) for step in column.steps)
    return folder.store(chunks, "twc")
