"""Joints against pendulums, springs and the forces that they must bear."""
import math

import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, NO_GRAVITY, keyed, lengths
from support.physics import axes, ball, body, crate, motion, period, states, world

HINGE = {"type": "hinge", "anchor": [0, 0, 0], "axis": [0, 0, 1]}


def held(thing, joint, others=None, **top):
    return world({"b": thing, **(others or {})}, False, joints={"j": {"object": "b", **joint}}, **top)


@pytest.mark.parametrize("kind", ["hinge", "ball"])
def test_a_rod_swings_with_its_period_and_keeps_its_energy(tweenray, kind):
    seconds = numpy.arange(0, 6, 1 / 48)
    rod = crate((0.5 * math.sin(0.1), -0.5 * math.cos(0.1), 0), [0.02, 1, 0.02],
                place={"rotation": [0, 0, math.degrees(0.1)]})
    x = motion(tweenray, held(rod, {**HINGE, "type": kind}), "b", seconds)[:, 0]
    assert_near(period(x, seconds), 2 * math.pi * math.sqrt(2 / 3 / GRAVITY), 0.003)
    assert 0.98 < x[-96:].max() / x[0] < 1.001


def test_a_fixed_joint_follows_a_keyed_object(tweenray):
    scene = held(crate((1, 0, 0)), {"type": "fixed", "to": "arm"}, {"arm": {}},
                 tracks=[keyed("arm", "rotation.z", [(0, 0), (24, 90)], "bezier")])
    assert_near(motion(tweenray, scene, "b", [2], "matrix")[0, :2], [[0, -1, 0, 0], [1, 0, 0, 1]], 1e-3)


@pytest.mark.parametrize("joint, end", [
    ({**HINGE, "limits": [-30, 0]}, [math.cos(math.pi / 6), -0.5, 0]),
    ({"type": "ball", "anchor": [0, 0, 0], "axis": [1, 0, 0], "limits": [0, 30]}, [math.cos(math.pi / 6), -0.5, 0]),
    ({"type": "slider", "axis": [1, 1, 0], "limits": [-math.sqrt(2), 0]}, [0, -1, 0]),
    ({"type": "rope", "anchor": [1, 0.5, 0], "limits": [0, 2]}, [1, -1.5, 0]),
    ({"type": "spring", "anchor": [1, 1, 0], "stiffness": 100, "damping": 20}, [1, -2 * GRAVITY / 100, 0]),
    ({"type": "wheel", "axis": [0, 0, 1], "stiffness": 100, "damping": 20}, [1, -2 * GRAVITY / 100, 0]),
    ({**HINGE, "friction": 2.1 * GRAVITY}, [1, 0, 0]),
    ({**HINGE, "stiffness": 2 * GRAVITY * math.cos(0.5) / 0.5, "damping": 10}, [math.cos(0.5), -math.sin(0.5), 0]),
], ids=["hinge", "ball", "slider", "rope", "spring", "wheel", "friction", "torsion"])
def test_a_weight_comes_to_rest_at_the_limit_or_the_balance(tweenray, joint, end):
    assert_near(motion(tweenray, held(ball((1, 0, 0), mass=2), joint), "b", [4]), [end], 0.004)


def test_a_keyed_motor_turns_by_its_integral_and_past_whole_turns_to_its_limit(tweenray):
    scene = held(ball((1, 0, 0)), {**HINGE, "limits": [0, 450]}, tracks=[
        {"property": "joints.j.motor", "interpolation": "step", "keys": [[0, 0], [24, 180]]}])
    assert_near(motion(tweenray, scene, "b", [1, 2, 3, 4]), [[1, 0, 0], [-1, 0, 0], [1, 0, 0], [0, 1, 0]], 0.005)


def test_a_capped_motor_gives_its_torque(tweenray):
    wheel = body({"shape": "cylinder", "radius": 1, "height": 0.1}, (0, 0, 0), mass=4)
    turn = axes(tweenray, held(wheel, {"type": "hinge", "motor": 9000, "motor_limit": 3}), "b", [1])[0]
    assert_near(math.atan2(-turn[2, 0], turn[0, 0]), 3 / 2 / 2, 0.005)


@pytest.mark.parametrize("key, load", [("break_force", 2 * GRAVITY), ("break_torque", 2 * GRAVITY * 1.5)])
@pytest.mark.parametrize("share", [0.95, 1.05])
def test_a_joint_breaks_only_above_its_strength(tweenray, key, load, share):
    scene = held(ball((1.5, 0, 0), mass=2), {"type": "fixed", "anchor": [0, 0, 0], key: load * share})
    assert (motion(tweenray, scene, "b", [1])[0, 1] < -4) == (share < 1)


def test_a_joint_lets_go_when_it_is_keyed_off(tweenray):
    scene = held(ball((0, 0, 0)), {"type": "fixed"},
                 tracks=[{"property": "joints.j.enabled", "interpolation": "step", "keys": [[0, 1], [48, 0]]}])
    assert_near(motion(tweenray, scene, "b", [2, 3])[:, 1], [0, -GRAVITY / 2], 1e-3)


def test_jointed_bodies_keep_their_momentum(tweenray):
    scene = held(crate((1, 0, 0), mass=1, velocity=[0, 4, 0]), {"type": "ball", "to": "a", "anchor": [0.5, 0, 0]},
                 {"a": crate((0, 0, 0), mass=3)}, **NO_GRAVITY)
    objects, = states(tweenray, scene, [2])
    assert_near(numpy.average([objects[name]["position"] for name in "ab"], 0, [3, 1]), [0.25, 2, 0], 1e-3)


def test_a_chain_with_a_heavy_end_keeps_its_length(tweenray):
    links = {f"l{i}": crate((0.1 * i + 0.05, 0, 0), [0.1, 0.02, 0.02], mass=5 if i == 19 else 0.1) for i in range(20)}
    joints = {f"j{i}": {"type": "ball", "object": f"l{i}", "anchor": [0.1 * i, 0, 0],
                        **({"to": f"l{i - 1}"} if i else {})} for i in range(20)}
    reach = lengths(motion(tweenray, world(links, False, joints=joints), "l19", numpy.arange(0, 2, 0.05)))
    assert 1.9 < reach.max() < 1.98
