"""TGA and BMP files that Pillow wrote, against the same pixels as PNG."""
import numpy
import pytest
from PIL import Image

KINDS = [
    ("tga", mode, options)
    for mode in ("RGB", "RGBA", "L", "LA", "P")
    for options in ({}, {"rle": True, "orientation": 1})
]
KINDS += [("bmp", mode, {}) for mode in ("RGB", "L", "P")]


@pytest.mark.parametrize("extension, mode, options", KINDS)
def test_a_bitmap_is_read_exactly_and_refused_when_cut_short(tweenray, extension, mode, options):
    pixels = numpy.random.default_rng(5).integers(0, 256, (5, 7, 4), "u1")
    pixels[1:3] = pixels[0, 0]
    image = Image.fromarray(pixels if "A" in mode else pixels[..., :3]).convert(mode)
    path = tweenray.folder / f"a.{extension}"
    image.save(path, **options)
    image.save(tweenray.folder / "a.png")
    tweenray.run("compare", "--exact", "a.png", path)
    path.write_bytes(path.read_bytes()[:-30])
    assert "cut short" in tweenray.run("compare", "a.png", path, expect=2).stderr
