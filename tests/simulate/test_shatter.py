"""What shatters looks whole until then, and its pieces fill it."""
import numpy
import pytest

from support.check import assert_near
from support.particles import NO_GRAVITY, keyed
from support.physics import ball, body, crate, states, world

VASE = {"shape": "lathe", "segments": 16,
        "profile": [[0, 0], [0.2, 0], [0.3, 0.5], [0.27, 0.5], [0.18, 0.03], [0, 0.03]]}
CAMERA = {"camera": {"fov": 30}, "translation": [1, 1, 2], "look_at": [0, 0.2, 0]}


def pieces(objects):
    return {name: state for name, state in objects.items() if "/piece." in name}


def is_broken(objects):
    shown = {state.get("visible", True) for state in pieces(objects).values()}
    assert shown == {not objects["b"].get("visible", True)}
    return shown.pop()


@pytest.mark.parametrize("height, breaks", [(0.1, False), (1, True)])
def test_only_a_hard_hit_breaks_it(tweenray, height, breaks):
    early, late = states(tweenray, world({"b": {**body(VASE, (0, height, 0)), "shatter": {"pieces": 12}}}), [0.1, 2])
    assert not is_broken(early) and is_broken(late) == breaks
    assert len(pieces(late)) >= 12


def test_the_pieces_come_to_rest_on_the_floor(tweenray):
    scene = world({"b": {**body(VASE, (0, 1, 0), rolling_friction=0.02), "shatter": {"pieces": 20}}})
    rested, later = states(tweenray, scene, [6, 7], "--vertices")
    heights = numpy.concatenate([state["vertices"] for state in pieces(later).values()])[:, 1]
    assert rested == later and -0.003 < heights.min() < 0.001 and heights.max() < 0.3


def test_a_keyed_mesh_breaks_at_its_frame_and_the_pieces_keep_its_speed(tweenray):
    scene = world({"b": {"mesh": VASE, "shatter": {"frame": 24}}}, False, **NO_GRAVITY,
                  tracks=[keyed("b", "translation.x", [(0, 0), (48, 2)])])
    before, at, after = states(tweenray, scene, [0.99, 1, 2])
    assert not is_broken(before) and is_broken(at)
    for name in pieces(at):
        assert_near(numpy.subtract(after[name]["position"], at[name]["position"]), [1, 0, 0], 0.01)


def test_a_ball_goes_through_a_pane_that_it_breaks(tweenray):
    pane = {"mesh": {"shape": "box", "size": [0.01, 1, 1]}, "shatter": {}}
    objects, = states(tweenray, world({"b": pane, "stone": ball((-1, 0, 0), velocity=[8, 0, 0])}, False, **NO_GRAVITY),
                      [1])
    assert is_broken(objects) and objects["stone"]["position"][0] > 3


def test_the_seed_chooses_the_cracks(tweenray):
    first, again, other = (pieces(states(tweenray, world({"b": {**crate((0, 1, 0)), "shatter": {"seed": seed}}}),
                                         [0])[0]) for seed in (1, 1, 2))
    assert first == again != other


def test_it_looks_the_same_as_it_breaks_and_then_shows_its_inside(tweenray):
    materials = {"glaze": {"base_color": [0, 0, 1], "unlit": True}, "clay": {"base_color": [1, 0, 0], "unlit": True}}
    vase = {"mesh": VASE, "material": "glaze", "shatter": {"frame": 2, "burst": 2, "material": "clay"}}
    scene = world({"b": vase, "camera": CAMERA}, False, **NO_GRAVITY, materials=materials, world={"color": 0},
                  render={"width": 48, "height": 48, "samples": 1, "shutter": 0})
    whole = tweenray.picture(scene, "--set", "objects.b.shatter.frame=9", frame=2)
    cracked, apart = (tweenray.picture(scene, frame=frame) for frame in (2, 4))
    assert (numpy.abs(whole - cracked).max(axis=2) > 0.1).sum() <= 2 and whole[..., 2].mean() > 0.1
    assert whole[..., 0].max() < 0.1 < 0.9 < apart[..., 0].max()
