"""Blender's collections as NumPy arrays."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def fetch(items: Any, name: str, width: int = 1, kind: Any = np.float32, count: int = -1) -> Array:
    """One property of every item: a row each, or a number each if `width` is 1."""
    values = np.empty((len(items) if count < 0 else count) * width, kind)
    items.foreach_get(name, values)
    return values if width == 1 else values.reshape(-1, width)


def indices(items: Any, name: str, width: int = 1) -> Array:
    """Blender copies in bulk only into an array of the property's own signedness."""
    is_signed = len(items) > 0 and items[0].bl_rna.properties[name].hard_min < 0
    return fetch(items, name, width, np.int32 if is_signed else np.uint32).view(np.uint32)


def unit(vectors: Array) -> Array:
    """Zero stays zero."""
    lengths = np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True))
    result: Array = vectors / np.where(lengths > 0, lengths, 1)
    return result


def sum_by(groups: Array, values: Array, count: int) -> Array:
    """Adds up the rows of `values` that have the same group."""
    return np.stack([np.bincount(groups, column, count) for column in values.T], axis=1)
