"""Motion paths: distance, facing and banking."""
import numpy
import pytest

from support.check import assert_near
from support.motion import Shot, linear, refusal, turn

UNEVEN = [[0, 0, 0], [1, 0, 0], [5, 2, -1], [6, 2, -8], [2, 0, -9]]
LINE = [[0, 0, 0], [1, 0, 0], [100, 0, 0]]


def circle(radius, plane):
    angles = numpy.linspace(0, 2 * numpy.pi, 24, endpoint=False)
    return (radius * numpy.c_[numpy.cos(angles), numpy.sin(angles)] @ plane).tolist()


def travel(tweenray, times, path, **more):
    return Shot(tweenray, times, {"it": {"path": path}}, **more)


@pytest.mark.parametrize(
    "spline, points",
    [("natural", UNEVEN), ("catmull_rom", UNEVEN), ("bspline", UNEVEN), ("bezier", UNEVEN[:4])],
)
def test_the_speed_is_constant_and_the_object_faces_ahead_and_level(tweenray, spline, points):
    shot = travel(tweenray, range(301), {"points": points, "interpolation": spline, "start": 0, "end": 300})
    steps = numpy.diff(shot.position("it"), axis=0)
    lengths = numpy.linalg.norm(steps, axis=1, keepdims=True)
    axes = shot.axes("it")
    assert_near(lengths / lengths.mean(), 1, 1e-3)
    assert_near(shot.position("it")[[0, -1]], [points[0], points[-1]])
    assert_near(-(axes[1:, :, 2] + axes[:-1, :, 2]) / 2, steps / lengths, 1e-2)
    assert_near(axes[:, 1, 0], 0, 1e-3)


def test_a_bare_list_of_points_takes_the_whole_shot(tweenray):
    shot = travel(tweenray, [0, 11, 16, 40], LINE, frames={"start": 11, "end": 31})
    assert_near(shot.position("it")[:, 0], [0, 0, 25, 100])


def test_keyed_progress_is_a_share_of_the_length(tweenray):
    shot = travel(tweenray, [5], LINE, tracks=[linear("it", "path.progress", [[0, 0.2], [10, 0.4]])])
    assert_near(shot.position("it")[:, 0], [30])


def test_objects_may_share_a_path_each_at_its_own_pace(tweenray):
    objects = {
        "post": {"path": {"along": "car", "progress": 0.4}},
        "car": {"path": {"points": LINE, "speed": 24}},
    }
    shot = Shot(tweenray, [11], objects)
    assert_near([shot.position("post")[0, 0], shot.position("car")[0, 0]], [40, 10])


def test_a_keyed_speed_is_integrated(tweenray):
    shot = travel(
        tweenray,
        [24, 48, 72],
        {"points": LINE, "start": 0},
        tracks=[linear("it", "path.speed", [[0, 0], [48, 8]])],
    )
    assert_near(shot.position("it")[:, 0], [2, 8, 16])


def test_a_loop_is_flown_round_and_round_without_a_flip(tweenray):
    path = {"points": circle(2, [[0, 0, 1], [0, 1, 0]]), "closed": True, "start": 0, "end": 72}
    axes = travel(tweenray, range(-10, 90), path).axes("it")
    assert_near(axes[1:], turn("x", -5) @ axes[:-1], 1e-3)


def test_a_bank_of_one_leans_as_a_bicycle_does(tweenray):
    path = {
        "points": circle(5, [[1, 0, 0], [0, 0, 1]]),
        "closed": True,
        "speed": 7,
        "bank": 1,
        "start": 0,
        "forward": "z",
    }
    shot = travel(tweenray, [0, 20, 50], path)
    inwards = -shot.position("it") / 5
    up = shot.axes("it")[:, :, 1]
    assert_near((up * inwards).sum(axis=1) / up[:, 1], 7**2 / 5 / 9.81, 1e-2)
    assert_near(shot.axes("it")[0, :, 2], [0, 0, 1], 1e-3)


def test_an_upright_path_has_a_frame_and_following_can_be_turned_off(tweenray):
    path = {"points": [[0, 0, 0], [0, 0, 0], [0, 3, 0]], "progress": 0.5}
    assert_near(travel(tweenray, [1], path).axes("it")[0, :, 2], [0, -1, 0])
    assert_near(travel(tweenray, [1], {**path, "follow": False}).axes("it")[0], numpy.identity(3))


@pytest.mark.parametrize(
    "path, words",
    [
        ([[1, 1, 1]] * 3, "different points"),
        ({"points": UNEVEN, "interpolation": "bezier"}, "two handles"),
        ({"points": LINE, "speed": 1, "end": 9}, "either an end or a speed"),
        ({"along": "it"}, "no path with points"),
    ],
)
def test_a_wrong_path_is_refused_with_its_cause(tweenray, path, words):
    assert words in refusal(tweenray, {"it": {"path": path}})
