"""When and where particles are born, and what they are given."""
import numpy
import pytest

from support.check import assert_near
from support.particles import FLOOR, FPS, NO_GRAVITY, after, history, keyed, lengths, shot, swarm_of

MANY = {"count": 4000}


def counts(tweenray, scene, frames):
    return [objects["jet"]["particle_count"] for objects in history(tweenray, scene, frames)]


def test_a_particle_lives_from_its_birth_until_just_before_its_death(tweenray):
    scene = shot({"count": 4, "start": -2, "end": 6, "lifetime": 3})
    assert counts(tweenray, scene, [-2.01, -2, 0, 0.99, 1, 6.99, 7]) == [0, 1, 2, 2, 1, 1, 0]


def test_births_span_the_scenes_frames_by_default(tweenray):
    scene = {"frames": {"start": 10, "end": 20}, "objects": {"jet": {"emitter": {}}}}
    assert counts(tweenray, scene, [9, 14.995, 99]) == [0, 500, 1000]


def test_a_fast_emitter_leaves_an_even_trail(tweenray):
    scene = shot({"count": 50, "end": 2, "steps_per_frame": 1}, **NO_GRAVITY,
                 tracks=[keyed("jet", "translation.x", [(0, 0), (2, 100)])])
    assert_near(after(tweenray, scene, 1).positions[:, 0], 2 * numpy.arange(50))


def test_a_whirling_emitter_leaves_a_circle_and_passes_on_its_velocity(tweenray):
    scene = shot({"count": 90, "end": 1, "steps_per_frame": 1, "inherit_velocity": 0.5}, at=(1, 0, 0), **NO_GRAVITY,
                 others={"arm": {}}, tracks=[keyed("arm", "rotation.y", [(0, 0), (1, 90)])])
    scene["objects"]["jet"]["parent"] = "arm"
    swarm = after(tweenray, scene, 1 / FPS)
    births = swarm.positions - swarm.velocities * (1 - swarm.ids[:, None] / 90) / FPS
    angles = numpy.radians(swarm.ids)
    assert_near(births, numpy.stack([numpy.cos(angles), 0 * angles, -numpy.sin(angles)], 1), 2e-3)
    assert_near(lengths(swarm.velocities), 0.5 * numpy.pi / 2 * FPS, 0.02)


def test_an_emitter_that_jumps_leaves_no_trail(tweenray):
    scene = shot({"count": 2000, "end": 2, "inherit_velocity": 1}, **NO_GRAVITY,
                 tracks=[keyed("jet", "translation.x", [(0, 0), (1, 5)], "step")])
    assert_near(after(tweenray, scene, 1).positions[:, 0], [0] * 1000 + [5] * 1000)


def test_count_bursts_and_rate_add_up(tweenray):
    bursts = [{"frame": 30, "count": 7}, {"frame": 2.5, "count": 100}]
    scene = shot({"count": 10, "rate": 48, "end": 24, "bursts": bursts})
    assert counts(tweenray, scene, [2.45, 2.55, 29, 30]) == [2 + 5, 2 + 6 + 100, 158, 165]
    assert list(after(tweenray, scene, 2).ids) == list(range(165))


def test_a_keyed_rate_is_integrated(tweenray):
    scene = shot({"count": 0, "rate": 0, "end": 48, "velocity": [1, 0, 0]}, **NO_GRAVITY,
                 tracks=[keyed("jet", "emitter.rate", [(0, 0), (48, 999)])])
    swarm = after(tweenray, scene, 3)
    assert abs(len(swarm.ids) - 999) <= 1
    assert_near(3 - swarm.positions[:, 0], numpy.sqrt(4 * swarm.ids / 999), 1e-3)


def test_keyed_values_are_those_at_birth(tweenray):
    tracks = [keyed("jet", "emitter.velocity.x", [(0, 0), (10, 10)]),
              keyed("jet", "emitter.lifetime", [(0, 1), (5, 100)], "step")]
    swarm = after(tweenray, shot({"count": 100, "end": 10, "lifetime": 1}, tracks=tracks), 2)
    assert_near(swarm.velocities[:, 0], numpy.arange(50, 100) / 10)


@pytest.mark.parametrize("emitter, spread_evenly", [
    ({"shape": "box", "size": [2, 4, 6]}, lambda p: p / [2, 4, 6] + 0.5),
    ({"shape": "sphere", "size": 4}, lambda p: (lengths(p) / 2) ** 3),
    ({"shape": "sphere", "size": 4, "hollow": True}, lambda p: p / 4 + 0.5),
    ({"shape": "disc", "size": 4}, lambda p: (lengths(p[:, ::2]) / 2) ** 2 + 9 * p[:, 1]),
], ids=["box", "ball", "hollow sphere", "disc"])
def test_a_shape_is_filled_evenly(tweenray, emitter, spread_evenly):
    values = spread_evenly(after(tweenray, shot({**MANY, **emitter}), 0).positions)
    assert values.min() >= 0 and values.max() <= 1 + 1e-6
    assert_near(numpy.sort(values, axis=0).T, numpy.linspace(0, 1, len(values)), 0.03)


def test_spread_fills_a_cone_about_the_emitters_own_axis(tweenray):
    scene = shot({**MANY, "velocity": [0, 5, 0], "spread": 60})
    scene["objects"]["jet"].update(rotation=[0, 0, -90], scale=3)
    velocities = after(tweenray, scene, 0).velocities
    assert_near(lengths(velocities), 5)
    assert_near(numpy.sort(velocities[:, 0]) / 5, numpy.linspace(0.5, 1, 4000), 0.015)


def test_a_mesh_emits_by_area_from_just_outside(tweenray):
    crate = {"mesh": {"shape": "box", "size": [2, 2, 2]}, "scale": [-1, 1, 3]}
    swarm = after(tweenray, shot({**MANY, "surface": "crate", "normal_speed": 2}, others={"crate": crate}), 0)
    assert_near(((abs(swarm.positions) - [1, 1, 3]) * abs(swarm.velocities) / 2).sum(axis=1), 0.1)
    assert_near((swarm.velocities * numpy.sign(swarm.positions) > 1).mean(axis=0), [3 / 7, 3 / 7, 1 / 7], 0.03)


def test_a_skinned_mesh_emits_from_where_its_bones_have_taken_it(tweenray):
    others = {"rig": {"armature": {"bones": {"lift": {"head": [0, 0, 0], "tail": [0, 1, 0], "radius": 9}}}},
              "sheet": {"mesh": {"shape": "plane"}, "skin": {"armature": "rig", "weights": "envelope"}}}
    scene = shot({"count": 20, "start": 12, "end": 12, "surface": "sheet", "inherit_velocity": 1}, others=others,
                 tracks=[keyed("rig/lift", "translation.y", [(0, 0), (24, 4)])])
    swarm = after(tweenray, scene, 0.5)
    assert_near(swarm.positions[:, 1], 2.1)
    assert_near(swarm.velocities, [0, 4, 0], 1e-3)


@pytest.mark.parametrize("speed", [3, -3])
def test_a_particle_born_on_a_surface_leaves_on_the_side_that_it_is_sent_to(tweenray, speed):
    scene = shot({"count": 50, "velocity": [0, speed, 0], "spread": 170}, others={"floor": FLOOR}, **NO_GRAVITY)
    assert (after(tweenray, scene, 1).positions[:, 1] * numpy.sign(speed) >= 0.1).all()


def test_variation_is_uniform_and_follows_the_seed(tweenray):
    emitter = {**MANY, "velocity": [4, 0, 0], "lifetime": 10, "variation": {"speed": 0.5, "lifetime": 0.2}}
    frames = history(tweenray, shot(emitter), [0, 8, 9, 12])
    assert_near(numpy.sort(swarm_of(frames[0]).velocities[:, 0]), numpy.linspace(2, 6, 4000), 0.12)
    assert_near([frame["jet"]["particle_count"] for frame in frames], [4000, 4000, 3000, 0], 100)
    assert after(tweenray, shot({**emitter, "seed": 1}), 0).hash != swarm_of(frames[0]).hash


@pytest.mark.parametrize("emitter, words", [
    ({"start": 5, "end": 4}, "before"),
    ({"shape": "mesh"}, "surface"),
    ({"surface": "empty"}, "no mesh"),
    ({"instance": "empty"}, "0 meshes"),
    ({"count": 0, "spawn": "empty"}, "not an emitter"),
    ({"count": 0, "spawn": "jet"}, "circle"),
    ({"steps_per_frame": 0}, "steps_per_frame"),
    ({"start": -1e8, "end": -1e8}, "time steps"),
    ({"rate": 1e8, "end": 1e6, "steps_per_frame": 1}, "alive"),
])
def test_an_emitter_that_cannot_work_is_refused(tweenray, emitter, words):
    scene = shot(emitter, others={"empty": {}})
    scene["frames"]["fps"] = 0.5
    assert words in tweenray.run("eval", scene, "-f", 1, expect=2).stderr
