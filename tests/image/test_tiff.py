"""TIFF files that other programs wrote decode to the pixels of the same picture as a PNG or an EXR."""
import subprocess

import numpy
import pytest
from PIL import Image

PIXELS = numpy.random.default_rng(1).integers(0, 256, (21, 37, 4), dtype="uint8")


@pytest.mark.parametrize("mode, compression", [("RGB", "tiff_lzw"), ("RGBA", "tiff_adobe_deflate"), ("L", "raw"),
                                               ("LA", "packbits"), ("P", "raw"), ("1", "raw")])
def test_pillows_files(tweenray, mode, compression):
    picture = Image.fromarray(PIXELS if "A" in mode else PIXELS[..., :3]).convert(mode)
    picture.save(tweenray.folder / "a.tif", compression=compression)
    picture.save(tweenray.folder / "a.png")
    tweenray.run("compare", "a.png", "a.tif", "--exact")


@pytest.mark.parametrize("flags", [["--tile", "16", "16"], ["--planarconfig", "separate"]], ids=["tiles", "planes"])
@pytest.mark.parametrize("depth, other", [("uint16", "a.png"), ("float", "a.exr")])
def test_deep_files_keep_their_bits(tweenray, flags, depth, other):
    noise = ["oiiotool", "--pattern", "noise:type=uniform:min=0:max=1", "37x21", "3", "-d", depth]
    subprocess.run([*noise, "-o", other, *flags, "-o", "a.tif"], cwd=tweenray.folder, check=True)
    tweenray.run("compare", other, "a.tif", "--exact")


def test_a_file_that_is_cut_short_is_refused(tweenray):
    Image.fromarray(PIXELS).save(tweenray.folder / "a.tif")
    tweenray.write("b.tif", (tweenray.folder / "a.tif").read_bytes()[:900])
    result = tweenray.run("compare", "a.tif", "b.tif", expect=2)
    assert "TIFF image cannot be read" in result.stderr + result.stdout
