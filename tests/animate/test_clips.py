"""Actions played as clips: timing, blending, layers and masks."""
import pytest

from support.check import assert_near
from support.motion import Shot, linear, refusal, track, turn

ACTIONS = {
    "slide": [{"property": "translation.x", "interpolation": "linear", "keys": [[0, 0], [10, 10]]}],
    "four": [{"property": "translation.x", "keys": [[0, 4]]}],
    "eight": [{"property": "translation.x", "keys": [[0, 8]]}],
    "lift": [{"property": "translation.y", "keys": [[0, 2]]}],
    "left": [{"property": "rotation", "keys": [[0, {"axis": [0, 0, 1], "angle": 170}]]}],
    "right": [{"property": "rotation.z", "keys": [[0, -150]]}],
    "curl": [{"bone": bone, "property": "rotation.z", "keys": [[0, 10]]} for bone in "abc"],
}
CHAIN = {
    "bones": {
        "a": {"tail": [1, 0, 0]},
        "b": {"parent": "a", "tail": [2, 0, 0]},
        "c": {"parent": "b", "tail": [3, 0, 0]},
    }
}
TAKE = """HIERARCHY ROOT hips { OFFSET 0 0 0 CHANNELS 4 Xposition Yposition Zposition Zrotation
JOINT arm { OFFSET 1 0 0 CHANNELS 1 Zrotation End Site { OFFSET 1 0 0 } } }
MOTION
Frames: 2
Frame Time: 1
5 0 0 20 0
9 0 0 60 0
"""


def played(tweenray, frames, clips, **more):
    return Shot(tweenray, frames, {"it": {"translation": [1, 0, 0], "clips": clips}}, actions=ACTIONS, **more)


@pytest.mark.parametrize(
    "clip, expected",
    [
        ({"start": 4}, [0, 3, 10]),
        ({"speed": 0.5, "offset": 1}, [1.5, 4.5, 10]),
        ({"speed": -1, "offset": 10}, [9, 3, 0]),
        ({"start": 4, "loop": True}, [7, 3, 9]),
        ({"start": 4, "loop": True, "accumulate": True}, [-3, 3, 19]),
        ({"step": 3, "end": 20}, [0, 6, 1]),
        ({"weight": 0.25}, [1, 2.5, 3.25]),
        ({"fade_out": 6}, [1, 4, 1]),
    ],
)
def test_a_clip_plays_its_action_in_its_own_time(tweenray, clip, expected):
    assert_near(played(tweenray, [1, 7, 23], [{"name": "slide", **clip}]).position("it")[:, 0], expected)


@pytest.mark.parametrize(
    "weights, expected", [((1, 1), 8), ((0.5, 0.5), 6), ((1, 0.25), 5), ((0.25, 0.25), 3.5)]
)
def test_each_clip_takes_its_weight_from_what_later_ones_leave(tweenray, weights, expected):
    clips = [{"name": name, "weight": weight} for name, weight in zip(["four", "eight"], weights)]
    assert_near(played(tweenray, [1], clips + ["lift"]).position("it"), [[expected, 2, 0]])


def test_a_later_clip_waits_for_its_start_and_fades_over_the_earlier(tweenray):
    clips = ["four", {"name": "eight", "start": 10, "fade_in": 4}, {"name": "slide", "start": 20}]
    assert_near(played(tweenray, [1, 10, 11, 14, 22], clips).position("it")[:, 0], [4, 4, 5, 8, 2])


def test_rotations_blend_the_short_way(tweenray):
    assert_near(
        played(tweenray, [1], ["left", {"name": "right", "weight": 0.75}]).axes("it")[0], turn("z", 200)
    )


def test_an_additive_clip_adds_to_the_blend(tweenray):
    clips = [{"name": "slide", "additive": True, "weight": 0.5}, "four"]
    assert_near(played(tweenray, [6], clips).position("it")[:, 0], [7])


def test_a_weight_may_be_keyed_by_the_name_of_its_clip(tweenray):
    shot = played(
        tweenray, [5], ["four", "eight"], tracks=[linear("it", "clips.eight.weight", [[0, 0], [10, 1]])]
    )
    assert_near(shot.position("it")[:, 0], [6])


@pytest.mark.parametrize(
    "mask, angles",
    [
        ({"mask": "b"}, [0, 10, 20]),
        ({"except": ["b"]}, [10, 10, 10]),
        ({"mask": ["a", "c"], "except": "b"}, [10, 10, 20]),
    ],
)
def test_a_mask_chooses_bones_with_those_below_them(tweenray, mask, angles):
    objects = {
        "masked": {"armature": CHAIN, "clips": [{"name": "curl", **mask}]},
        "whole": {"armature": CHAIN, "clips": ["curl"]},
    }
    shot = Shot(tweenray, [1], objects, actions=ACTIONS)
    assert_near([shot.axes(f"masked/{bone}")[0] for bone in "abc"], [turn("z", angle) for angle in angles])
    assert_near(shot.axes("whole/c")[0], turn("z", 30))


def test_an_imported_clip_adds_its_difference_from_its_first_pose(tweenray):
    tweenray.write("take.bvh", TAKE)
    shot = Shot(
        tweenray, [12], {"it": {"asset": "take.bvh", "clips": [{}, {"additive": True, "weight": 0.5}]}}
    )
    assert_near(shot.position("it/hips"), [[8, 0, 0]])
    assert_near(shot.axes("it/hips")[0], turn("z", 50))


def test_tracks_and_constraints_work_on_an_imported_skeleton(tweenray):
    tweenray.write("take.bvh", TAKE)
    objects = {
        "it": {"asset": "take.bvh"},
        "it/arm": {"constraints": [{"type": "aim", "target": [7, -4, 0]}]},
    }
    shot = Shot(tweenray, [12], objects, tracks=[track("it/hips", "rotation.z", [[0, 50]], add=True)])
    assert_near(shot.position("it/arm"), [[7, 1, 0]])
    assert_near(shot.tail("it/arm"), [[7, 0, 0]])


@pytest.mark.parametrize(
    "clip, words",
    [
        ("slid", 'did you mean "slide"'),
        ("curl", '"a"'),
        ({}, "no imported clip"),
        ({"name": "four", "start": 5, "end": 2}, "must come after the start"),
        ({"name": "slide", "loop": True, "fade_out": 2}, 'needs an "end"'),
        ({"name": "four", "map": {}}, 'another "file"'),
    ],
)
def test_a_wrong_clip_is_refused_with_its_cause(tweenray, clip, words):
    assert words in refusal(tweenray, {"it": {"clips": [clip]}}, actions=ACTIONS)
