"""Version 1 of meshopt's attribute stream, written from its specification with choices made at random."""
import numpy


def differences(before, words, mode):
    """The four bytes of each word's difference from the one before it."""
    row = numpy.concatenate([[before], words]).astype("u4")
    if mode & 15 == 2:
        changed, turn = (row[1:] ^ row[:-1]).astype("u8"), mode >> 4
        return (changed << turn | changed >> 32 - turn).astype("u4").view("u1").reshape(-1, 4)
    kind = "i2" if mode else "i1"
    steps = numpy.diff(row.view(kind).reshape(len(row), -1), axis=0).astype(int)
    return numpy.where(steps < 0, -2 * steps - 1, 2 * steps).astype(kind).view("u1")


def packed(values, bits, lowest_first):
    shifts = numpy.arange(0, 8, bits)[::1 if lowest_first else -1]
    padded = numpy.pad(values, (0, -len(values) % len(shifts)))
    return (padded.reshape(-1, len(shifts)) << shifts).sum(1).astype("u1").tobytes()


def column(values, pick):
    """Its control mode and its bytes."""
    control = int(pick.choice([0, 1, 3])) if values.any() else 2
    if control > 1:
        return control, values.tobytes() * (control == 3)
    choices, data = [], b""
    for group in numpy.pad(values, (0, -len(values) % 16)).reshape(-1, 16):
        choices.append(pick.integers(1 - control, 4) if group.any() else 0)
        bits = [0, 1, 2, 4, 8][choices[-1] + control]
        if bits:
            full = 2**bits - 1
            data += packed(numpy.minimum(group, full), bits, bits == 1) + group[group >= full].tobytes() * (bits < 8)
    return control, packed(choices, 2, True) + data


def encode(elements, modes):
    """`elements` has a row for each, and `modes` a byte for each four of a row's bytes."""
    pick = numpy.random.default_rng(1)
    words = numpy.ascontiguousarray(elements).view("u4")
    size = min(2048 // len(modes) & ~15, 256)
    data = b"\xa1"
    for first in range(0, len(words), size):
        columns = [column(values, pick) for i, mode in enumerate(modes)
                   for values in differences(words[max(first - 1, 0), i], words[first:first + size, i], mode).T]
        data += packed([control for control, _ in columns], 2, True) + b"".join(body for _, body in columns)
    return data + (words[0].tobytes() + bytes(modes)).rjust(24, b"\0")
