"""Writes a tiny variable TrueType font, with 1,000 units to the em.

Its "A" is two squares that overlap by a quarter of each, and its "B" is one square, which is twice as wide at a "wght"
of 900 as at 400. U+10FFFD has the same glyph as "B". Each advances by one em.
"""
import struct


def glyph(*corners, side):
    points = [(x + dx, y + dy) for x, y in corners for dx, dy in ((0, 0), (0, side), (side, side), (side, 0))]
    data = struct.pack(">5h", len(corners), 0, 0, *map(max, zip(*points)))
    data += struct.pack(f">{len(corners)}hH", *range(3, len(points), 4), 0) + b"\1" * len(points)
    for axis in zip(*points):
        data += struct.pack(f">{len(points)}h", *(b - a for a, b in zip((0, *axis), axis)))
    return data


def widening(count, side):
    """A glyph's variation data, which moves its points 2 and 3 to the right. Four more points hold its metrics."""
    count += 4
    deltas = struct.pack(f">BB{count}hB", 0, 0x40 | count - 1, 0, 0, side, side, *[0] * (count - 4), 0x80 | count - 1)
    return (struct.pack(">4Hh", 1, 10, len(deltas), 0xA000, 0x4000) + deltas).ljust(64, b"\0")


def font(side=400):
    """The tables of the font."""
    glyphs = [b"", glyph((0, 0), (side // 2, side // 2), side=side), glyph((0, 0), side=side)]
    starts = [sum(map(len, glyphs[:i])) for i in range(4)]
    ranges = (65, 66, 1, 0x10FFFD, 0x10FFFD, 2)
    variations = widening(8, side) + widening(4, side)
    return {
        b"cmap": struct.pack(">4HI2H3I6I", 0, 1, 3, 10, 12, 12, 0, 40, 0, 2, *ranges),
        b"fvar": struct.pack(">8H4s3I2H", 1, 0, 16, 2, 1, 20, 0, 8, b"wght", 400 << 16, 400 << 16, 900 << 16, 0, 256),
        b"glyf": b"".join(glyphs),
        b"gvar": struct.pack(">4HI2H5I", 1, 0, 1, 0, 36, 3, 1, 36, 0, 0, 64, 128) + variations,
        b"head": struct.pack(">4I2H16x9h", 1 << 16, 0, 0, 0x5F0F3CF5, 0, 1000, 0, 0, 1000, 1000, 0, 8, 2, 1, 0),
        b"hhea": struct.pack(">I3h24xH", 1 << 16, 800, -200, 0, 1),
        b"hmtx": struct.pack(">4h", 1000, 0, 0, 0),
        b"loca": struct.pack(">4I", *starts),
        b"maxp": struct.pack(">I3H22x", 1 << 16, 3, 8, 2),
        b"name": struct.pack(">3H", 0, 0, 6),
    }


def font_file(tables, start=0):
    directory = struct.pack(">IH6x", 1 << 16, len(tables))
    body = b""
    for tag, table in tables.items():
        directory += struct.pack(">4s3I", tag, 0, start + 12 + 16 * len(tables) + len(body), len(table))
        body += table + bytes(-len(table) % 4)
    return directory + body


def collection(first, second):
    one = font_file(first, 20)
    return struct.pack(">4s4I", b"ttcf", 1 << 16, 2, 20, 20 + len(one)) + one + font_file(second, 20 + len(one))
