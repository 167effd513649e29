"""Particles that are born of other particles' deaths and impacts."""
import numpy

from support.check import assert_near
from support.particles import FLOOR, GRAVITY, NO_GRAVITY, after, history, lengths, shot, swarm_of


def child(spawn, **more):
    return {"emitter": {"spawn": {"from": "jet", **spawn}, **more}}


def test_a_firework_bursts_where_and_when_its_rocket_dies(tweenray):
    stars = child({"count": 200}, normal_speed=3, inherit_velocity=0.5)
    scene = shot({"velocity": [2, 20, 0], "lifetime": 24.1}, others={"stars": stars})
    early, late = history(tweenray, scene, [24.09, 24.1 + 12])
    assert [objects["particle_count"] for objects in (early["jet"], early["stars"], late["jet"])] == [1, 0, 0]
    rise = 24.1 / 24
    center = [2 * rise + 0.5, 20 * rise - GRAVITY * rise**2 / 2 + (20 - GRAVITY * rise) / 4 - GRAVITY / 8, 0]
    assert_near(lengths(swarm_of(late, "stars").positions - center), numpy.full(200, 1.5))


def test_a_splash_leaves_along_the_normal_of_what_was_hit(tweenray):
    others = {"wall": {**FLOOR, "rotation": [0, 0, 90]},
              "drops": child({"on": "impact", "count": 3}, velocity=[0, 2, 0])}
    scene = shot({"velocity": [-3, 0, 0], "on_hit": "die"}, (1, 0.5, 0), others, **NO_GRAVITY)
    assert_near(after(tweenray, scene, 0.301, "drops").positions, [[0.102, 0.5, 0]] * 3)


def test_only_the_first_impacts_that_are_fast_enough_spawn(tweenray):
    others = {"floor": FLOOR, "first": child({"on": "impact", "count": 1, "impacts": 2}),
              "fast": child({"on": "impact", "count": 1, "impacts": 255, "min_speed": 1})}
    objects = history(tweenray, shot({"restitution": 0.5}, (0, 1.1, 0), others), [96])[0]
    speeds = numpy.sqrt(2 * GRAVITY) * 0.5 ** numpy.arange(9)
    assert (objects["first"]["particle_count"], objects["fast"]["particle_count"]) == (2, (speeds > 1).sum())


def test_grandchildren_have_ids_of_their_own_in_any_order_of_birth(tweenray):
    life = {"lifetime": 5, "variation": {"lifetime": 0.9}}
    others = {"sparks": {"emitter": {"spawn": {"from": "stars", "count": 3}}}, "stars": child({"count": 4}, **life)}
    assert list(after(tweenray, shot({"count": 10, **life}, others=others), 1, "sparks").ids) == list(range(120))
