"""Blender's views, gamma, and look-up tables."""
import json

import numpy
import pytest

from support.shots import front_view

CORNERS = [(r, g, b) for b in (0, 1) for g in (0, 1) for r in (0, 1)]
SWAP = "LUT_3D_SIZE 2\n" + "".join(f"{b} {g} {r}\n" for r, g, b in CORNERS)
LIGHTS = 2 ** (numpy.array([(26, 26, 26), (30, 24, 20), (18, 20, 23), (50, 34, 30)]) * 25 / 64 - 12.473931)

# What Blender shows for LIGHTS: 3.4 for Filmic, and 4.3 for AgX.
BLENDER = {
    ("blender_filmic", "none"): [[133, 133, 133], [185, 106, 61], [44, 61, 94], [255, 240, 233]],
    ("blender_filmic", "very_high_contrast"): [[136, 136, 136], [206, 95, 35], [20, 35, 77], [255, 249, 245]],
    ("agx", "none"): [[124, 124, 124], [187, 97, 57], [33, 53, 81], [255, 251, 248]],
    ("agx", "punchy"): [[94, 94, 94], [156, 70, 24], [9, 31, 55], [255, 245, 241]],
    ("agx", "greyscale"): [[124, 124, 124], [128, 128, 128], [54, 54, 54], [255, 255, 255]],
    ("agx", "high_contrast"): [[126, 126, 126], [205, 87, 21], [15, 37, 65], [255, 255, 255]],
    ("agx", "low_contrast"): [[122, 122, 122], [179, 100, 66], [44, 64, 91], [255, 237, 233]],
}


def swatches(lights, **render):
    """One pixel for each light."""
    names = [f"swatch{index}" for index in range(len(lights))]
    objects = {name: {"mesh": {"shape": "box", "size": 1}, "material": name,
                      "translation": [index - (len(lights) - 1) / 2, 0, 0]} for index, name in enumerate(names)}
    materials = {name: {"base_color": [0, 0, 0], "specular": 0, "emission": list(light)}
                 for name, light in zip(names, lights)}
    return {"objects": {**objects, "camera": front_view(1)}, "materials": materials,
            "render": {"width": len(lights), "height": 1, "samples": 1, "bounces": 0, "filter": "box", **render}}


def shown(tweenray, lights, *flags, **render):
    return tweenray.picture(swatches(lights, **render), *flags)[0]


@pytest.mark.parametrize("view, look", BLENDER)
def test_blenders_views_show_what_blender_shows(tweenray, view, look):
    levels = shown(tweenray, LIGHTS, view=view, look=look) * 255
    assert levels == pytest.approx(numpy.array(BLENDER[view, look]), abs=3.1 if view == "agx" else 1.1)


def test_exposure_comes_before_the_view_and_gamma_after(tweenray):
    light = numpy.array([[0, 0.02, 0.1]])
    assert shown(tweenray, light, view="raw", view_exposure=2, gamma=2) == pytest.approx((4 * light) ** 0.5, abs=0.003)


def test_an_exr_gets_neither_the_views_exposure_nor_its_table(tweenray):
    tweenray.write("swap.cube", SWAP)
    tweenray.run("render", swatches(LIGHTS), "-o", "plain.exr")
    tweenray.run("render", swatches(LIGHTS, view_exposure=3, gamma=2, view_table="swap.cube"), "-o", "viewed.exr")
    tweenray.run("compare", "plain.exr", "viewed.exr")


def test_a_cube_is_interpolated_over_tetrahedra(tweenray):
    """With only its white corner lit, that gives the least of the three channels."""
    tweenray.write("least.cube", "LUT_3D_SIZE 2\n" + "0 0 0\n" * 7 + "1 1 1\n")
    lights = numpy.random.default_rng(1).random((24, 3))
    assert shown(tweenray, lights, view_table="least.cube")[:, 0] == pytest.approx(lights.min(axis=1), abs=0.003)


@pytest.mark.parametrize("table, keys, expected", [
    (SWAP, {}, [1, 0.5, 0.125]),
    ('\ufeffTITLE "wide"\r\n# a comment\r\nDOMAIN_MAX 2 2 4\r\n' + SWAP, {}, [0.5, 0.25, 0.0625]),
    (SWAP, {"input": "log2", "stops": [-4, 4]}, [5 / 8, 3 / 8, 1 / 8]),
    (SWAP, {"input": "display"}, [1, 0.7354, 0.3885]),
    ("LUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE 0 2\n" + SWAP.replace("\n", "\n0 0 0\n.8 .4 .8\n1 1 9e-1\n", 1), {},
     [0.9, 0.2, 0.1]),
], ids=["linear", "domain", "log2", "display", "shaper"])
def test_a_table_is_given_what_the_scene_says(tweenray, table, keys, expected):
    tweenray.write("table.cube", table)
    assert shown(tweenray, [[0.125, 0.5, 2]], view_table={"file": "table.cube", **keys})[0] == pytest.approx(
        expected, abs=0.003)


def test_curves_come_before_the_views_exposure(tweenray):
    tweenray.write("lift.cube", "LUT_1D_SIZE 2\n0.2 0.2 0.2\n1 1 1\n")
    assert shown(tweenray, [[0, 0.5, 1]], view="raw", view_curves="lift.cube", view_exposure=-1)[0] == pytest.approx(
        [0.1, 0.3, 0.5], abs=0.003)


def test_a_view_on_the_command_line_replaces_the_scenes_table(tweenray):
    tweenray.write("swap.cube", SWAP)
    assert list(shown(tweenray, [[1, 0, 0]], "--set", "render.view=raw", view_table="swap.cube")[0]) == [1, 0, 0]


@pytest.mark.parametrize("table, message", [
    ("", "needs LUT_3D_SIZE"),
    ("LUT_3D_SIZE 257", "bad.cube:1:13"),
    ("LUT_3D_SIZE 256\n0 0 0\n", "the file ends"),
    (SWAP + "0 0 0\n", "bad.cube:10:1"),
    (SWAP.replace("1 1 1", "1 nan 1"), '"nan"'),
    ("DOMAIN_MAX 1 0 1\n" + SWAP, "domain"),
    ("<html>", "keyword"),
])
def test_a_bad_table_is_an_error_with_its_place(tweenray, table, message):
    tweenray.write("bad.cube", table)
    result = tweenray.run("validate", swatches(LIGHTS, view_table="bad.cube"), expect=2)
    assert message in result.stdout + result.stderr


def test_a_table_is_packed_and_fingerprinted_and_named_as_a_cause(tweenray):
    tweenray.write("tables/look.cube", SWAP)
    scene = tweenray.write("shots/shot.json", swatches(LIGHTS, view_table="../tables/look.cube"))
    before = tweenray.picture(scene)
    tweenray.run("pack", scene, "packed")
    tweenray.run("golden", "shots", "--update")
    tweenray.write("tables/look.cube", SWAP.replace("0 0 0", "0.5 0 0"))
    assert (tweenray.picture(scene, "--resume") != before).any()
    assert (tweenray.picture("packed/shot.json") == before).all()
    report = json.loads(tweenray.run("golden", "shots", "--json", expect=1).stdout)
    assert "view_table.file" in json.dumps(report)
