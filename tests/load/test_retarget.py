"""A take played on skeletons with other names, rest poses, facings and sizes."""
import numpy
import pytest

from support.check import assert_near
from support.motion import Shot, refusal, turn

TAKE = "/usr/share/assimp/models/BVH/01_01.bvh"
FRAMES = [1, 40, 120, 300]

# Each part of a body in an A pose: its parent, its head, and its name in the take, in Mixamo and in Blender.
TRUNK = {
    "hips": (None, [0, 1, 0], "Hips", "Hips", "spine"),
    "chest": ("hips", [0, 1.2, 0], "Spine1", "Spine2", "spine.003"),
    "head": ("chest", [0, 1.6, 0], "Head", "Head", "spine.006"),
}
LIMBS = {
    "arm": ("chest", [0.2, 1.5, 0], "Arm", "Arm", "upper_arm"),
    "forearm": ("arm", [0.4, 1.3, 0], "ForeArm", "ForeArm", "forearm"),
    "hand": ("forearm", [0.6, 1.1, 0.1], "Hand", "Hand", "hand"),
    "thigh": ("hips", [0.1, 0.9, 0], "UpLeg", "UpLeg", "thigh"),
    "shin": ("thigh", [0.1, 0.5, 0], "Leg", "Leg", "shin"),
    "foot": ("shin", [0.1, 0.1, 0], "Foot", "Foot", "foot"),
    "toe": ("foot", [0.1, 0, 0.15], "ToeBase", "ToeBase", "toe"),
}
PARTS = [(part, "") for part in TRUNK] + [(part, side) for side in ("Left", "Right") for part in LIMBS]
BONES = [("arm", "forearm"), ("forearm", "hand"), ("thigh", "shin"), ("shin", "foot")]


def name_in(scheme, part, side=""):
    side = side if part in LIMBS else ""
    cmu, mixamo, blender = {**TRUNK, **LIMBS}[part][2:]
    return {
        "take": side + cmu,
        "mixamo": f"mixamorig:{side}{mixamo}",
        "blender": blender + (side and "." + side[0]),
        "numbers": f"joint{PARTS.index((part, side))}",
    }[scheme]


def figure(scheme, facing=0, **clip):
    bones = {}
    for part, side in reversed(PARTS):
        parent, head = {**TRUNK, **LIMBS}[part][:2]
        head = turn("y", facing) @ numpy.multiply(head, [-1 if side == "Right" else 1, 1, 1])
        bones[name_in(scheme, part, side)] = {
            "head": head.tolist(),
            "tail": (head + [0, 0.01, 0]).tolist(),
            "parent": parent and name_in(scheme, parent, side),
        }
    return {"armature": {"bones": bones}, "clips": [{"file": TAKE, **clip}]}


def beside_the_take(tweenray, it):
    return Shot(tweenray, FRAMES, {"take": {"asset": TAKE}, "it": it})


def line(shot, scheme, start, end, side):
    owner = "take" if scheme == "take" else "it"
    return shot.position(f"{owner}/{name_in(scheme, end, side)}") - shot.position(
        f"{owner}/{name_in(scheme, start, side)}"
    )


def units(vectors):
    return vectors / numpy.linalg.norm(vectors, axis=1, keepdims=True)


def between_thighs(shot, owner, scheme):
    return sum(shot.position(f"{owner}/{name_in(scheme, 'thigh', side)}") for side in ("Left", "Right")) / 2


@pytest.mark.parametrize(
    "scheme, facing", [("mixamo", 0), ("blender", 180), ("numbers", 0), ("numbers", -90)]
)
def test_every_limb_points_as_the_takes_does(tweenray, scheme, facing):
    shot = beside_the_take(tweenray, figure(scheme, facing))
    for side in ("Left", "Right"):
        for bone in BONES:
            assert_near(
                units(line(shot, scheme, *bone, side)),
                units(line(shot, "take", *bone, side)) @ turn("y", facing).T,
                1e-3,
            )


def test_travel_is_scaled_by_the_legs_and_the_feet_stand_on_the_floor(tweenray):
    shot = beside_the_take(tweenray, figure("blender"))
    leg = (
        sum(
            numpy.linalg.norm(line(shot, "take", *bone, side)[0])
            for bone in BONES[2:]
            for side in ("Left", "Right")
        )
        / 2
    )
    assert_near(
        numpy.diff(between_thighs(shot, "it", "blender"), axis=0),
        numpy.diff(between_thighs(shot, "take", "take"), axis=0) * 0.8 / leg,
        1e-3,
    )
    assert_near(shot.position("it/foot.L")[0, 1], 0.1, 0.04)


def test_root_motion_may_be_held_or_start_at_the_object(tweenray):
    kept, held, relative = (
        between_thighs(
            Shot(tweenray, [0, *FRAMES], {"it": figure("blender", root_motion=mode)}), "it", "blender"
        )
        for mode in ("keep", "in_place", "relative")
    )
    assert_near(held, kept * [0, 1, 0])
    assert_near(relative, kept - kept[0] * [1, 0, 1], 1e-3)


def test_a_take_on_its_own_skeleton_is_unchanged(tweenray):
    shot = beside_the_take(tweenray, {"asset": TAKE, "clips": [{"file": TAKE}]})
    for joint in ("Hips", "Head", "LeftHand", "RightToeBase", "LThumb"):
        assert_near(shot.position(f"it/{joint}"), shot.position(f"take/{joint}"), 2e-3)


def test_a_map_overrides_the_matching_and_null_leaves_a_bone_at_rest(tweenray):
    shot = beside_the_take(
        tweenray,
        figure("blender", map={"upper_arm.L": "RightArm", "forearm.L": "RightForeArm", "spine.006": None}),
    )
    assert_near(
        units(line(shot, "blender", *BONES[0], "Left")), units(line(shot, "take", *BONES[0], "Right")), 1e-3
    )
    assert_near(shot.axes("it/spine.006"), shot.axes("it/spine.003"))


def test_a_map_alone_drives_what_is_no_body(tweenray):
    bones = {"boom": {"tail": [0, 2, 0]}, "jib": {"parent": "boom", "tail": [1, 2, 0]}}
    clip = {"file": TAKE, "map": {"boom": "LeftArm", "jib": "LeftForeArm"}}
    shot = beside_the_take(tweenray, {"armature": {"bones": bones}, "clips": [clip]})
    assert_near(
        units(shot.tail("it/jib") - shot.position("it/jib")),
        units(line(shot, "take", *BONES[1], "Left")),
        1e-3,
    )


@pytest.mark.parametrize(
    "it, words",
    [
        (figure("blender", map={"shin.L": "LeftLag"}), 'did you mean "LeftLeg"'),
        (figure("blender", map={"shim.L": "LeftLeg"}), 'did you mean "shin.L"'),
        (figure("blender", file="gone.bvh"), "gone.bvh"),
        (
            {"armature": {"bones": {"stick": {"tail": [0, 1, 0]}}}, "clips": [{"file": TAKE}]},
            'pair them in "map"',
        ),
        ({"clips": [{"file": TAKE}]}, "an asset or an armature"),
    ],
)
def test_what_cannot_be_retargeted_is_refused_with_its_cause(tweenray, it, words):
    assert words in refusal(tweenray, {"it": it})
