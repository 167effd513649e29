"""The figures of `tweenray compare`, against OpenImageIO's idiff and against the papers' formulas."""
import re
import shutil
import subprocess

import numpy
import pytest
from PIL import Image

from support import pictures
from support.pictures import compare, landscape, png_bytes

needs_idiff = pytest.mark.skipif(not shutil.which("idiff"), reason="OpenImageIO's tools are not installed")


def disturbed(values, seed=1):
    """Noise on the left, a moved patch in the middle, and nothing on the right."""
    changed = values.copy()
    changed[:, :40] += numpy.random.default_rng(seed).integers(-25, 26, changed[:, :40].shape)
    changed[70:90, 50:70] = (20, 240, 90)
    return changed.clip(0, 255)


def oiiotool(tweenray, *arguments):
    subprocess.run(["oiiotool", *arguments], cwd=tweenray.folder, check=True)


def assert_agrees_with_idiff(tweenray, expected, actual):
    text = subprocess.run(
        ["idiff", expected, actual], cwd=tweenray.folder, capture_output=True, text=True
    ).stdout
    ours = compare(tweenray, expected, actual, expect=1)
    for key, label in (("rms", "RMS error"), ("psnr", "Peak SNR"), ("largest", "Max error")):
        assert ours[key] == pytest.approx(float(re.search(label + r"\s*= (\S+)", text)[1]), rel=2e-5)
    assert ours["largest_at"] == [int(number) for number in re.search(r"@ \((\d+), (\d+)", text).groups()]


@needs_idiff
@pytest.mark.parametrize("depth", [8, 16])
def test_rms_psnr_and_largest_difference_of_png_files_are_those_of_idiff(tweenray, depth):
    scale = 251 if depth == 16 else 1
    actual = disturbed(landscape())
    actual[7, 5] = (255, 255, 0)
    tweenray.write("a.png", png_bytes(landscape() * scale, depth))
    tweenray.write("b.png", png_bytes(actual * scale, depth))
    assert_agrees_with_idiff(tweenray, "a.png", "b.png")


@needs_idiff
def test_they_are_those_of_idiff_for_bright_exr_files_with_alpha_too(tweenray):
    for name, seed in (("a.exr", 1), ("b.exr", 2)):
        oiiotool(
            tweenray,
            "--pattern",
            f"noise:type=uniform:min=0:max=1:seed={seed}",
            "64x48",
            "4",
            "--mulc",
            "6,3,1,1",
            "-d",
            "float",
            "-o",
            name,
        )
    assert_agrees_with_idiff(tweenray, "a.exr", "b.exr")


@needs_idiff
def test_an_exr_file_passes_against_the_png_file_that_rounds_it(tweenray):
    oiiotool(
        tweenray,
        "--pattern",
        "fill:left=0,0.2,1.5:right=1,0.6,0",
        "200x8",
        "3",
        "-d",
        "float",
        "-o",
        "a.exr",
        "--colorconvert",
        "linear",
        "sRGB",
        "-d",
        "uint8",
        "-o",
        "a.png",
    )
    assert 0 < compare(tweenray, "a.exr", "a.png")["largest"] < 0.51 / 255
    compare(tweenray, "a.exr", "a.png", "--exact", expect=1)


@pytest.mark.parametrize("threads", [1, 3])
def test_ssim_and_flip_follow_their_papers_across_tiles(tweenray, threads):
    expected, actual = landscape(), disturbed(landscape())
    ours = compare(tweenray, expected, actual, "--threads", threads, expect=1)
    assert ours["ssim"] == pytest.approx(pictures.ssim(expected / 255, actual / 255), abs=2e-5)
    assert ours["flip"] == pytest.approx(pictures.flip(expected / 255, actual / 255), abs=2e-5)


def test_flip_is_one_for_green_against_blue_by_its_definition(tweenray):
    green, blue = (numpy.full((3, 2, 3), color) for color in ((0, 255, 0), (0, 0, 255)))
    assert compare(tweenray, green, blue, expect=1)["flip"] == pytest.approx(1, abs=1e-4)


def test_equal_pictures_have_perfect_figures(tweenray):
    ours = compare(tweenray, landscape(), landscape(), "--exact")
    assert [ours[key] for key in ("largest", "differing_pixels", "rms", "psnr", "ssim", "flip")] == [
        0,
        0,
        0,
        None,
        1,
        0,
    ]


def test_every_kind_of_png_file_equals_its_plain_form(tweenray):
    grey = landscape()[..., :1] // 128 * 255
    opaque = numpy.full_like(grey, 255)
    tweenray.write("plain.png", png_bytes(grey.repeat(3, 2)))
    for channels in ([grey], [grey, opaque], [grey] * 3 + [opaque]):
        for depth, scale in ((8, 1), (16, 257)):
            tweenray.write("other.png", png_bytes(numpy.dstack(channels) * scale, depth))
            compare(tweenray, "plain.png", "other.png", "--exact")
    for mode, options in (("1", {}), ("P", {}), ("P", {"bits": 2})):
        Image.fromarray(grey[..., 0].astype("u1")).convert("RGB").quantize(2).convert(mode).save(
            tweenray.folder / "other.png", **options
        )
        compare(tweenray, "plain.png", "other.png", "--exact")


def test_a_jpeg_file_is_as_far_from_its_source_as_pillow_finds_it(tweenray):
    Image.fromarray(landscape().astype("u1")).save(tweenray.folder / "a.jpg", quality=80, subsampling=0)
    rms = ((numpy.asarray(Image.open(tweenray.folder / "a.jpg")) - landscape()) ** 2).mean() ** 0.5 / 255
    assert compare(tweenray, landscape(), "a.jpg", expect=1)["rms"] == pytest.approx(rms, rel=0.02)


def test_alpha_counts_even_on_black(tweenray):
    black = numpy.full((20, 20, 4), (0, 0, 0, 255))
    clearer = black - (0, 0, 0, 51)
    ours = compare(tweenray, black[..., :3], clearer, expect=1)
    assert (ours["largest"], ours["rms"]) == pytest.approx((0.2, 0.1))
    assert ours["ssim"] < 1 and ours["flip"] > 0.1


def test_only_the_exact_mode_sees_the_colour_of_what_is_transparent(tweenray):
    red, blue = (numpy.full((4, 4, 4), color) for color in ((255, 0, 0, 0), (0, 0, 255, 0)))
    compare(tweenray, red, blue)
    assert compare(tweenray, red, blue, "--exact", expect=1)["differing_pixels"] == 16
