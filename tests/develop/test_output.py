"""Stored pictures, as other programs read them."""
import re
import subprocess

import numpy
import pytest
from PIL import Image

from support.program import read_png, to_linear

SKY = [0.1, 0.3, 0.6]
PAINT = [0.8, 0.4, 0.2]
EVERY_PASS = dict.fromkeys(["depth", "normal", "albedo", "motion", "object"], True)


def sky(color=SKY, **render):
    return {"world": {"color": color}, "objects": {"camera": {"camera": {}}},
            "render": {"width": 32, "height": 24, "samples": 1, **render}}


def card(**render):
    """A card 5 m away that covers the middle 10 x 10 pixels, and moves 2 pixels to the right each frame."""
    scene = sky(**{"samples": 16, "filter": "box", **render})
    scene["materials"] = {"paint": {"base_color": PAINT, "specular": 0}}
    scene["objects"] = {"camera": {"camera": {"type": "orthographic", "size": 24}, "translation": [0, 0, 5]},
                        "card": {"mesh": {"shape": "plane", "size": 10}, "rotation": [90, 0, 0],
                                 "material": "paint"}}
    scene["tracks"] = [{"object": "card", "property": "translation.x", "interpolation": "linear",
                        "keys": [{"frame": 1, "value": 0}, {"frame": 5, "value": 8}]}]
    return scene


def read_with_oiiotool(tweenray, scene, name):
    """The file's description, and its pixels as [row, column, channel]."""
    tweenray.run("render", scene, "-f", 1, "-o", "#" + name)
    text = subprocess.check_output(["oiiotool", "--info", "-v", "--dumpdata", tweenray.folder / f"1{name}"],
                                   text=True)
    rows = re.findall(r"Pixel \(\d+, \d+\): ([^(\n]*)", text)
    return text.split("Pixel (")[0], numpy.array([row.split() for row in rows], float).reshape(24, 32, -1)


def test_a_png_is_tagged_srgb_and_exposure_counts_in_stops(tweenray):
    picture = tweenray.picture(sky(exposure=-1))
    assert picture.shape == (24, 32, 3)
    assert numpy.allclose(to_linear(picture), numpy.array(SKY) / 2, rtol=0.02)
    with Image.open(tweenray.folder / "picture/1.png") as image:
        assert "srgb" in image.info


def test_a_16_bit_png_holds_the_light_more_finely(tweenray):
    description, pixels = read_with_oiiotool(tweenray, sky(png_depth=16), ".png")
    assert "uint16" in description
    assert numpy.allclose(to_linear(pixels / 65535), SKY, rtol=1e-4)


def test_alpha_in_a_png_is_straight(tweenray):
    scene = card(transparent=True, samples=64)
    scene["materials"]["paint"]["unlit"] = True
    picture = tweenray.picture(scene, "--set", "objects.card.translation.y=0.5", "--set", "tracks=[]")
    assert picture[0, 0].tolist() == [0, 0, 0, 0]
    assert picture[6, 16, 3] == pytest.approx(0.5, abs=0.03)
    assert numpy.allclose(to_linear(picture[6, 16, :3]), PAINT, rtol=0.02)


@pytest.mark.parametrize("view, light, shown", [
    ("standard", 2, 1), ("filmic", 0.18, 0.18), ("pbr_neutral", 0.54, 0.5),
    ("pbr_neutral", 2.04, 1 - 0.24 ** 2 / 1.48)])
def test_a_view_shows_gray_as_its_formula_says(tweenray, view, light, shown):
    assert numpy.allclose(to_linear(tweenray.picture(sky([light] * 3, view=view))), shown, rtol=0.01)


def test_dither_keeps_a_level_between_two_steps_and_leaves_black_and_white_alone(tweenray):
    levels = 255 * tweenray.picture(sky([float(to_linear(numpy.array(100.3 / 255))), 0, 1], dither=True))
    assert set(levels[..., 0].round().flat) == {100, 101}
    assert levels[..., 0].mean() == pytest.approx(100.3, abs=0.06)
    assert (levels[..., 1:] == [0, 255]).all()


def test_a_jpeg_shows_the_picture_and_shrinks_with_its_quality(tweenray):
    tweenray.run("render", card(jpeg_quality=98), "-f", 1, "-o", "fine#.jpg")
    tweenray.run("render", card(jpeg_quality=20), "-f", 1, "-o", "rough#.JPEG")
    fine, rough = tweenray.folder / "fine1.jpg", tweenray.folder / "rough1.JPEG"
    assert abs(read_png(fine) - tweenray.picture(card())).mean() < 0.005
    assert rough.stat().st_size < fine.stat().st_size


@pytest.mark.parametrize("precision, tolerance", [("half", 1e-3), ("float", 1e-5)])
def test_an_exr_holds_linear_light_and_every_pass(tweenray, precision, tolerance):
    scene = card(exr_precision=precision, passes=EVERY_PASS, exposure=2, view="filmic")
    description, pixels = read_with_oiiotool(tweenray, scene, ".exr")
    assert precision in description and (precision == "half") == ("half" in description)
    names = [name.split()[0] for name in re.search(r"channel list: (.*)", description)[1].split(", ")]
    expected = {"Z": 5, "normal.X": 0, "normal.Y": 0, "normal.Z": 1, "motion.X": 2, "motion.Y": 0,
                "albedo.R": PAINT[0], "albedo.G": PAINT[1], "albedo.B": PAINT[2], "object.id": 2}
    assert sorted(names) == sorted([*"RGB", *expected])
    on_card, on_sky = dict(zip(names, pixels[12, 16])), dict(zip(names, pixels[0, 0]))
    assert {name: on_card[name] for name in expected} == pytest.approx(expected, abs=tolerance)
    assert [on_sky[name] for name in "RGB"] == pytest.approx(4 * numpy.array(SKY), rel=tolerance)
    assert (on_sky["Z"], on_sky["object.id"]) == (numpy.inf, 0)


def test_the_picture_is_empty_outside_its_border_and_unchanged_inside(tweenray):
    whole = tweenray.picture(card())
    cut = tweenray.picture(card(border=[0.25, 0.5, 0.5, 1]))
    assert (cut[12:, 8:16] == whole[12:, 8:16]).all()
    cut[12:, 8:16] = 0
    assert not cut.any()


@pytest.mark.parametrize("extension", ["png", "jpg", "exr"])
def test_regions_join_to_the_same_bytes_with_every_output_setting_on(tweenray, extension):
    scene = card(width=24, height=200, samples=4, denoise=True, dither=True, transparent=True, png_depth=16,
                 passes=EVERY_PASS, view="filmic", overlay={"trails": True}, border=[0.1, 0.05, 1, 0.9])
    scene["objects"]["ball"] = {"mesh": {"shape": "sphere", "radius": 3}, "translation": [0, 4, 1]}
    tweenray.run("render", scene, "-f", 2, "-o", f"whole/#.{extension}")
    for region in (1, 2, 3):
        tweenray.run("render", scene, "-f", 2, "-o", f"parts/#.{extension}", "--region", f"{region}/3")
    tweenray.run("join", "parts")
    whole, joined = (tweenray.folder / name / f"2.{extension}" for name in ("whole", "parts"))
    assert whole.read_bytes() == joined.read_bytes()
