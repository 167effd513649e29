"""BVH takes: the order of their channels, their quirks, and the ways in which people save them."""
import itertools

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import showing, vertices_of
from support.rotations import move, turn

TAKE = """HIERARCHY
ROOT Hips
{
  OFFSET 1 2 3
  CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
  JOINT rig:Épaule 1.L
  {
    OFFSET 0 10 0
    CHANNELS 3 Zrotation Xrotation Yrotation
    End Site
    {
      OFFSET 0 5 0
    }
  }
}
MOTION
Frames: 2
Frame Time: 0.5
0 0 0 0 0 0 0 0 0
4 -0.5 6 90 0 0 0 90 0
"""
JOINT = "m/rig:Épaule 1.L"


def evaluate(tweenray, text, frame=12, **options):
    return tweenray.evaluate(
        showing(tweenray.write("take.bvh", text), **{"import": options}), frame, "--vertices"
    )


@pytest.mark.parametrize("order", ["".join(axes) for axes in itertools.permutations("XYZ")] + ["ZXZ", "Y"])
def test_rotations_apply_in_the_order_of_their_channels(tweenray, order):
    angles = numpy.random.default_rng(len(order)).uniform(-400, 400, len(order))
    channels = " ".join(f"{axis}rotation" for axis in order)
    text = (
        f"HIERARCHY ROOT a {{ OFFSET 1 2 3 CHANNELS {len(order) + 1} {channels} Yposition }}\n"
        f"MOTION Frames: 1 Frame Time: 0\n{' '.join(map(str, angles))} 7"
    )
    expected = move([1, 7, 3])
    for axis, angle in zip(order, angles):
        expected = expected @ turn(axis, angle)
    assert_allclose(evaluate(tweenray, text)["m/a"]["matrix"], expected, atol=1e-5)


SAVED = {
    "as it is": TAKE,
    "with a byte-order mark": TAKE.encode("utf-8-sig"),
    "as UTF-16": TAKE.encode("utf-16"),
    "as Windows-1252": TAKE.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "with old Mac line ends": TAKE.replace("\n", "\r"),
    "in other letter cases": TAKE.replace("OFFSET", "Offset")
    .replace("rotation", "ROTATION")
    .replace("End Site", "end site"),
    "with braces on shared lines": TAKE.replace("\n{", "{").replace("\n  {", " {").replace("\n  }\n}", "}}"),
    "with one frame too many": TAKE.replace("Frames: 2", "Frames : 3"),
    "with one frame too few": TAKE.replace("Frames: 2", "Frames:1"),
    "with other spellings of numbers": TAKE.replace(": 0.5", ":\t.5").replace(
        "4 -0.5 6 90", "+4.\u00a0\u22125e-1 6.0 9E1"
    ),
    "with comments and blank lines": "# a take\n" + TAKE.replace("\n4", " // rest\n\n4") + "\n\n",
    "with a sample on two lines": TAKE.replace("6 90", "6\n90"),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_take_means_the_same_however_it_was_saved(tweenray, how):
    joint = evaluate(tweenray, SAVED[how])[JOINT]
    assert_allclose([joint["position"], joint["tail"]], [[-6, -0.5, 6], [-6, -0.5, 11]], atol=1e-5)


def test_a_time_between_samples_is_met_by_slerp(tweenray):
    expected = move([1, -0.125, 1.5]) @ turn("Z", 22.5)
    assert_allclose(evaluate(tweenray, TAKE, 3)["m/Hips"]["matrix"], expected, atol=1e-5)


@pytest.mark.parametrize(
    "options, expected",
    [
        ({"positions": "add"}, [5, 1.5, 9]),
        ({"scale": 0.5}, [2, -0.25, 3]),
        ({"up": "z"}, [4, 6, 0.5]),
        ({"up": "x"}, [0.5, 4, 6]),
    ],
)
def test_options_set_positions_scale_and_the_up_axis(tweenray, options, expected):
    assert_allclose(evaluate(tweenray, TAKE, **options)["m/Hips"]["position"], expected, atol=1e-5)


def test_a_joint_with_no_end_site_goes_on_as_its_parent_came(tweenray):
    text = TAKE.replace("End Site\n    {\n      OFFSET 0 5 0\n    }", "")
    assert_allclose(evaluate(tweenray, text, 0)[JOINT]["tail"], [0, 20, 0], atol=1e-5)


def test_the_stick_figure_wraps_the_posed_bones_and_can_be_left_out(tweenray):
    points = vertices_of(evaluate(tweenray, TAKE, figure_radius=0.1))
    assert_allclose(
        [points.min(axis=0), points.max(axis=0)], [[-6.1, -0.6, 5.9], [4.1, -0.4, 11.1]], atol=0.05
    )
    assert len(vertices_of(evaluate(tweenray, TAKE, figure=False))) == 0


def test_a_skeleton_ten_thousand_deep_loads(tweenray):
    text = "HIERARCHY ROOT a {\n" + "JOINT b { OFFSET 1 0 0 CHANNELS 0\n" * 10_000 + "}" * 10_001
    assert evaluate(tweenray, text)["m/b.9999"]["position"] == [10_000, 0, 0]


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("HIERARCHY", "<html>", "take.bvh:1:1: error: expected HIERARCHY"),
        ("0 10 0", "0 10", "take.bvh:9:5: error: expected a finite number"),
        ("3 Zrotation", "3 Wrotation", 'found "Wrotation"'),
        ("CHANNELS 3", "CHANNELS 300", "0 to 12 channels"),
        ("  }\n}", "  }", 'found "MOTION"'),
        ("Frames: 2", "Frames: 2000000000000", "cut short"),
        ("Time: 0.5", "Time: 0", "must be above 0"),
        ("-0.5", "-0,5", "take.bvh:20:5: error: a number has a comma"),
        ("-0.5", "nan", 'found "nan"'),
        ("-0.5", "-1.#IND", 'found "-1.#IND"'),
        ("-0.5", "1e99", "finite number"),
        ("0 90 0\n", "0 90", "its last sample has 8 of 9"),
        ("0 90 0\n", "0 90 0 0\n", "take.bvh:20:1: error: this sample has too many"),
        ("0 0 0\n4", "0 0\n4", "take.bvh:19:1: error: this sample has too few"),
    ],
)
def test_a_broken_take_is_refused_with_its_place_and_cause(tweenray, old, new, words):
    assert (
        words in tweenray.run("validate", tweenray.write("take.bvh", TAKE.replace(old, new)), expect=2).stderr
    )
