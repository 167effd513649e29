"""Each constraint against its formula."""
import numpy
import pytest

from support.check import assert_near
from support.motion import Shot, linear, refusal, track, turn

TARGET = {"translation": [1, 2, 3], "rotation": [0, 120, 0], "scale": [4, 9, 1]}


def constrained(tweenray, constraint, **own):
    """The position and axes of an object with one constraint."""
    shot = Shot(tweenray, [1], {"it": {"constraints": [constraint], **own}, "target": TARGET})
    return shot.position("it")[0], shot.axes("it")[0]


def unit(vector):
    return numpy.array(vector) / numpy.linalg.norm(vector)


@pytest.mark.parametrize("point", [[3, -1, 2], [0, -5, 0], [0, 5, 0], [0, 0, 4]])
def test_look_at_aims_minus_z_and_keeps_x_level_under_any_parent(tweenray, point):
    objects = {"it": {"parent": "base", "look_at": point}, "base": {"rotation": [20, 30, 40], "scale": 2}}
    axes = Shot(tweenray, [1], objects).axes("it")[0] / 2
    assert_near(-axes[:, 2], unit(point))
    assert_near([axes[1, 0], numpy.linalg.det(axes)], [0, 1])
    assert axes[1, 1] > -1e-6


def test_look_at_takes_other_axes_and_part_of_the_turn(tweenray):
    look = {"type": "look_at", "target": [0, 0, -1], "axis": "x", "influence": 0.5}
    assert_near(constrained(tweenray, look)[1], turn("y", 45))


def test_aim_takes_the_shortest_turn(tweenray):
    axes = constrained(tweenray, {"type": "aim", "target": [0, 1, 0], "axis": "x"}, rotation=[30, 0, 0])[1]
    assert_near(axes, turn("z", 90) @ turn("x", 30))


@pytest.mark.parametrize(
    "options, expected",
    [
        ({}, [1, 2, 3]),
        ({"axes": "xz"}, [1, 10, 3]),
        ({"add": True, "factor": [-1, 1, 2]}, [9, 12, 16]),
        ({"influence": 0.5}, [5.5, 6, 6.5]),
    ],
)
def test_copy_location(tweenray, options, expected):
    copy = {"type": "copy_location", "target": "target", **options}
    assert_near(constrained(tweenray, copy, translation=[10, 10, 10])[0], expected)


@pytest.mark.parametrize(
    "options, expected",
    [
        ({}, turn("y", 120)),
        ({"axes": "y"}, turn("y", 120) @ turn("x", 10)),
        ({"factor": -0.5}, turn("y", -60)),
        ({"add": True}, turn("y", 120) @ turn("x", 10)),
    ],
)
def test_copy_rotation_keeps_the_scale(tweenray, options, expected):
    copy = {"type": "copy_rotation", "target": "target", **options}
    assert_near(constrained(tweenray, copy, rotation=[10, 0, 0], scale=2)[1], 2 * expected)


def test_copy_scale_and_copy_transform(tweenray):
    copy = {"type": "copy_scale", "target": "target", "factor": 0.5, "add": True}
    assert_near(constrained(tweenray, copy, scale=2)[1], numpy.diag([4, 6, 2]))
    position, axes = constrained(tweenray, {"type": "copy_transform", "target": "target"})
    assert_near(position, [1, 2, 3])
    assert_near(axes, turn("y", 120) @ numpy.diag([4, 9, 1]))


def test_a_local_copy_ignores_both_parents(tweenray):
    bones = {
        "a": {"tail": [1, 0, 0], "rotation": [0, 0, 40]},
        "b": {"parent": "a", "tail": [2, 0, 0], "rotation": [0, 0, 20]},
        "c": {
            "parent": "b",
            "tail": [3, 0, 0],
            "constraints": [{"type": "copy_transform", "target": "rig/b", "space": "local"}],
        },
    }
    shot = Shot(tweenray, [1], {"rig": {"armature": {"bones": bones}}})
    assert_near(shot.axes("rig/c")[0], turn("z", 80))
    assert_near(shot.position("rig/c"), shot.tail("rig/b"))


def test_limits_hold_location_rotation_scale_and_distance(tweenray):
    assert_near(
        constrained(tweenray, {"type": "limit_location", "y": [0, 9]}, translation=[1, -2, 3])[0], [1, 0, 3]
    )
    assert_near(
        constrained(tweenray, {"type": "limit_rotation", "y": [0, 100]}, rotation=[0, 400, 0])[1],
        turn("y", 100),
    )
    assert_near(
        constrained(
            tweenray, {"type": "limit_rotation", "y": [0, 100]}, rotation={"axis": [0, 1, 0], "angle": 130}
        )[1],
        turn("y", 100),
    )
    assert_near(
        constrained(tweenray, {"type": "limit_scale", "x": [1, 2]}, scale=3)[1], numpy.diag([2, 3, 3])
    )
    leash = {"type": "limit_distance", "target": "target", "distance": [0, 2]}
    assert_near(constrained(tweenray, leash, translation=[1, 9, 3])[0], [1, 4, 3])


def test_a_stretched_bone_reaches_its_target_and_keeps_its_volume(tweenray):
    bone = {"tail": [1, 1, 0], "constraints": [{"type": "stretch_to", "target": [0, 3, 4]}]}
    shot = Shot(tweenray, [1], {"rig": {"armature": {"bones": {"a": bone}}}})
    assert_near(shot.tail("rig/a"), [[0, 3, 4]])
    assert_near(numpy.linalg.det(shot.axes("rig/a")), [1])


def test_a_squashed_object_widens_to_keep_its_volume(tweenray):
    shot = Shot(
        tweenray,
        [1],
        {"it": {"scale": 2, "constraints": [{"type": "keep_volume"}]}},
        tracks=[track("it", "scale.y", [[1, 0.5]])],
    )
    assert_near(shot.axes("it")[0], numpy.diag([4, 0.5, 4]))


def carried(tweenray, frames, constraints, *tracks):
    """A cup, a wheel that turns about z by 9 degrees a frame, and a lift that rises 1 a frame."""
    tracks += (
        linear("wheel", "rotation.z", [[0, 0], [40, 360]]),
        linear("lift", "translation.y", [[0, 0], [40, 40]]),
    )
    return Shot(
        tweenray,
        frames,
        {"cup": {"translation": [2, 0, 0], "constraints": constraints}, "wheel": {}, "lift": {}},
        tracks=tracks,
    )


def test_child_of_picks_up_and_puts_down_where_things_are(tweenray):
    shot = carried(
        tweenray, [30, 1, 5, 10, 15], [{"type": "child_of", "target": "wheel", "start": 5, "end": 15}]
    )
    assert_near(shot.position("cup"), [turn("z", angle) @ [2, 0, 0] for angle in (90, 0, 0, 45, 90)])
    assert_near(shot.axes("cup")[0], turn("z", 90))


def test_keyed_influences_hand_an_object_over_and_back(tweenray):
    shot = carried(
        tweenray,
        [15, 18, 28, 39],
        [{"type": "child_of", "name": name, "target": name} for name in ("wheel", "lift")],
        track(
            "cup",
            "constraints.wheel.influence",
            [[0, 0], [5, 1], [15, 0], [18, 1], [28, 0]],
            interpolation="step",
        ),
        track("cup", "constraints.lift.influence", [[0, 0], [15, 1], [18, 0]], interpolation="step"),
    )
    assert_near(shot.position("cup"), [[0, 2, 0], [0, 5, 0], [-5, 0, 0], [-5, 0, 0]])


def test_a_ramped_influence_never_jumps_and_brings_the_object_home(tweenray):
    shot = carried(
        tweenray,
        numpy.arange(0, 20, 0.25),
        [{"type": "child_of", "target": "lift"}],
        linear("cup", "constraints.0.influence", [[4, 0], [8, 1], [12, 1], [16, 0]]),
    )
    frames = numpy.arange(0, 20, 0.25)
    assert_near(shot.position("cup")[:, 1], (frames - 4) * numpy.interp(frames, [4, 8, 12, 16], [0, 1, 1, 0]))


def test_what_is_carried_may_carry_too(tweenray):
    objects = {
        "spoon": {"constraints": [{"type": "child_of", "target": "cup", "start": 6, "end": 20}]},
        "cup": {"constraints": [{"type": "child_of", "target": "lift", "start": 2, "end": 9}]},
        "lift": {},
    }
    shot = Shot(tweenray, [30], objects, tracks=[linear("lift", "translation.y", [[0, 0], [40, 40]])])
    assert_near([shot.position("cup")[0, 1], shot.position("spoon")[0, 1]], [7, 3])


@pytest.mark.parametrize(
    "constraint, words",
    [
        ({"type": "aim"}, 'needs a "target"'),
        ({"type": "child_of", "target": [0, 0, 0]}, "name of an object"),
        ({"type": "limit_scale", "x": [2, 1]}, "the least must come first"),
        ({"type": "look_at", "target": [1, 0, 0], "up_axis": "z"}, "must lie across"),
        ({"type": "aim", "target": "it"}, '"it" depends on "it"'),
    ],
)
def test_a_wrong_constraint_is_refused_with_its_cause(tweenray, constraint, words):
    assert words in refusal(tweenray, {"it": {"constraints": [constraint]}})
