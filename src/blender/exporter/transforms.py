"""Blender's Z-up matrices as the transforms of a Y-up scene."""
import math
from typing import Optional

import numpy as np

from .arrays import Array
from .context import Json

Vector = tuple[float, float, float]

ROUNDING = 1e-6  # relative: what single precision leaves of a right angle


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit_remainder(vector: Vector, axes: list[Optional[Vector]]) -> Optional[Vector]:
    """The direction of what is left of `vector` at right angles to the axes, or None if nothing is."""
    size = math.sqrt(dot(vector, vector))
    for axis in filter(None, axes):
        along = dot(vector, axis)
        vector = vector[0] - along * axis[0], vector[1] - along * axis[1], vector[2] - along * axis[2]
    left = math.sqrt(dot(vector, vector))
    return (vector[0] / left, vector[1] / left, vector[2] / left) if left > size * 1e-9 else None


def right_handed_axes(columns: list[Vector]) -> list[Vector]:
    """Gram-Schmidt, from Z down, since cameras and lamps point along it. A flattened axis gets any free direction."""
    axes: list[Optional[Vector]] = [None, None, None]
    for index in (2, 1, 0):
        axes[index] = unit_remainder(columns[index], axes)
    for index in (2, 1, 0):
        for spare in ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)):
            axes[index] = axes[index] or unit_remainder(spare, axes)
    _, y, z = filter(None, axes)
    return [cross(y, z), y, z]


def quaternion_of(x: Vector, y: Vector, z: Vector) -> list[float]:
    """Each row is the quaternion times four of one of its own components; the largest is the most exact."""
    rows = [[1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
            [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
            [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
            [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]]]
    row = rows[max(range(4), key=lambda index: rows[index][index])]
    size = math.copysign(math.sqrt(sum(number * number for number in row)), row[0])
    return [number / size for number in row]


def export_transform(matrix: Array) -> Json:
    """The keys for which translate · rotate · scale · shear is the matrix, turned to Y-up. It is given by columns."""
    turned = [(x, z, -y) for x, y, z, _ in matrix.reshape(4, 4).tolist()]
    if not all(math.isfinite(number) for column in turned for number in column):
        turned = [(0.0, 0.0, 0.0)] * 4
    axes = right_handed_axes(turned[:3])
    scale = [dot(axis, column) for axis, column in zip(axes, turned)]
    shear = []
    for moved, by in ((1, 0), (2, 0), (2, 1)):
        amount = dot(axes[moved], turned[by])
        is_slanted = abs(amount) > ROUNDING * math.sqrt(dot(turned[by], turned[by])) and scale[moved] != 0
        shear.append(amount / scale[moved] if is_slanted else 0.0)
    return {"translation": list(turned[3]), "rotation": {"quaternion": quaternion_of(*axes)}, "scale": scale,
            "shear": shear}


def cache_transforms(matrices: Array) -> Array:
    """Rows of 16 numbers, column by column as Blender has them, as rows of 12 that are turned to Y-up."""
    columns = matrices.reshape(-1, 4, 4)
    turned = np.empty((len(columns), 4, 3), np.float32)
    turned[..., 0], turned[..., 1], turned[..., 2] = columns[..., 0], columns[..., 2], -columns[..., 1]
    return turned.reshape(-1, 12)
