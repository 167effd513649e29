"""Light survives in every format that can hold it, with or without coverage, and a video shows the scene's view."""
import subprocess

import numpy
import pytest
from numpy.testing import assert_allclose

from support.program import read_png
from support.sequences import contents
from support.shots import BLACK, front_view, shot


def veil(radiance, coverage, **render):
    """Every pixel has this share of a surface that glows, as under a thin spark."""
    card = {"mesh": {"shape": "plane", "size": 9}, "rotation": [90, 0, 0], "material": "glow"}
    glow = {**BLACK, "emission": radiance, "alpha": coverage}
    return shot({"camera": front_view(2), "card": card}, {"glow": glow}, width=16, height=16, samples=256,
                **{"transparent": True, **render})


def first_frame(path):
    """RGBA from 0 to 1. Only this decoder of VP9 gives alpha."""
    decoder = ["-c:v", "libvpx-vp9"] if path.suffix == ".webm" else []
    raw = subprocess.check_output(["ffmpeg", "-v", "error", *decoder, "-i", path, "-frames:v", "1", "-pix_fmt", "rgba",
                                   "-f", "rawvideo", "-"])
    return numpy.frombuffer(raw, numpy.uint8).reshape(-1, 4) / 255


def over_black(pixels):
    """The mean colour as a viewer shows it."""
    return (pixels[..., :3] * pixels[..., 3:]).reshape(-1, 3).mean(axis=0)


def as_opaque(tweenray, scene):
    return tweenray.picture(scene, "--set", "render.transparent=false").mean(axis=(0, 1))


SPARK = ([20, 5, 1], 1 / 32)


@pytest.mark.parametrize("render", [{}, {"view": "filmic"}, {"view": "agx"}, {"png_depth": 16}], ids=str)
def test_a_png_over_black_shows_the_light_of_thin_sparks(tweenray, render):
    scene = veil(*SPARK, **render)
    assert_allclose(over_black(tweenray.picture(scene)), as_opaque(tweenray, scene), atol=0.015)


@pytest.mark.parametrize("radiance, coverage", [(0.5, 0.25), (1, 0.5), (1.01, 0.5)])
def test_what_is_no_brighter_than_white_keeps_its_coverage(tweenray, radiance, coverage):
    assert_allclose(tweenray.picture(veil(radiance, coverage))[..., 3].mean(), coverage, atol=0.012)


@pytest.mark.parametrize("frames", [None, "#.png", "#.exr"])
@pytest.mark.parametrize("name", ["shot.mp4", "shot.webm"])
def test_a_video_shows_the_light_of_thin_sparks(tweenray, name, frames):
    scene = veil(*SPARK)
    tweenray.run("render", scene, "-f", 1, *(["-o", frames, "--video", name] if frames else ["-o", name]))
    assert_allclose(over_black(first_frame(tweenray.folder / name)), as_opaque(tweenray, scene), atol=0.03)


def test_an_mp4_lays_dim_light_over_black_as_a_jpeg_does(tweenray):
    scene = veil(0.8, 1 / 16)
    tweenray.run("render", scene, "-f", 1, "-o", "shot.mp4")
    assert_allclose(over_black(first_frame(tweenray.folder / "shot.mp4")), as_opaque(tweenray, scene), atol=0.02)


@pytest.mark.parametrize("render", [
    {"view": "filmic", "exposure": 1}, {"view": "agx", "view_exposure": -1, "gamma": 1.3},
    {"view": "filmic", "transparent": False, "passes": {"depth": True}}, {"passes": {"normal": True}},
], ids=str)
def test_what_is_gathered_from_exr_frames_has_the_scenes_view_whether_they_are_new_or_kept(tweenray, render):
    scene = veil([1.6, 0.8, 0.2], 0.5, **render)
    for verb, folder in (("render", "new"), ("verify", "kept")):
        tweenray.run(verb, scene, "-f", 1, "-o", "#.exr", "--video", f"{folder}/shot.mp4",
                     "--contact-sheet", f"{folder}/sheet.png")
    assert contents(tweenray.folder / "new") == contents(tweenray.folder / "kept")
    expected = as_opaque(tweenray, scene)
    assert_allclose(over_black(first_frame(tweenray.folder / "new/shot.mp4")), expected, atol=0.02)
    assert numpy.abs(read_png(tweenray.folder / "new/sheet.png") - expected).max(axis=2).min() < 0.01
