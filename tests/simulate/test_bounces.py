"""Impacts against the laws of reflection, and closed meshes that must hold their particles."""
import itertools

import numpy
import pytest

from support.check import assert_near
from support.particles import FLOOR, GRAVITY, NO_GRAVITY, after, history, keyed, lengths, shot, swarm_of

CUBE = {"mesh": {"shape": "box", "size": 2}}


def test_a_corner_reflects_about_the_line_to_the_centre(tweenray):
    scene = shot({"velocity": [0, -2, 0]}, at=(1.036, 2, 1.048), others={"cube": CUBE}, **NO_GRAVITY)
    normal = numpy.array([0.36, 0.8, 0.48])
    assert_near(after(tweenray, scene, 1).velocities, [0, -2, 0] + 2 * 2 * 0.8 * normal, 1e-3)


@pytest.mark.parametrize("radius", [0, 0.1])
def test_the_seams_of_a_flat_floor_are_not_felt(tweenray, radius):
    tiles = {"floor": {"mesh": {"shape": "plane", "size": 64, "segments": 64}}}
    swarm = after(tweenray, shot({"velocity": [3, 0, 3], "radius": radius, "restitution": 0.2}, (0, 1, 0), tiles), 4)
    assert_near([swarm.positions, swarm.velocities], [[[12, radius, 12]], [[3, 0, 3]]])


def test_an_elastic_ball_returns_to_its_height(tweenray):
    period = 2 * numpy.sqrt(2 / GRAVITY)
    swarm = after(tweenray, shot({"steps_per_frame": 1}, (0, 1.1, 0), {"floor": FLOOR}), 10 * period)
    assert_near([swarm.positions, swarm.velocities], [[[0, 1.1, 0]], [[0, 0, 0]]], 1e-3)


def test_a_thousand_bounces_fit_in_one_step(tweenray):
    velocity = numpy.array([31000, 7700, -13100])
    scene = shot({"velocity": velocity.tolist(), "steps_per_frame": 1}, others={"cube": CUBE}, **NO_GRAVITY)
    assert_near(after(tweenray, scene, 1 / 24).positions, 0.9 - abs((velocity / 24 + 0.9) % 3.6 - 1.8), 0.02)


@pytest.mark.parametrize("speed", [1e3, 1e9])
def test_no_speed_carries_a_point_through_a_sheet(tweenray, speed):
    scene = shot({"velocity": [0, -speed, 0], "radius": 0}, (0.3, 1, 0), {"floor": FLOOR}, **NO_GRAVITY)
    assert_near(after(tweenray, scene, 0.5).velocities / speed, [0, 1, 0])


def test_restitutions_multiply_and_frictions_add(tweenray):
    floor = {**FLOOR, "collider": {"restitution": 0.5, "friction": 0.1}}
    emitter = {"velocity": [3, -2, 0], "restitution": 0.5, "friction": 0.3}
    swarm = after(tweenray, shot(emitter, (0, 1, 0), {"floor": floor}, **NO_GRAVITY), 1)
    assert_near(swarm.velocities, [3 - 0.4 * 1.25 * 2, 0.5, 0])


def test_a_spinning_paddle_passes_on_its_speed_with_one_step_a_frame(tweenray):
    paddle = {"paddle": {"mesh": {"shape": "plane", "size": 4}}}
    scene = shot({"radius": 0, "steps_per_frame": 1}, (0.8, 0.6, 0.5), paddle, **NO_GRAVITY,
                 tracks=[keyed("paddle", "rotation.z", [(0, 0), (1, 50)])])
    velocity = after(tweenray, scene, 1 / 24).velocities
    assert_near(velocity / (2 * numpy.radians(50) * 24), [-0.6, 0.8, 0], 0.01)


def test_a_deforming_mesh_passes_on_its_speed(tweenray):
    corners = [[-2, 0, -2], [-2, 0, 2], [2, 0, 2], [2, 0, -2]]
    sheet = {"vertices": corners, "faces": [[0, 1, 2, 3]], "shapes": {"up": [[x, 3, z] for x, _, z in corners]}}
    scene = shot({}, (0.5, 1.6, 0), {"sheet": {"mesh": sheet}}, **NO_GRAVITY,
                 tracks=[keyed("sheet", "shape_weights.up", [(0, 0), (24, 1)])])
    swarm = after(tweenray, scene, 1)
    assert_near([swarm.positions, swarm.velocities], [[[0.5, 4.6, 0]], [[0, 6, 0]]], 1e-3)


def test_a_collider_that_jumps_hits_nothing_on_its_way(tweenray):
    scene = shot({}, others={"cube": CUBE}, **NO_GRAVITY,
                 tracks=[keyed("cube", "translation.x", [(0, -5), (3, 5)], "step")])
    assert_near(after(tweenray, scene, 1).positions, 0)


@pytest.mark.parametrize("name, key", [("floor", "visible"), ("floor", "collide"), ("jet", "collide")])
def test_what_is_hidden_or_set_not_to_collide_lets_particles_pass(tweenray, name, key):
    scene = shot({}, (0, 1, 0), {"floor": dict(FLOOR)})
    scene["objects"][name][key] = False
    assert_near(after(tweenray, scene, 1).positions, [0, 1 - GRAVITY / 2, 0])


def test_a_flattened_mesh_still_collides(tweenray):
    scene = shot({"velocity": [0, -2, 0]}, (0.2, 1, 0), {"cube": {**CUBE, "scale": [1, 0, 1]}}, **NO_GRAVITY)
    assert_near(after(tweenray, scene, 1).positions, [0.2, 1.2, 0])


def test_a_stuck_particle_turns_with_its_surface_and_falls_when_that_vanishes(tweenray):
    tracks = [keyed("cube", "rotation.z", [(12, 0), (36, 180)]),
              keyed("cube", "visible", [(0, True), (48, False)], "step")]
    scene = shot({"on_hit": "stick"}, (0.5, 1.3, 0), {"cube": CUBE}, tracks=tracks)
    turning, turned, fallen = (swarm_of(objects) for objects in history(tweenray, scene, [24, 48, 72]))
    assert_near(turning.positions, [-1.1, 0.5, 0])
    assert_near(turning.velocities, numpy.pi * numpy.array([-0.5, -1.1, 0]), 0.1)
    assert_near([turned.positions, fallen.positions], [[[-0.5, -1.1, 0]], [[-0.5, -1.1 - GRAVITY / 2, 0]]])


def test_a_collider_can_end_particles(tweenray):
    floor = {**FLOOR, "collider": {"on_hit": "die"}}
    scene = shot({"velocity": [0, -1, 0]}, (0, 1.1, 0), {"floor": floor}, **NO_GRAVITY)
    assert [objects["jet"]["particle_count"] for objects in history(tweenray, scene, [23.99, 24.01])] == [1, 0]


def star_faces():
    """A cube whose sides are pyramids: vertices 0 to 7 are its corners, and 8 to 13 their tips."""
    corners = list(itertools.product([-1, 1], repeat=3))
    vertices, faces = list(corners), []
    for axis, side in itertools.product(range(3), [-1, 1]):
        vertices.append(numpy.roll([side, 0, 0], axis))
        ring = [corners.index(tuple(numpy.roll([side, a, side * b], axis)))
                for a, b in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]
        faces += [[ring[i - 1], ring[i], len(vertices) - 1] for i in range(4)]
    return numpy.array(vertices, float), numpy.array(faces)


def winding_numbers(vertices, faces, points):
    """By the solid angles of Van Oosterom and Strackee (1983): 1 inside, 0 outside."""
    a, b, c = (vertices[faces[:, i]] - points[:, None] for i in range(3))
    below = lengths(a) * lengths(b) * lengths(c)
    below += sum((p * q).sum(axis=2) * lengths(r) for p, q, r in [(a, b, c), (b, c, a), (c, a, b)])
    return numpy.arctan2((a * numpy.cross(b, c)).sum(axis=2), below).sum(axis=1) / (2 * numpy.pi)


@pytest.mark.parametrize("scale", [0.01, 1, 10000])
@pytest.mark.parametrize("radius", [0, 0.03])
@pytest.mark.parametrize("restitution", [0, 0.6, 1])
def test_nothing_leaks_from_a_mesh_that_spins_travels_and_deforms(tweenray, scale, radius, restitution):
    random = numpy.random.default_rng([int(100 * value) for value in (scale, radius, restitution)])
    vertices, faces = star_faces()
    rest, bent = (vertices * random.uniform(0.5, 1.5, (len(vertices), 1)) * scale for _ in range(2))
    start, end = (random.normal(size=(2, 3)) * scale + 10 * scale).tolist()
    cage = {"mesh": {"vertices": rest.tolist(), "faces": faces.tolist(), "shapes": {"bent": bent.tolist()}}}
    tracks = [keyed("cage", "rotation", [(0, [0, 0, 0]), (18, random.uniform(-400, 400, 3).tolist())]),
              keyed("cage", "translation", [(0, start), (24, end)], "bezier"),
              keyed("cage", "shape_weights.bent", [(0, 0), (5, 1)], "bezier", extrapolation="mirror")]
    emitter = {"count": 100, "velocity": [0, 50 * scale, 0], "spread": 180, "radius": radius * scale,
               "restitution": restitution, "friction": random.choice([0, 0.4]),
               "steps_per_frame": int(random.choice([1, 4]))}
    scene = shot(emitter, start, {"cage": cage}, tracks=tracks, gravity=[0, -GRAVITY * scale, 0])
    for objects in history(tweenray, scene, [9, 30], "--vertices"):
        inside = winding_numbers(numpy.array(objects["cage"]["vertices"]), faces, swarm_of(objects).positions)
        assert_near(inside, numpy.ones(100), 0.01)
