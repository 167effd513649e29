"""A scene as text that is pleasant to edit: short numbers, and one line for whatever fits on one."""
import functools
import json
import math
from typing import Any

import numpy as np

LINE_WIDTH = 120
LARGEST = 1e12


@functools.lru_cache(maxsize=1 << 16)
def shortest(number: float) -> Any:
    """The shortest number that gives the same float in single precision."""
    number = 0.0 if math.isnan(number) else min(max(number, -LARGEST), LARGEST)
    number = float(str(np.float32(number)))
    return int(number) if number.is_integer() else number


def tidy(value: Any) -> Any:
    """Plain JSON with its floats in single precision, as the renderer holds them."""
    if isinstance(value, float):
        return shortest(value)
    if isinstance(value, dict):
        return {key: tidy(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [tidy(item) for item in value]
    return value


def spell(value: Any, indent: str = "", used: int = 0) -> str:
    line = json.dumps(value, ensure_ascii=False)
    if len(indent) + used + len(line) < LINE_WIDTH or not isinstance(value, (dict, list)):
        return line
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + spell(item, inner) for item in value) + f"\n{indent}]"
    labels = [json.dumps(key, ensure_ascii=False) + ": " for key in value]
    items = (inner + label + spell(item, inner, len(label)) for label, item in zip(labels, value.values()))
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"


def spell_frames(rising: list[float]) -> str:
    """As in 1..10,15."""
    runs: list[list[float]] = []
    for frame in rising:
        if runs and runs[-1][1] == frame - 1:
            runs[-1][1] = frame
        else:
            runs.append([frame, frame])
    return ",".join(f"{first}..{last}" if first < last else f"{first}" for first, last in runs)
