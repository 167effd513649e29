"""Physics gives the same bits by any way, reaches every tool, and says what is wrong."""
import copy
import math
import re

import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, keyed
from support.physics import ball, body, crate, motion, sheet, world

LEG = {"thigh": {"head": [2, 2, 0], "tail": [2, 1.4, 0.1]}, "shin": {"parent": "thigh", "tail": [2, 0.8, 0]},
       "tail": {"parent": "thigh", "tail": [2.4, 1.4, 0], "spring": {}}}
EVERYTHING = world({
    **{f"c{i}": crate((0.3 * math.sin(i), 0.3 + 0.25 * i, 0.3 * math.cos(3 * i)), 0.2, spin=[40 * i, 0, 9])
       for i in range(50)},
    "vase": {**body({"shape": "cone", "radius": 0.2}, (-1, 3, 0)), "shatter": {"pieces": 6}},
    "bob": ball((1, 3, 1)), "leg": {"armature": {"bones": LEG}, "ragdoll": {"start": 13}},
    "paddle": {"mesh": {"shape": "torus", "radius": 0.6, "tube_radius": 0.1}},
    "cloth": sheet((0.8, 1, 0), 6, pins=[0]),
    "wind": {"force": {"type": "wind", "velocity": [1, 0, 0], "strength": 0.3}},
    "dust": {"emitter": {"spawn": "vase", "radius": 0.01}},
    "camera": {"camera": {}, "translation": [0, 2, 6]}},
    joints={"string": {"type": "rope", "object": "bob", "anchor": [0, 3, 1]}},
    tracks=[keyed("paddle", "rotation.x", [(0, 0), (48, 200)])])
VIEW = {"camera": {"camera": {"fov": 40}, "translation": [0, 0, 6]}}
SMALL = {"width": 32, "height": 32, "samples": 4}


def last_state(tweenray, frames, *flags, scene=EVERYTHING):
    return tweenray.run("eval", scene, "-f", frames, "--vertices", *flags).stdout.splitlines()[-1]


def saved(tweenray):
    return sorted((tweenray.folder / "saved").glob("*.physics"))


def test_the_way_to_a_frame_changes_no_bit(tweenray):
    expected = last_state(tweenray, "33.3", "-t", 1, "--isa", "sse2")
    assert last_state(tweenray, "1,2,100,33.3", "-t", 3) == expected
    assert last_state(tweenray, "33.3", "--checkpoints", "saved") == expected
    assert [path.name[:3] for path in saved(tweenray)] == ["10-", "20-", "30-"]
    assert last_state(tweenray, "33.3", "--checkpoints", "saved") == expected
    latest = saved(tweenray)[-1]
    whole = latest.read_bytes()
    latest.write_bytes(whole[:200] + b"?!" + whole[202:])
    assert last_state(tweenray, "33.3", "--checkpoints", "saved") == expected and latest.read_bytes() == whole


def test_a_checkpoint_spares_the_steps_before_it(tweenray):
    scene = world({"b": ball((0, 9, 0)), "c": sheet((2, 9, 0), 2)})
    expected = last_state(tweenray, "45", "--checkpoints", "saved", scene=scene)
    for path in saved(tweenray)[:-1]:
        path.unlink()
    assert last_state(tweenray, "45", "--checkpoints", "saved", scene=scene) == expected and len(saved(tweenray)) == 1


@pytest.mark.parametrize("edit, is_felt", [
    (lambda scene: scene["objects"]["c0"]["rigid_body"].update(friction=0.1), True),
    (lambda scene: scene["objects"]["paddle"]["mesh"].update(radius=0.61), True),
    (lambda scene: scene["objects"]["cloth"]["cloth"].update(pins=[1]), True),
    (lambda scene: scene["objects"]["leg"]["ragdoll"].update(start=14), True),
    (lambda scene: scene["joints"]["string"].update(anchor=[0, 3.1, 1]), True),
    (lambda scene: scene["tracks"][0]["keys"][1].update(value=201), True),
    (lambda scene: scene["tracks"][0]["keys"].append({"frame": 90, "value": 0}), False),
    (lambda scene: scene["objects"]["camera"].update(translation=[1, 2, 3]), False),
], ids=["friction", "obstacle", "pins", "start", "joint", "key", "later key", "camera"])
def test_checkpoints_outlast_only_the_edits_that_physics_cannot_feel(tweenray, edit, is_felt):
    scene = copy.deepcopy(EVERYTHING)
    edit(scene)
    for version in (EVERYTHING, scene):
        last_state(tweenray, "13", "--checkpoints", "saved", scene=version)
    assert len(saved(tweenray)) == 1 + is_felt


@pytest.mark.parametrize("thing", [crate((0, 1, 0), 0.4), {**sheet((0, 1, 0), 2, 0.4, drag=0, lift=0),
                                                           "rotation": [90, 0, 0]}], ids=["body", "cloth"])
def test_what_falls_is_blurred_along_its_path(tweenray, thing):
    def rows(shutter):
        scene = world({"b": {**thing, "material": "white"}, **VIEW}, False, world={"color": 0},
                      render={**SMALL, "shutter": shutter},
                      materials={"white": {"base_color": 1, "unlit": True}})
        return numpy.flatnonzero(tweenray.picture(scene, frame=12)[..., 0].max(axis=1) > 0.1)
    sharp, blurred = rows(0), rows(6)
    assert blurred[0] < sharp[0] - 1 and blurred[-1] > sharp[-1] + 1


def test_a_trail_follows_the_simulation(tweenray):
    scene = world({"b": ball((0, 1, 0)), **VIEW}, False, render=SMALL)
    assert (tweenray.picture(scene, "--overlay", "trails",
                             frame=6) != tweenray.picture(scene, frame=6)).any(axis=2)[20:].any()


def test_a_plot_draws_the_simulated_path(tweenray):
    svg = tweenray.run("plot", world({"b": ball((0, 0, 0))}, False), "--track", "b.position.y", "-e", 24).stdout
    line, = re.findall(r"points='([^']*)'", svg)
    down = numpy.array([float(point.split(",")[1]) for point in line.split()])
    assert_near((down - down[0]) / (down[-1] - down[0]), numpy.linspace(0, 1, len(down))**2, 1e-3)


def test_golden_images_name_the_value_that_changed(tweenray):
    scene = world({"b": ball((0, 1, 0), 0.5, restitution=0.2), "camera": {"camera": {}, "translation": [0, 1, 5]}},
                  render=SMALL, world={"color": 1}, golden={"frames": [16]})
    tweenray.write("shots/drop.json", scene)
    tweenray.run("golden", "shots", "--update")
    scene["objects"]["b"]["rigid_body"]["restitution"] = 0.9
    tweenray.write("shots/drop.json", scene)
    assert "rigid_body.restitution" in tweenray.run("golden", "shots", expect=1).stdout


@pytest.mark.parametrize("objects, top, words", [
    ({"b": ball((0, 1, 0))}, {"gravity": [1e11, 0, 0]}, ['"b" blew up at frame']),
    ({"c": sheet((0, 1, 0), drag=0, lift=0)}, {"gravity": [1e12, 0, 0]}, ['"c" blew up at frame']),
    ({"b": ball((0, 1, 0))}, {"joints": {"j": {"type": "ball", "object": "b", "to": "ghost"}}},
     ["joints.j.to", "ghost"]),
    ({}, {"joints": {"j": {"type": "ball", "object": "floor"}}}, ["joints.j.object", '"floor" has no "rigid_body"']),
    ({"b": ball((0, 1, 0))}, {"joints": {"j": {"type": "ball", "object": "b", "to": "b"}}}, ["to itself"]),
    ({"pot": {"mesh": {"shape": "cylinder", "caps": False}, "shatter": {"frame": 7}}}, {},
     ['"pot" cannot shatter at frame 7', "open"]),
    ({"b": {"rigid_body": {}}}, {}, ['"b" has no mesh']),
    ({"b": {**ball((0, 1, 0)), "scale": 0}}, {}, ['"b" has no size at frame 0']),
    ({"b": {**ball((0, 1, 0)), "cloth": {}}}, {}, ["both a rigid body and cloth"]),
    ({"c": sheet((0, 1, 0), 2, pins=[9])}, {}, ["cloth.pins"]),
    ({"c": {"rope": {"points": [[0, 0, 0]]}}}, {}, ["two or more"]),
    ({"b": {"mesh": {"shape": "box"}, "ragdoll": {}}}, {}, ['"b" has no bones']),
    ({"b": {"spring": {}}}, {}, ["no tail"]),
])
def test_an_error_names_its_object(tweenray, objects, top, words):
    message = tweenray.run("eval", world(objects, **top), "-f", 9, expect=2).stderr
    assert all(word in message for word in words), message


def test_a_frame_that_is_too_far_is_refused(tweenray):
    assert "time steps" in tweenray.run("eval", world({"b": ball((0, 1, 0))}), "-f", 9000000, expect=2).stderr


def test_a_grip_on_a_falling_body_starts_and_ends_without_a_jump(tweenray):
    hat = {"translation": [1, 0, 0], "constraints": [{"type": "child_of", "target": "b", "start": 12.1, "end": 24}]}
    scene = world({"b": ball((0, 0, 0)), "hat": hat}, False)
    heights = motion(tweenray, scene, "hat", [0.5, 12.1 / 24, 0.75, 2, 0.75])[:, 1]
    fallen = [0, 0] + [GRAVITY / 2 * ((12.1 / 24)**2 - time**2) for time in (0.75, 1, 0.75)]
    assert_near(heights, fallen, 0.001)
    expected = last_state(tweenray, "45", scene=scene)
    for _ in range(2):
        assert last_state(tweenray, "45", "--checkpoints", "saved", scene=scene) == expected
    assert len(saved(tweenray)) == 4
