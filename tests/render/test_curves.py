"""Fur, and the curves of mesh caches, in whole pictures."""
import numpy
import pytest

from support.exr import render_exr
from support.mesh_caches import SQUARE, array, cache, placed, square, strands
from support.shots import GROUND, front_view, radiance, shot, top_view

UPRIGHT = {"messiness": 0, "clump": 0, "variation": 0, "taper": 0, "bend": [0, 0, 0]}
PIXEL_AREA = (4 / 32)**2


def alpha(tweenray, objects, materials=None, tracks=(), frame=1, **render):
    scene = shot({"camera": front_view(4), **objects}, materials, tracks=tracks, transparent=True, **render)
    return tweenray.picture(scene, frame=frame)[..., 3]


def test_fur_covers_the_view_as_strands_that_stand_at_random_do(tweenray):
    lawn = {"mesh": {"shape": "plane", "size": 4}, "fur": {**UPRIGHT, "count": 400, "length": 1, "radius": 0.001}}
    seen = alpha(tweenray, {"lawn": lawn}, samples=256)
    assert seen[8:16].mean() == pytest.approx(1 - numpy.exp(-400 * 0.002 / 4), abs=0.015)
    assert not seen[:7].any() and not seen[17:].any()


@pytest.mark.parametrize("material", [{"base_color": 1}, {"surface": {"node": "principled_hair"}}], ids=["own", "node"])
def test_white_fur_vanishes_under_an_even_sky(tweenray, material):
    ball = {"mesh": {"shape": "sphere"}, "material": "skin",
            "fur": {"count": 1500, "length": 0.5, "radius": 0.01, "material": "it"}}
    scene = shot({"camera": front_view(2), "ball": ball}, {"it": material, "skin": {"base_color": 1, "specular": 0}},
                 {"color": 0.5}, bounces=100, samples=16)
    assert radiance(tweenray, scene).mean(axis=(0, 1)) == pytest.approx([0.5] * 3, abs=0.005)


def test_fur_turns_with_its_skin_and_the_motion_pass_follows_it(tweenray):
    tail = {"mesh": {"shape": "cylinder", "radius": 0.1, "height": 1.4}, "translation": [0, 0.7, 0],
            "skin": {"armature": "rig"},
            "fur": {"count": 40, "length": 0.6, "radius": 0.03, "comb": [0, 1, 0], "bend": [0, 0, 0]}}
    bones = {"bone": {"head": [0, 0, 0], "tail": [0, 1.4, 0], "radius": 1}}
    objects = {"rig": {"armature": {"bones": bones}}, "tail": tail}
    tracks = [{"object": "rig/bone", "property": "rotation.z", "keys": [[1, 0], [2, 90]]},
              {"object": "rig/bone", "property": "translation.x", "keys": [[2, 0], [3, 0.5]]}]
    before, after = (alpha(tweenray, objects, tracks=tracks, frame=frame) for frame in (1, 2))
    assert before.sum() * PIXEL_AREA > 0.6
    assert abs(numpy.rot90(before) - after).max() < 0.1
    scene = shot({"camera": front_view(4), **objects}, tracks=tracks, samples=1, passes={"motion": True})
    sideways = render_exr(tweenray, scene, frame=2).layer("motion", "XY")[..., 0]
    assert sideways[after > 0.95] == pytest.approx(4, abs=1e-2)


def test_fur_keeps_its_roots_on_a_cache_that_moves(tweenray):
    for frame, shift in ((1, 0), (2, 1)):
        tweenray.write(f"{frame}.twc", square(positions=numpy.array(SQUARE) + [shift, 0, 0]))
    rug = {"cache": [{"frame": frame, "mesh": f"{frame}.twc"} for frame in (1, 2)],
           "fur": {"count": 60, "tuft_size": 5, "length": 0.7, "radius": 0.02, "messiness": 3}}
    before, after = (alpha(tweenray, {"rug": rug}, frame=frame) for frame in (1, 2))
    assert before.sum() * PIXEL_AREA > 1.15
    assert abs(before[:, :-8] - after[:, 8:]).max() < 0.1


def test_fur_has_the_texture_at_its_roots_and_darkens_a_shadow_catcher(tweenray):
    paint = {"unlit": True, "textures": {"base_color": {"type": "checker", "scale": 2, "color_a": 1, "color_b": 0}}}
    rug = {"mesh": {"shape": "plane", "size": 2}, "material": "paint",
           "fur": {**UPRIGHT, "count": 4000, "length": 0.05, "radius": 0.01, "messiness": 1}}
    furry, bare = (radiance(tweenray, shot({"camera": top_view(2), "rug": each}, {"paint": paint}))
                   for each in (rug, {**rug, "fur": {"count": 0}}))
    assert 0 < abs(furry - bare).mean() < 0.03
    lawn = {"mesh": {"shape": "plane", "size": 4}, "translation": [0, 1, 0], "material": "clear",
            "visible_to": {"camera": False},
            "fur": {**UPRIGHT, "count": 8000, "length": 0.1, "radius": 0.004, "material": "black"}}
    objects = {"camera": top_view(1, 0.5), "lawn": lawn, "floor": {**GROUND, "shadow_catcher": True},
               "sun": {"light": {"type": "sun"}, "rotation": [-45, 0, 0]}}
    shadow = tweenray.picture(shot(objects, {"clear": {"alpha": 0}}, transparent=True))[..., 3]
    assert shadow.mean() == pytest.approx(1 - numpy.exp(-8000 / 16 * 0.008 * 0.1), abs=0.05)


@pytest.mark.parametrize("profile", ["ribbons", "tubes"])
def test_a_curve_through_points_of_a_circle_covers_a_ring(tweenray, profile):
    angles = numpy.radians(numpy.arange(-60, 421, 30))
    tweenray.write("ring.twc", strands([[[1.5 * numpy.cos(a), 1.5 * numpy.sin(a), 0] for a in angles]], 0.1, profile))
    seen = alpha(tweenray, {"ring": {"cache": [{"mesh": "ring.twc"}]}})
    x, y = numpy.meshgrid(*[(numpy.arange(32) + 0.5) / 8 - 2] * 2)
    assert seen.sum() * PIXEL_AREA == pytest.approx(2 * numpy.pi * 1.5 * 0.2, rel=0.02)
    assert (seen * numpy.hypot(x, y))[:, :16].sum() / seen[:, :16].sum() == pytest.approx(1.5, abs=0.008)


@pytest.mark.parametrize("copies", [1, 80000], ids=["copied", "instanced"])
def test_a_strand_tells_its_shader_where_along_it_a_point_is(tweenray, copies):
    tweenray.write("hair.twc", strands([[[0, y, 0] for y in (-1.8, -1.3, 1.3, 1.8)]], 0.25))
    tweenray.write("places.twc", cache(array("transforms", placed([[9 * copy, 0, 0] for copy in range(copies)], 2))))
    info = {"node": "combine_xyz", "x": "@hair.intercept", "y": "@hair.thickness", "z": "@hair.is_strand"}
    paint = {"nodes": {"hair": {"node": "hair_info"}}, "surface": {"node": "emission", "color": info}}
    hair = {"cache": [{"mesh": "hair.twc", "instances": "places.twc"}], "material": "paint"}
    seen = radiance(tweenray, shot({"camera": front_view(4), "hair": hair}, {"paint": paint}, samples=4))[:, 16]
    heights = 2 - (numpy.arange(32) + 0.5) / 8
    length = 3.6 - 0.25 * numpy.pi / 4  # a round tip is drawn back
    assert seen == pytest.approx(numpy.column_stack([(1.8 + heights / 2) / length, numpy.ones((32, 2))]), abs=0.015)


def test_curves_blur_with_their_points(tweenray):
    tweenray.write("hair.twc", cache(array("positions", [[[x, -3, 0], [x, 3, 0]] for x in (-1, 1)], span=0.5),
                                     array("ribbons", [2]), array("radii", [0.25, 0.25])))
    seen = alpha(tweenray, {"hair": {"cache": [{"mesh": "hair.twc"}]}}, shutter=0.5).mean(axis=0)
    assert seen[11:21] == pytest.approx(0.25, abs=0.02)
    assert not seen[:6].any()


LINE = [[[0, 0, 0], [0, 1, 0]]]


@pytest.mark.parametrize("data, cause", [
    (cache(array("positions", LINE[0]), array("ribbons", [2])), "the curves have no radii"),
    (strands(LINE, 1, "ribbons", array("tubes", [2])), "both ribbons and tubes"),
    (strands(LINE, 1, "ribbons", array("ribbons", [2**32 - 1, 3])), "4294967298 points in all, but there are 2"),
    (strands(LINE, 1, "ribbons", array("radii", [1])), "radii for 1 points"),
    (strands(LINE, 1, "ribbons", array("attribute", [1], "corner", "heat")), "for corners, but is made of curves"),
    (strands(LINE, 1, "ribbons", array("slots", [1], "curve")), "name number 1 of 1 materials"),
    (square(array("uvs", numpy.zeros((0, 2)), "curve")), "for curves, but is made of triangles"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_curves_are_refused_with_their_cause(tweenray, data, cause):
    tweenray.write("bad.twc", data)
    scene = shot({"hair": {"cache": [{"mesh": "bad.twc", "materials": ["black"]}]}})
    message = tweenray.run("validate", scene, expect=2).stderr
    assert "bad.twc" in message and cause in message


def test_curves_of_no_points_or_no_length_show_nothing(tweenray):
    tweenray.write("none.twc", strands([[], [[0, 0, 0]], [[1, 0, 0]] * 3], 1))
    assert not alpha(tweenray, {"hair": {"cache": [{"mesh": "none.twc"}], "fur": {}}}, samples=1).any()
