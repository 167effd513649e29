"""The random numbers that Cycles gives to objects, particles and islands."""
from typing import Any

import numpy as np

from .arrays import Array


def lookup3(*words: Any) -> Array:
    """Bob Jenkins's hashword() (lookup3, 2006) of one to three words, with the seed 13. Each word may be an array."""
    start = np.uint32((0xDEADBEEF + 4 * len(words) + 13) & 0xFFFFFFFF)
    state: list[Array] = [np.atleast_1d(word).astype(np.uint32) + start for word in (*words, 0, 0)[:3]]
    for step, turn in enumerate((14, 11, 25, 16, 4, 14, 24)):
        changed, other = (step + 2) % 3, state[(step + 1) % 3]
        state[changed] = (state[changed] ^ other) - (other << np.uint32(turn) | other >> np.uint32(32 - turn))
    return state[2]


def to_unit(words: Array) -> Array:
    result: Array = words.astype(np.float32) / np.float32(0xFFFFFFFF)
    return result


def random_of_name(name: str) -> float:
    word = 0
    for byte in np.frombuffer(name.encode(errors="surrogateescape"), np.int8).tolist():
        word = (word * 37 + byte) & 0xFFFFFFFF
    return float(to_unit(lookup3(word, 0))[0])
