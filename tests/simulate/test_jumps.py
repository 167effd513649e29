"""A jump is not motion: under a shutter each frame shows its own side of it, and all real motion keeps its blur."""
import random

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import Gltf
from support.shots import front_view, shot

BOX = {"mesh": {"shape": "box", "size": 1}}
TURNS = [{"axis": [0, 0, 1], "angle": angle} for angle in (0, 40, 80, 120)]


def track(keys, name="box", path="translation.x", **more):
    return {"object": name, "property": path, "keys": keys, "interpolation": "linear", **more}


def scene_of(tracks=(), box=(), actions=(), drivers=(), shutter=0.5, **render):
    objects = {"camera": front_view(8), "box": {**BOX, "controls": {"knob": 0}, **dict(box)}}
    scene = shot(objects, tracks=tracks, width=32, height=32, samples=16, shutter=shutter, transparent=True, **render)
    return {**scene, "actions": dict(actions), "drivers": list(drivers)}


def alpha(tweenray, scene, frame=5):
    return tweenray.picture(scene, frame=frame)[..., 3]


def action(keys, path="translation.x", **more):
    return {"tracks": [{"property": path, "keys": keys, "interpolation": "linear", **more}]}


RAMP = [[1, -2], [5, 2]]
ACTIONS = {"ramp": action([[0, -2], [4, 2]]), "far": action([[0, 2], [4, 2]]), "near": action([[0, -2], [4, -2]]),
           "turn": action([[0, TURNS[0]], [4, TURNS[1]]], "rotation")}
STILL = {
    "a step key": scene_of([track(RAMP, interpolation="step")]),
    "a step just after": scene_of([track([[1, -2], [5.1, 2]], interpolation="step")]),
    "two close keys": scene_of([track([[1, -2], [4.99, -2], [5, 2], [9, 2]])]),
    "a stepped turn": scene_of([track([[1, TURNS[0]], [5, TURNS[1]]], path="rotation", interpolation="step")]),
    "on twos": scene_of([track([[1, -2], [9, 2]], modifiers=["step"])]),
    "a jump cut": scene_of([track(RAMP, "camera", interpolation="step"),
                            track([[1, 4], [5, 8]], "camera", "camera.size", interpolation="step")]),
    "a clip on twos": scene_of(box={"clips": [{"name": "ramp", "start": 3, "step": 2}]}, actions=ACTIONS),
    "a clip's start": scene_of(box={"clips": ["near", {"name": "far", "start": 5}]}, actions=ACTIONS),
    "a clip's end": scene_of(box={"clips": [{"name": "far", "end": 5}]}, actions=ACTIONS),
    "a driver's step": scene_of([track([[1, 0], [9, 2]], path="controls.knob")], drivers=[
        {"object": "box", "property": "controls.knob",
         "drives": [track([[0, -2], [1, 2]], interpolation="step")]}]),
    "a constraint that lets go": scene_of(
        [track([[1, 0], [3, 2]], "camera"),
         track([[1, 1], [5, 0]], path="constraints.0.influence", interpolation="step")],
        box={"constraints": [{"type": "child_of", "target": "camera"}]}),
}


@pytest.mark.parametrize("name", STILL)
def test_what_only_jumps_is_as_sharp_as_with_no_shutter(tweenray, name):
    sharp = {**STILL[name], "render": {**STILL[name]["render"], "shutter": 0}}
    assert_allclose(alpha(tweenray, STILL[name]), alpha(tweenray, sharp), atol=0.01)


def line(value, slope, path="translation.x"):
    """A track that passes `value` at frame 5."""
    return track([[3, value - 2 * slope], [7, value + 2 * slope]], path=path)


MOVING = {
    "a cycle": (scene_of([track([[-3, -2], [1, 2]], extrapolation="cycle")]), [line(-2, 1)]),
    "a cycle's last key": (scene_of([track(RAMP, extrapolation="cycle")]), [line(2, 1)]),
    "a cycle before its keys": (scene_of([track([[9, -2], [13, 2]], extrapolation="cycle")]), [line(-2, 1)]),
    "a wheel": (scene_of([track([[1, 0], [5, 360]], path="rotation.z", extrapolation="cycle")]),
                [line(0, 90, "rotation.z")]),
    "a cycle of turns": (scene_of([track([[1, TURNS[0]], [5, TURNS[3]]], path="rotation", extrapolation="cycle")]),
                         [line(120, 30, "rotation.z")]),
    "a loop": (scene_of(box={"clips": [{"name": "ramp", "start": 1, "loop": True}]}, actions=ACTIONS), [line(-2, 1)]),
    "a loop backwards": (scene_of(box={"clips": [{"name": "ramp", "start": 1, "loop": True, "speed": -1}]},
                                  actions=ACTIONS), [line(-2, -1)]),
    "a loop that accumulates": (
        scene_of(box={"clips": [{"name": "ramp", "start": 1, "loop": True, "accumulate": True}]}, actions=ACTIONS),
        [line(2, 1)]),
    "a loop of turns": (scene_of(box={"clips": [{"name": "turn", "start": 1, "loop": True}]}, actions=ACTIONS),
                        [line(0, 10, "rotation.z")]),
    "a step beside motion": (scene_of([track(RAMP, interpolation="step"), line(0, 2, "translation.y")]),
                             [line(2, 0), line(0, 2, "translation.y")]),
    "a wave that starts at its crest": (
        scene_of([track([[1, 0]], modifiers=[{"type": "oscillate", "start": 5, "phase": -245, "period": 1000}])]),
        [line(1, 0)]),
}


@pytest.mark.parametrize("name", MOVING)
def test_motion_keeps_its_blur_across_a_jump(tweenray, name):
    scene, smooth = MOVING[name]
    assert_allclose(alpha(tweenray, scene), alpha(tweenray, scene_of(smooth)), atol=0.07)


@pytest.mark.parametrize("seed", range(6))
def test_steps_at_any_times_leave_the_blur_of_a_steady_drift(tweenray, seed):
    chance = random.Random(seed)
    times = sorted(chance.uniform(4, 6) for _ in range(5))
    steps = track([[time, chance.uniform(-2, 2)] for time in times], interpolation="step",
                  extrapolation=["hold", "cycle", "mirror"][seed % 3])
    scene = scene_of([steps, {**line(0, 0.5), "add": True}], shutter=3)
    place = tweenray.evaluate(scene, 5)["box"]["position"][0]
    assert_allclose(alpha(tweenray, scene), alpha(tweenray, scene_of([line(place, 0.5)], shutter=3)), atol=0.07)


@pytest.mark.parametrize("position, middle", [("start", 0.5), ("center", 0), ("end", -0.5)])
def test_the_shutter_opens_at_around_or_before_the_frame(tweenray, position, middle):
    """A box and a particle, each at 2 m a frame, blur as they would from the middle of the open time."""
    def blurred(place, **render):
        scene = scene_of([line(place, 2)], **render)
        scene["objects"]["shot"] = {"translation": [place - 8, 2, 0], "emitter": {
            "count": 1, "radius": 0.5, "velocity": [48, 0, 0], "gravity_scale": 0}}
        return alpha(tweenray, scene)
    assert_allclose(blurred(0, shutter_position=position), blurred(middle), atol=0.07)


@pytest.mark.parametrize("position", ["start", "end"])
@pytest.mark.parametrize("frame, left", [(4, 6), (5, 22)])
def test_a_frame_shows_its_own_side_of_a_step_wherever_the_shutter_is(tweenray, position, frame, left):
    scene = scene_of([track(RAMP, interpolation="step")], shutter=1, shutter_position=position)
    assert_allclose(alpha(tweenray, scene, frame)[16], [int(left <= x < left + 4) for x in range(32)], atol=0.01)


def test_an_assets_step_keys_are_jumps(tweenray):
    gltf = Gltf()
    gltf.animate((gltf.mesh_node(), "translation"), [0, 5 / 24], [[-2, 0, 0], [2, 0, 0]], "STEP")
    scene = scene_of()
    scene["objects"]["box"] = {"asset": str(tweenray.write("model.glb", gltf.glb()))}
    assert alpha(tweenray, scene)[:, :20].max() == 0 and alpha(tweenray, scene).max() == 1


def test_particles_that_are_stuck_jump_with_their_surface(tweenray):
    scene = scene_of([track(RAMP, interpolation="step")])
    scene["objects"]["burr"] = {"translation": [-2, 1, 0],
                                "emitter": {"count": 1, "radius": 0.4, "velocity": [0, -9, 0], "on_hit": "stick"}}
    above = alpha(tweenray, scene)[:14]
    assert above[:, :16].max() == 0 and above[:, 16:].max() == 1


def test_a_hidden_object_that_moves_leaves_a_blurred_frame_current(tweenray):
    scene = scene_of([line(0, 1)])
    tweenray.run("render", scene, "-f", 5, "-o", "#.png")
    scene["objects"]["ghost"] = {**BOX, "visible": False}
    scene["tracks"].append({**line(0, 300, "rotation.z"), "object": "ghost"})
    tweenray.run("verify", scene, "-f", 5, "-o", "#.png")
    assert 0 < numpy.median(alpha(tweenray, scene)[16, 13:15]) < 1
