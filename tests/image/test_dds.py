"""DDS files of random blocks decode to the pixels that Pillow finds in them."""
import struct

import numpy
import pytest
from PIL import Image


def dds(code, width, height, data, shape_flags=0):
    """`code` is four letters, or a number of DXGI."""
    further = b"" if isinstance(code, bytes) else struct.pack("<5I", code, 3, 0, 1, 0)
    return (b"DDS " + struct.pack("<7I44x", 124, 0x1007, height, width, 0, 0, 1) +
            struct.pack("<II4s20x", 32, 4, b"DX10" if further else code) +
            struct.pack("<II12x", 0x1000, shape_flags) + further + data)


@pytest.mark.parametrize("code", [b"DXT1", b"DXT3", b"DXT5", b"ATI1", 83, 98])
def test_blocks(tweenray, code):
    blocks = numpy.random.default_rng(1).integers(0, 256, (64 * 64, 16), dtype="uint8")
    if code == 98:
        blocks[:, 0] = (blocks[:, 0] | 1) << numpy.arange(len(blocks)) % 8
    if code == 83:
        blocks[:, 0::8], blocks[:, 1::8] = 128 + blocks[:, 0::8] // 5, 127 - blocks[:, 1::8] // 5
    expected = numpy.array(Image.open(tweenray.write("a.dds", dds(code, 254, 255, blocks.tobytes()))))
    if code == 83:
        flat = ((expected[..., :2] / 127.5 - 1) ** 2).sum(-1)
        expected[..., 2] = numpy.rint(127.5 + 127.5 * numpy.sqrt(numpy.maximum(1 - flat, 0)))
    Image.fromarray(expected).save(tweenray.folder / "a.png")
    # Only BC7 says how to round.
    tweenray.run("compare", "a.png", "a.dds", "--threshold", (0.5 if code == 98 else 2.1) / 255, "--max-pixels", 0)


@pytest.mark.parametrize("mode", ["RGB", "RGBA"])
def test_plain_pixels(tweenray, mode):
    picture = Image.fromarray(numpy.random.default_rng(1).integers(0, 256, (5, 7, len(mode)), dtype="uint8"))
    for name in ("a.dds", "a.png"):
        picture.save(tweenray.folder / name)
    tweenray.run("compare", "a.png", "a.dds", "--exact")


@pytest.mark.parametrize("content, words", [
    (dds(b"DXT1", 8, 5, bytes(31)), "cut short"),
    (dds(95, 4, 4, bytes(16)), "BC6H"),
    (dds(b"DXT1", 4, 4, bytes(48), 0xfe00), "cube map"),
    (b"\xabKTX 20\xbb\r\n\x1a\n" + bytes(80), "KTX2"),
], ids=range(4))
def test_other_files_are_refused_by_name(tweenray, content, words):
    result = tweenray.run("compare", *[tweenray.write("a.dds", content)] * 2, expect=2)
    assert words in result.stderr + result.stdout
