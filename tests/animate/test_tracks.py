"""Tracks as they are written, their modifiers, and drivers."""
import numpy
import pytest

from support.check import assert_near
from support.motion import Shot, linear, refusal, track, turn


def values(tweenray, frames, keys=None, **more):
    shot = Shot(tweenray, frames, {"it": {}}, tracks=[track("it", "translation.x", keys, **more)])
    return shot.position("it")[:, 0]


def test_keys_may_be_pairs_in_any_order_and_set_their_own_span(tweenray):
    keys = [[30, 0], {"frame": 10, "value": 4, "interpolation": "step"}, [0, 0], [20, 2]]
    assert_near(values(tweenray, [-5, 5, 19, 25, 99], keys, interpolation="linear"), [0, 2, 4, 1, 0])


@pytest.mark.parametrize(
    "family, at_three_quarters",
    [
        ("sine", 1 - numpy.cos(3 * numpy.pi / 8)),
        ("quad", 0.75**2),
        ("cubic", 0.75**3),
        ("quart", 0.75**4),
        ("quint", 0.75**5),
        ("expo", 2**-2.5),
        ("circ", 1 - numpy.sqrt(1 - 0.75**2)),
        ("back", 2.70158 * 0.75**3 - 1.70158 * 0.75**2),
        ("bounce", 1 - 7.5625 / 16),
        ("elastic", -(2**-2.5) * numpy.sin(-3.25 * 2 * numpy.pi / 3)),
    ],
)
def test_easings_follow_penner(tweenray, family, at_three_quarters):
    keys = [
        {"frame": 4 * i, "value": i, "interpolation": family + end}
        for i, end in enumerate(["_in", "_out", "_in_out"])
    ]
    found = values(tweenray, [3, 5, 9, 10, 11], keys + [[12, 3]])
    assert_near(found[:2], [at_three_quarters, 2 - at_three_quarters], 1e-6)
    assert_near([found[3], found[2] + found[4]], [2.5, 5])


@pytest.mark.parametrize(
    "mode, expected",
    [
        ("hold", [1, 3]),
        ("linear", [-1.4, 5.4]),
        ("cycle", [2.6, 1.4]),
        ("cycle_offset", [-1.4, 5.4]),
        ("mirror", [2.6, 1.4]),
    ],
)
def test_extrapolation_works_on_both_sides(tweenray, mode, expected):
    assert_near(
        values(tweenray, [-2, 32], [[10, 1], [20, 3]], interpolation="linear", extrapolation=mode), expected
    )


@pytest.mark.parametrize(
    "start",
    [
        {"object": "rig.1", "property": "armature.bones.arm.L.rotation.z"},
        {"property": "objects.rig.1/arm.L.rotation.z"},
        {"property": "objects.rig.1.armature.bones.arm.L.rotation.z"},
    ],
)
def test_a_path_may_spell_out_the_way_to_its_owner(tweenray, start):
    objects = {"rig": {}, "rig.1": {"armature": {"bones": {"arm": {}, "arm.L": {"tail": [2, 0, 0]}}}}}
    shot = Shot(tweenray, [1], objects, tracks=[{**start, "keys": [[1, 90]]}])
    assert_near(shot.tail("rig.1/arm.L"), [[0, 2, 0]])


def test_a_path_from_the_top_reaches_a_material(tweenray):
    scene = {
        "render": {"width": 4, "height": 4},
        "materials": {"glow": {"base_color": 0, "specular": 0}},
        "objects": {"eye": {"camera": {}}, "room": {"mesh": {"shape": "box"}, "material": "glow"}},
        "tracks": [{"property": "materials.glow.emission", "keys": [[1, [0, 1, 0]]]}],
    }
    assert_near(tweenray.picture(scene)[2, 2], [0, 1, 0])


def test_keys_on_a_field_of_view_that_a_focal_length_replaces_are_warned_of(tweenray):
    scene = {"objects": {"eye": {"camera": {"focal_length": 50}}}, "tracks": [track("eye", "camera.fov", [[1, 9]])]}
    assert "focal_length" in tweenray.run("eval", scene).stderr


def test_keys_on_a_shape_are_pointed_to_its_scale(tweenray):
    ball = {"mesh": {"shape": "sphere"}}
    assert 'key "scale"' in refusal(tweenray, {"it": ball}, tracks=[track("it", "mesh.radius", [[1, 2]])])


def test_each_side_may_extrapolate_in_its_own_way(tweenray):
    assert_near(
        values(tweenray, [0, 22], [[10, 1], [20, 3]], interpolation="linear", after="mirror"), [1, 2.6]
    )


def test_bezier_handles_trace_the_curve_in_time_and_value_and_give_the_slope_beyond(tweenray):
    share = numpy.array([0.1, 0.5, 0.93])
    weights = numpy.c_[
        (1 - share) ** 3, 3 * share * (1 - share) ** 2, 3 * share**2 * (1 - share), share**3
    ]
    keys = [{"frame": 0, "value": 0, "right": [0, 2]}, {"frame": 10, "value": 1, "left": [2, -1]}]
    found = values(tweenray, [*(weights @ [0, 0, 2, 10]), 14], keys, extrapolation="linear")
    assert_near(found, [*(weights @ [0, 2, -1, 1]), 2])


def test_a_hermite_key_may_have_a_corner(tweenray):
    keys = [
        {"frame": 0, "value": 1},
        {"frame": 4, "value": 0, "left_tangent": -0.5, "right_tangent": 0.5},
        [8, 1],
    ]
    assert_near(values(tweenray, [2, 6], keys, interpolation="hermite"), [0.75, 0.75])


def test_a_component_track_lies_over_a_whole_one_and_keeps_the_rest(tweenray):
    tracks = [
        linear("it", "translation.y", [[0, 0], [10, 10]]),
        linear("it", "translation", [[0, [0, 9, 0]], [10, [2, 9, 4]]]),
        linear("it", "scale.z", [[0, 1], [10, 3]]),
    ]
    shot = Shot(tweenray, [5], {"it": {"scale": 4}}, tracks=tracks)
    assert_near(shot.position("it"), [[1, 5, 2]])
    assert_near(shot.axes("it")[0], numpy.diag([4, 4, 2]))


def test_euler_keys_among_quaternions_take_the_short_way(tweenray):
    keys = [[0, [0, 0, 350]], [10, {"axis": [0, 0, 1], "angle": 30}]]
    shot = Shot(
        tweenray, [5, 15], {"it": {}}, tracks=[linear("it", "rotation", keys, extrapolation="cycle_offset")]
    )
    assert_near(shot.axes("it"), [turn("z", 10), turn("z", 50)])


def test_an_adding_track_turns_a_quaternion_about_its_own_axes(tweenray):
    shot = Shot(
        tweenray,
        [1],
        {"it": {"rotation": {"axis": [1, 0, 0], "angle": 90}, "scale": 2}},
        tracks=[track("it", "rotation.y", [[1, 30]], add=True), track("it", "scale", [[1, 3]], add=True)],
    )
    assert_near(shot.axes("it")[0], 6 * turn("x", 90) @ turn("y", 30))


def test_a_wave_is_a_sine_that_decays_from_its_start(tweenray):
    frames = numpy.arange(30)
    wave = {"type": "oscillate", "amplitude": 2, "period": 7, "start": 5, "half_life": 10}
    since = numpy.maximum(frames - 5, 0)
    assert_near(
        values(tweenray, frames, [[0, 1]], modifiers=[wave]),
        1 + 2 * numpy.sin(2 * numpy.pi * since / 7) * 0.5 ** (since / 10),
    )


def test_stepping_holds_each_value_for_two_frames(tweenray):
    found = values(
        tweenray, [1, 2, 2.9, 3, 4], [[0, 0], [10, 10]], interpolation="linear", modifiers=["step"]
    )
    assert_near(found, [1, 1, 1, 3, 3])


def test_noise_is_smooth_bounded_and_picked_by_its_seed(tweenray):
    def noise(seed):
        return values(
            tweenray, range(400), modifiers=[{"type": "noise", "amplitude": 3, "period": 20, "seed": seed}]
        )

    first, other = noise(1), noise(2)
    assert (first == noise(1)).all() and abs(numpy.corrcoef(first, other)[0, 1]) < 0.5
    assert 0.9 < abs(first).max() <= 3 and abs(numpy.diff(first, 2)).max() < 0.4


def test_noise_on_a_named_target_wanders_round_it(tweenray):
    shot = Shot(
        tweenray,
        range(0, 100, 10),
        {"eye": {"look_at": "ball"}, "ball": {"translation": [10, 0, 0]}},
        tracks=[track("eye", "look_at", modifiers=["noise"])],
    )
    back = shot.axes("eye")[:, :, 2]
    assert back[:, 0].max() < -0.98 and back[:, 1].std() > 0.005


def test_one_control_sets_many_properties_by_a_map_or_a_curve(tweenray):
    drives = [
        {"object": "a", "property": "translation", "from": [0, 1, 0], "to": [4, 1, 2]},
        {
            "object": "b",
            "property": "translation.x",
            "interpolation": "linear",
            "keys": [[0, 0], [0.5, 8], [1, 6]],
        },
    ]
    shot = Shot(
        tweenray,
        [1, 6],
        {"hand": {"controls": {"grip": 0}}, "a": {}, "b": {}},
        tracks=[linear("hand", "controls.grip", [[0, 0], [8, 2]])],
        drivers=[{"object": "hand", "property": "controls.grip", "drives": drives}],
    )
    assert_near(shot.position("a"), [[1, 1, 0.5], [6, 1, 3]])
    assert_near(shot.position("b")[:, 0], [4, 6])


def test_drivers_run_in_the_order_in_which_they_need_each_other(tweenray):
    def gear(source, driven):
        return {
            "object": source,
            "property": "rotation.z",
            "range": [0, -10],
            "drives": [{"object": driven, "property": "rotation.z", "from": 0, "to": 20}],
        }

    objects = {"a": {}, "b": {}, "c": {"rotation": {"axis": [0, 0, 1], "angle": 15}}}
    assert_near(
        Shot(tweenray, [1], objects, drivers=[gear("b", "a"), gear("c", "b")]).axes("a")[0], turn("z", 60)
    )


def test_one_component_may_drive_another_of_the_same_property(tweenray):
    drives = [{"object": "it", "property": "scale.z", "from": 3, "to": 1}]
    shot = Shot(
        tweenray,
        [5],
        {"it": {}},
        tracks=[linear("it", "scale.y", [[0, 1], [10, 0]])],
        drivers=[{"object": "it", "property": "scale.y", "drives": drives}],
    )
    assert_near(shot.axes("it")[0], numpy.diag([1, 0.5, 2]))


def test_the_last_key_is_the_default_end(tweenray):
    scene = {"objects": {"it": {}}, "tracks": [track("it", "scale", [[3, 1], [7, 2]])]}
    assert len(tweenray.run("eval", scene).stdout.splitlines()) == 7


@pytest.mark.parametrize(
    "bad, words",
    [
        (track("it", "translaton", [[1, 0]]), 'did you mean "translation"'),
        (track("it", "parent", [[1, "it"]]), "cannot change over time"),
        (track("it", "scale.x", [[1, 0], [1, 2]]), "already a key at 1"),
        (track("it", "scale.x", [[1, 0, 2]]), "a key is [frame, value]"),
        (track("it", "scale.x"), 'needs "keys" or "modifiers"'),
        (
            track("it", "scale.x", [{"frame": 5, "value": 1, "right": [2, 0]}]),
            "must not lie before its key at 5",
        ),
        (
            track("it", "rotation", [{"frame": 1, "value": {"quaternion": [1, 0, 0, 0]}, "left": [0, 0]}]),
            "has no handles",
        ),
        (track("it", "look_at", [[1, "it"]]), "must be a point"),
        ({"property": "render.camera", "keys": [[1, "it"]]}, '"it" is not a camera'),
        ({"property": "world.strength", "keys": [[1, -2]]}, "-2"),
    ],
)
def test_a_wrong_track_is_refused_with_its_cause(tweenray, bad, words):
    assert words in refusal(tweenray, {"it": {}}, tracks=[bad])


@pytest.mark.parametrize(
    "tracks, words",
    [
        ([track("it", "scale", [[1, 1]])] * 2, "replaces an earlier track"),
        ([track("it", "rotation.x", [[1, 1]])], '"look_at" turns the object'),
        ([track("it", "scale.x", [{"frame": 1, "value": 1, "tangent": 1}])], 'is not "hermite"'),
    ],
)
def test_keys_that_would_have_no_effect_get_a_warning(tweenray, tracks, words):
    assert words in tweenray.run("eval", {"objects": {"it": {"look_at": [1, 0, 0]}}, "tracks": tracks}).stderr
