"""Writes and reads mesh cache files as docs/mesh-caches.md describes them."""
import struct

import numpy

ROLES = ["attribute", "positions", "normals", "uvs", "transforms", "corner_points", "triangles", "slots", "ribbons",
         "tubes", "radii"]
WHOLE_ROLES = ROLES[5:10]
DOMAINS = ["point", "corner", "triangle", "instance", "curve"]
USUAL_DOMAINS = {"transforms": "instance", "corner_points": "corner", "triangles": "triangle", "slots": "triangle",
                 "ribbons": "curve", "tubes": "curve"}
HEADER = struct.Struct("<5IfI")

SQUARE = [[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]]
SQUARE_TRIANGLES = [[0, 1, 2], [0, 2, 3]]


def array(role, values, domain=None, name="", span=0):
    """`values` is [element, number], or [step, element, number]."""
    values = numpy.array(values, "<u4" if role in WHOLE_ROLES else "<f4")
    steps, count, width = values.reshape(len(values), 1)[None].shape if values.ndim == 1 else (1, *values.shape)[-3:]
    domain = DOMAINS.index(domain or USUAL_DOMAINS.get(role, "point"))
    header = HEADER.pack(ROLES.index(role), domain, width, count, steps, span, len(name))
    return header + name.encode() + bytes(-len(name) % 4) + values.tobytes()


def cache(*arrays, version=1):
    return b"TWCACHE\0" + struct.pack("<II", version, len(arrays)) + b"".join(arrays)


def square(*more, positions=SQUARE, span=0):
    return cache(array("positions", positions, span=span), array("triangles", SQUARE_TRIANGLES), *more)


def strands(curves, radius, profile="ribbons", *more):
    """`curves` is [curve][point][number]."""
    points = [point for curve in curves for point in curve]
    return cache(array("positions", points), array(profile, list(map(len, curves))),
                 array("radii", [radius] * len(points)), *more)


def placed(places, size=1):
    """Transforms that scale and move."""
    return [[size, 0, 0, 0, size, 0, 0, 0, size, *place] for place in places]


def read_cache(data):
    """Each array by its name, or else its role, as [step, element, number]."""
    arrays, at = {}, 16
    for _ in range(struct.unpack_from("<I", data, 12)[0]):
        role, _, width, count, steps, _, name_size = HEADER.unpack_from(data, at)
        name = data[at + HEADER.size:][:name_size].decode()
        at += HEADER.size + name_size + -name_size % 4
        kind = "<u4" if ROLES[role] in WHOLE_ROLES else "<f4"
        values = numpy.frombuffer(data, kind, steps * count * width, at)
        arrays[name or ROLES[role]] = values.reshape(steps, count, width)
        at += values.nbytes
    return arrays
