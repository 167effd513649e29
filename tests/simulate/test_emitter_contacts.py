"""Emitters that ignore meshes, give birth on a touch or by the metre, or are shut in."""
import numpy
import pytest

from support.check import assert_near
from support.particles import FLOOR, NO_GRAVITY, after, history, keyed, shot, swarm_of

PAW = {"mesh": {"shape": "sphere", "radius": 0.3}}
EYE = {"camera": {}, "translation": [0, 0, 9]}


def test_particles_pass_through_what_their_emitter_ignores_and_nothing_else(tweenray):
    others = {"floor": FLOOR, "dog": {"translation": [0, 1, 0]}, "paw": {**PAW, "parent": "dog"},
              "other": shot({"restitution": 0}, (0, 1, 0))["objects"]["jet"]}
    scene = shot({"ignore": ["dog"], "restitution": 0}, (0, 1, 0), others)
    assert_near(after(tweenray, scene, 1).positions[0, 1], 0.1, 1e-3)
    assert_near(after(tweenray, scene, 1, "other").positions[0, 1], 0.8, 0.01)


@pytest.mark.parametrize("emitter, paw, warns", [
    ({}, PAW, True), ({"liquid": True}, PAW, True), ({}, {**PAW, "scale": [-1, 1, 1]}, True),
    ({"ignore": ["paw"]}, PAW, False), ({}, {**PAW, "collider": {}}, False), ({}, {**PAW, "scale": 40}, False),
    ({"shape": "box", "size": 2}, PAW, False), ({}, {"mesh": {"shape": "cylinder", "caps": False}}, False),
], ids=["inside", "liquid", "mirrored", "ignored", "container", "room", "mostly outside", "open"])
def test_births_inside_a_mesh_warn_once(tweenray, emitter, paw, warns):
    scene = shot({"count": 20, "end": 2, "radius": 0.02, **emitter}, others={"paw": paw, "eye": EYE})
    message = tweenray.run("eval", scene, "-f", "3,1").stderr
    assert message.count('warning: most particles of "jet" are born inside "paw"') == warns


def test_births_by_the_metre_are_evenly_spaced_whatever_the_speed(tweenray):
    """It speeds up, waits, and then jumps."""
    scene = shot({"count": 0, "per_meter": 10, "end": 99}, **NO_GRAVITY,
                 tracks=[keyed("jet", "translation.x", [(0, 0), (10, 1), (12, 3.05), (20, 3.05)]),
                         keyed("jet", "translation.y", [(0, 0), (22, 5)], "step")])
    assert_near(after(tweenray, scene, 1).positions, [[0.1 * i, 0, 0] for i in range(31)], 1e-4)


def test_each_footfall_gives_birth_where_and_when_it_touches(tweenray):
    feet = {name: {"parent": "body", "translation": [x, 0, 0]} for name, x in (("left", -1), ("right", 1))}
    body = {"mesh": {"shape": "box", "size": [2.02, 0.02, 1]}}
    scene = shot({"count": 0, "end": 99, "radius": 0.01, "velocity": [0, 1, 0],
                  "contact": {"points": ["left", "right"], "count": 3, "distance": 0.1}},
                 others={"floor": FLOOR, "body": body, **feet}, **NO_GRAVITY,
                 tracks=[keyed("body", "translation.y", [(0, 0.52), (5, 0.02), (9, 0.02), (14, 0.52), (19, 0.02),
                                                         (20, 0.11), (60, 0.09)])])
    before, twice, crept = (swarm_of(objects) for objects in history(tweenray, scene, [4, 24, 60]))
    assert (len(before.ids), len(twice.ids), len(crept.ids)) == (0, 12, 12)
    expected = [[x, 0.01 + (24 - frame) / 24, 0] for frame in (4.2, 18.2) for x in (-1, 1)]
    assert_near(twice.positions, numpy.repeat(expected, 3, axis=0), 1e-3)
    assert swarm_of(history(tweenray, scene, [24], "--checkpoints", "saved")[0]).hash == twice.hash


@pytest.mark.parametrize("emitter, words", [
    ({"contact": 5}, 'did you mean "contact.count"'), ({"ignore": ["ghost"]}, "ghost"),
    ({"liquid": True, "radius": 0}, 'needs a "radius"'),
    ({"liquid": {}, "count": 0, "spawn": "rain"}, "cannot be spawned")])
def test_what_cannot_work_is_an_error(tweenray, emitter, words):
    assert words in tweenray.run("validate", shot(emitter, others={"rain": {"emitter": {}}}), expect=2).stderr
