"""Ragdolls and sprung bones."""
import math

import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, NO_GRAVITY, keyed, lengths
from support.physics import ball, motion, period, states, world
from support.program import ROOT

PIP = str(ROOT / "scenes/parts/pip.json")
ARM = {"upper": {"head": [0, 2, 0], "tail": [1, 2, 0]}, "lower": {"parent": "upper", "tail": [2, 2, 0]}}


def pip(ragdoll, others=None, **top):
    return world({"pip": {"ragdoll": ragdoll}, **(others or {})}, include=PIP, **top)


def bones(objects, key="position"):
    return numpy.array([state[key] for name, state in objects.items() if "tail" in state and "antenna" not in name])


def sprung(tail, others=None, **spring):
    return {"rig": {"armature": {"bones": {"bone": {"tail": tail, "spring": spring}}}}, **(others or {})}


def test_a_ragdoll_falls_whole_and_comes_to_rest_on_its_skin(tweenray):
    first, rested, later = states(tweenray, pip({"start": 12}), [0.5, 6, 7], "--vertices")
    assert_near(*(lengths(bones(objects, "tail") - bones(objects)) for objects in (first, later)))
    assert_near(later["pip/shin.L"]["tail"], later["pip/foot.L"]["position"])
    assert_near(bones(rested), bones(later), 1e-6)
    skin = numpy.concatenate([state["vertices"] for name, state in later.items() if name.startswith("pip_")
                              and "vertices" in state
                              and name not in ("pip_antenna", "pip_bobble")])
    assert -0.02 < skin[:, 1].min() < 0.005 and bones(later)[:, 1].max() < 0.6


def test_a_mirrored_ragdoll_comes_to_rest_too(tweenray):
    scene = pip({})
    scene["objects"]["pip"].update(scale=[-1, 1, 1], rotation=[20, 40, 0], translation=[0, 0.3, 0])
    rested, later = states(tweenray, scene, [5, 6])
    assert_near(bones(rested), bones(later), 1e-3)
    assert 0 < bones(later)[:, 1].min() and bones(later)[:, 1].max() < 0.6


def test_a_ragdoll_takes_over_with_the_speed_of_its_keys(tweenray):
    scene = pip({"start": 24}, floor=False, tracks=[keyed("pip", "translation.z", [(0, 0), (24, 3)])])
    start, later = states(tweenray, scene, [1, 2])
    assert_near(bones(later) - bones(start), numpy.tile([0, -GRAVITY / 2, 3], (len(bones(start)), 1)), 0.01)


def test_the_blend_goes_from_the_keys_to_the_fall_and_back(tweenray):
    scene = pip({}, floor=False, tracks=[keyed("pip", "ragdoll.blend", [(0, 0), (24, 0.5), (48, 1), (72, 0)], "step")])
    heights = motion(tweenray, scene, "pip/hips", [0.9, 1.5, 2.5, 3.5])[:, 1] - 0.68
    assert_near(heights, [0, -GRAVITY * 0.5**2 / 4, -GRAVITY * 1.5**2 / 2, 0], 0.01)


def test_a_ragdoll_pushes_bodies_before_it_starts(tweenray):
    scene = pip({"start": 200}, {"b": ball((0.11, 0.1, 0.6))},
                tracks=[keyed("pip", "translation.z", [(0, 0), (24, 1)])])
    assert motion(tweenray, scene, "b", [1])[0, 2] > 1.2


@pytest.mark.parametrize("change, angle", [
    ({"swing": 40}, 40), ({"hinge": [0, 0, 1], "limits": [-70, 0]}, 70), ({"shape": "none"}, 0)],
                         ids=["swing", "hinge", "none"])
def test_a_bone_hangs_at_the_limit_that_it_is_given(tweenray, change, angle):
    rig = {"armature": {"bones": ARM}, "ragdoll": {"joint_friction": 0, "bones": [{"bone": "lower", **change}]}}
    scene = world({"rig": rig}, False, joints={"clamp": {"type": "fixed", "object": "rig/upper"}})
    assert_near(motion(tweenray, scene, "rig/lower", [3], "tail"),
                [[1 + math.cos(math.radians(angle)), 2 - math.sin(math.radians(angle)), 0]], 0.01)


def test_a_sprung_bone_rings_at_its_frequency_and_decays_by_its_ratio(tweenray):
    seconds = numpy.arange(0.25, 2.25, 1 / 96)
    scene = world(sprung([0, 1, 0], frequency=2, damping=0.1), False, **NO_GRAVITY,
                  tracks=[keyed("rig", "translation.x", [(0, 0), (3, 0.02)], "bezier")])
    x = motion(tweenray, scene, "rig/bone", seconds, "tail")[:, 0] - 0.02
    assert_near(period(x, seconds), 0.5 / math.sqrt(0.99), 0.002)
    assert_near(x[48:96].max() / x[:48].max(), math.exp(-0.2 * math.pi / math.sqrt(0.99)), 0.02)


@pytest.mark.parametrize("damping", [1, 2])
def test_a_sprung_bone_sags_under_gravity(tweenray, damping):
    tail = motion(tweenray, world(sprung([1, 0, 0], frequency=3, damping=damping), False), "rig/bone", [3], "tail")[0]
    assert_near(-tail[1] / tail[0], GRAVITY / (6 * math.pi)**2, 1e-3)


def test_each_bone_of_a_chain_sags_from_the_one_before(tweenray):
    chain = {name: {**bone, "spring": {"frequency": 2, "damping": 1}} for name, bone in ARM.items()}
    objects, = states(tweenray, world({"rig": {"armature": {"bones": chain}}}), [4])
    sag = GRAVITY / (4 * math.pi)**2
    assert_near(objects["rig/lower"]["position"], objects["rig/upper"]["tail"])
    assert_near(2 - objects["rig/lower"]["tail"][1], 3 * sag, 0.005)


def test_a_sprung_tail_rests_on_its_collider(tweenray):
    shelf = {"shelf": {"mesh": {"shape": "box", "size": [4, 1, 4]}, "translation": [0, -0.7, 0]}}
    scene = world(sprung([1, 0, 0], shelf, frequency=0.5, colliders=["shelf"], radius=0.05), False)
    assert_near(motion(tweenray, scene, "rig/bone", [3], "tail")[0, 1], -0.15, 1e-3)
