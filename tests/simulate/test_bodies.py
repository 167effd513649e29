"""Rigid bodies against the laws of mechanics."""
import math

import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, NO_GRAVITY, keyed, lengths
from support.physics import axes, ball, body, crate, motion, states, tilted, world

BOWL = {"shape": "lathe", "segments": 24,
        "profile": [[0, 0], [0.3, 0], [0.5, 0.4], [0.46, 0.4], [0.28, 0.04], [0, 0.04]]}


def test_free_flight_is_the_exact_parabola_at_any_frame(tweenray):
    seconds = numpy.array([0, 0.123, 1, 2.5])
    path = motion(tweenray, world({"b": crate((0, 0, 0), velocity=[2, 5, 0], spin=[90, 30, 0])}, False), "b", seconds)
    assert_near(path, numpy.stack([2 * seconds, 5 * seconds - GRAVITY * seconds**2 / 2, 0 * seconds], 1), 2e-4)


def test_a_tumbling_brick_keeps_its_angular_momentum(tweenray):
    scene = world({"b": crate((0, 0, 0), [0.1, 0.3, 0.6], spin=[10, 400, 10])}, False, **NO_GRAVITY)
    inertia = numpy.diag([0.3**2 + 0.6**2, 0.1**2 + 0.6**2, 0.1**2 + 0.3**2])
    before, after = axes(tweenray, scene, "b", [3, 3 + 1 / 96])
    turn = after @ before.T
    spin = 48 * numpy.array([turn[2, 1] - turn[1, 2], turn[0, 2] - turn[2, 0], turn[1, 0] - turn[0, 1]])
    assert_near(before @ inertia @ before.T @ spin, inertia @ numpy.radians([10, 400, 10]), 0.06)


@pytest.mark.parametrize("mesh, turn, share", [
    ({"shape": "sphere", "radius": 0.2}, 0, 2 / 5),
    ({"shape": "cylinder", "radius": 0.2, "height": 0.3}, 90, 1 / 2),
    ({"shape": "capsule", "radius": 0.2, "height": 0.8}, 90, (0.5 * 0.4 + 0.4 * 0.8 / 3) / (0.4 + 0.8 / 3)),
], ids=["sphere", "cylinder", "capsule"])
@pytest.mark.parametrize("segments", [1, 100])
def test_round_shapes_roll_by_their_inertia_and_feel_no_seams(tweenray, mesh, turn, share, segments):
    objects = {"floor": {"mesh": {"shape": "plane", "size": 20, "segments": segments}},
               "b": body(mesh, (0, 0.2, 0), {"rotation": [turn, 0, 0]}, friction=1)}
    assert_near(motion(tweenray, world(objects, gravity=tilted(15)), "b", [2]),
                [[2 * tilted(15)[0] / (1 + share), 0.2, 0]], 0.02)


def test_rolling_friction_stops_a_ball(tweenray):
    scene = world({"b": ball((0, 0.1, 0), velocity=[1, 0, 0], spin=[0, 0, -math.degrees(10)], rolling_friction=0.05)})
    assert_near(motion(tweenray, scene, "b", [5])[0, 0], 1.4 / (2 * 0.05 * GRAVITY), 0.03)


@pytest.mark.parametrize("floor", [
    {"floor": {"mesh": {"shape": "plane", "size": 20, "segments": 90}, "collider": {"friction": 0.1}}},
    {f"slab{i}": {"mesh": {"shape": "box", "size": 1}, "translation": [i, -0.5, 0], "collider": {"friction": 0.1}}
     for i in range(4)},
], ids=["triangles", "boxes"])
def test_a_crate_slides_over_seams_to_where_coulomb_stops_it(tweenray, floor):
    scene = world({**floor, "b": crate((0, 0.25, 0), velocity=[4, 0, 0], friction=0.2)}, False)
    assert_near(motion(tweenray, scene, "b", [3]), [[16 / (2 * 0.3 * GRAVITY), 0.25, 0]], 0.02)


def test_restitutions_multiply(tweenray):
    floor = {"mesh": {"shape": "plane", "size": 9}, "collider": {"restitution": 0.8}}
    heights = motion(tweenray, world({"floor": floor, "b": ball((0, 2.1, 0), restitution=0.9)}), "b",
                     numpy.arange(0.8, 1.4, 0.01))
    assert_near(heights[:, 1].max() - 0.1, 2 * 0.72**2, 0.01)


def test_a_hit_passes_along_newtons_cradle(tweenray):
    row = {f"b{i}": ball((0.2 * i, 0, 0), restitution=1) for i in range(4)}
    scene = world({"first": ball((-1.2, 0, 0), velocity=[2, 0, 0], restitution=1), **row}, False, **NO_GRAVITY)
    objects, = states(tweenray, scene, [1])
    assert_near([objects[name]["position"][0] for name in ("first", *row)], [-0.2, 0, 0.2, 0.4, 1.6], 0.005)


def test_a_heavy_crate_rests_on_a_light_one(tweenray):
    scene = world({"light": crate((0, 0.25, 0), mass=1), "heavy": crate((0.05, 0.75, 0), mass=500)})
    assert_near(motion(tweenray, scene, "heavy", [3]), [[0.05, 0.75, 0]], 0.003)


def test_a_stack_falls_asleep_and_wakes_when_its_table_goes(tweenray):
    table = {"mesh": {"shape": "box", "size": [2, 1, 2]}, "translation": [0, 0.5, 0]}
    scene = world({"table": table, **{f"c{i}": crate((0, 1.25 + 0.5 * i, 0)) for i in range(3)}},
                  tracks=[keyed("table", "collide", [(0, 1), (72, 0)], "step")])
    early, late, fallen = motion(tweenray, scene, "c0", [2, 2.9, 5], "matrix")
    assert (early == late).all()
    assert_near([late[1, 3], fallen[1, 3]], [1.25, 0.25], 0.002)


@pytest.mark.parametrize("mesh", [{"shape": "sphere", "radius": 0.02}, {"shape": "box", "size": 0.04}],
                         ids=["ball", "die"])
def test_nothing_fast_leaves_a_closed_room(tweenray, mesh):
    shots = {f"b{i}": body(mesh, (0.1 * i - 0.3, 0, 0), velocity=[200 * math.sin(i), 90, 170 * math.cos(i)],
                           restitution=0.9)
             for i in range(7)}
    scene = world({"room": {"mesh": {"shape": "box", "size": 2}}, **shots}, False)
    assert max(abs(x) for objects in states(tweenray, scene, [0.1, 1]) for name in shots
               for x in objects[name]["position"]) < 1


@pytest.mark.parametrize("mesh", [{"shape": "plane", "size": 0.5}, {"shape": "box", "size": [0.5, 1e-4, 0.3]}])
def test_a_card_slaps_down_on_the_floor_and_stays_there(tweenray, mesh):
    cards = {f"b{i}": body(mesh, (2 * i, 0.6 + i, 0), {"rotation": [25 * i + 5, 10, 7 * i]}) for i in range(4)}
    objects, = states(tweenray, world(cards), [4])
    assert_near([objects[name]["position"][1] for name in cards], 0, 0.002)


def test_a_bullet_flies_past_what_it_misses(tweenray):
    scene = world({"wall": {"mesh": {"shape": "box", "size": 1}},
                   "b": ball((-3.3, 0.55, 0), 0.02, velocity=[150, 0, 0])}, False, **NO_GRAVITY)
    assert_near(motion(tweenray, scene, "b", [0.1]), [[11.7, 0.55, 0]])


def test_bodies_that_start_inside_each_other_part_gently(tweenray):
    scene = world({"a": crate((0, 0, 0)), "b": crate((0.1, 0, 0))}, False, **NO_GRAVITY)
    gaps = [objects["b"]["position"][0] - objects["a"]["position"][0]
            for objects in states(tweenray, scene, [0.1, 1, 3])]
    assert gaps[0] < 0.25
    assert_near(gaps[1:], [0.5, 0.5], 0.05)


def test_a_concave_body_holds_a_ball(tweenray):
    scene = world({"bowl": body(BOWL, (0, 0.1, 0)), "b": ball((0.1, 1, 0), rolling_friction=0.1)})
    objects, = states(tweenray, scene, [3])
    assert_near([objects["bowl"]["position"][1], objects["b"]["position"][1]], [0, 0.14], 0.02)


def test_a_ring_falls_over_a_pole(tweenray):
    pole = {"mesh": {"shape": "cylinder", "radius": 0.05, "height": 2}}
    scene = world({"pole": pole, "ring": body({"shape": "torus", "radius": 0.3, "tube_radius": 0.05}, (0.1, 1.5, 0))})
    assert_near(motion(tweenray, scene, "ring", [2]), [[0.1, 0.05, 0]], 0.005)


@pytest.mark.parametrize("mesh, volume", [
    ({"shape": "cone", "radius": 0.3, "height": 0.5}, math.pi * 0.09 * 0.5 / 3),
    ({"shape": "torus", "radius": 0.3, "tube_radius": 0.1}, 2 * math.pi**2 * 0.3 * 0.01),
    ({"vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], "faces": [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]},
     1 / 6),
], ids=["cone", "torus", "tetrahedron"])
def test_mass_is_volume_times_density(tweenray, mesh, volume):
    joints = {"rail": {"type": "slider", "object": "b", "stiffness": 1e4, "damping": 3000}}
    scene = world({"b": body(mesh, (0, 0, 0), {"scale": [2, 1, 2]}, density=100, sleep=False)}, False, joints=joints)
    assert_near(motion(tweenray, scene, "b", [4])[0, 1] * -1e4 / GRAVITY / (400 * volume), 1, 0.01)


def test_a_group_is_a_compound_of_what_it_carries(tweenray):
    parts = {f"leg{i}": {"parent": "table", "mesh": {"shape": "box", "size": [0.1, 1, 0.1]},
                         "translation": [x, -0.5, z]}
             for i, (x, z) in enumerate([(-1, -1), (-1, 1), (1, -1), (1, 1)])}
    parts["top"] = {"parent": "table", "mesh": {"shape": "box", "size": [2.2, 0.1, 2.2]}}
    scene = world({"table": {"translation": [0, 1.3, 0], "rigid_body": {}}, **parts, "under": ball((0, 0.1, 0))})
    objects, = states(tweenray, scene, [2])
    assert_near([objects["top"]["position"], objects["under"]["position"]], [[0, 1, 0], [0, 0.1, 0]], 0.002)


@pytest.mark.parametrize("shape, height",
                         [("sphere", 0.4), ("box", 0.1), ("hull", 0.1), ("cylinder", 0.1), ("capsule", 0.4)])
def test_a_chosen_shape_is_fitted_round_the_mesh(tweenray, shape, height):
    scene = world({"b": body({"shape": "torus", "radius": 0.3, "tube_radius": 0.1}, (0, 0.5, 0), shape=shape)})
    assert_near(motion(tweenray, scene, "b", [1.5])[0, 1], height, 0.005)


def test_a_turntable_carries_a_crate_round(tweenray):
    table = {"mesh": {"shape": "cylinder", "radius": 2, "height": 0.2}, "translation": [0, -0.1, 0]}
    scene = world({"table": table, "b": crate((1, 0.25, 0), friction=1)}, False,
                  tracks=[keyed("table", "rotation.y", [(0, 0), (72, 90)], "bezier")])
    assert_near(motion(tweenray, scene, "b", [3.5]), [[0, 0.25, -1]], 0.01)


def test_a_skinned_mesh_lifts_a_crate(tweenray):
    objects = {"rig": {"armature": {"bones": {"lift": {"tail": [0, 1, 0], "radius": 9}}}},
               "deck": {"mesh": {"shape": "plane", "size": 2, "segments": 4}, "skin": "rig"}, "b": crate((0, 0.25, 0))}
    scene = world(objects, False,
                  tracks=[keyed("rig/lift", "translation", [(0, [0, 0, 0]), (48, [0.5, 1, 0])], "bezier")])
    assert_near(motion(tweenray, scene, "b", [1, 3]), [[0.25, 0.75, 0], [0.5, 1.25, 0]], 0.01)


def test_an_obstacle_that_jumps_sweeps_nothing_away(tweenray):
    scene = world({"wall": {"mesh": {"shape": "box", "size": 1}}, "b": crate((0, 0.25, 0))},
                  tracks=[keyed("wall", "translation.x", [(0, -2), (5, 2)], "step")])
    assert_near(motion(tweenray, scene, "b", [1]), [[0, 0.25, 0]], 1e-3)


def test_a_body_leaves_its_keys_at_their_speed_and_carries_its_children(tweenray):
    objects = {"b": crate((0, 0, 0), start=24), "child": {"parent": "b", "translation": [1, 0, 0]},
               "watcher": {"constraints": [{"type": "copy_location", "target": "child"}]}}
    tracks = [keyed("b", "translation.x", [(0, 0), (24, 3)]), keyed("b", "rotation.y", [(0, 0), (24, 90)])]
    assert_near(motion(tweenray, world(objects, False, tracks=tracks), "watcher", [1, 2]),
                [[3, 0, -1], [5, -GRAVITY / 2, 0]], 0.005)


def test_wind_brings_a_body_to_its_speed(tweenray):
    scene = world({"wind": {"force": {"type": "wind", "velocity": [3, 0, 0], "strength": 2}},
                   "b": ball((0, 0, 0), gravity_scale=0)}, False)
    assert_near(motion(tweenray, scene, "b", [2]), [[6 - 1.5 * (1 - math.exp(-4)), 0, 0]], 1e-3)


def test_particles_spawn_where_and_when_a_body_lands(tweenray):
    dust = {"emitter": {"spawn": {"from": "b", "count": 5, "impacts": 2}, "radius": 0.01, "gravity_scale": 0,
                        "velocity": [0, 0, 0]},
            "collide": False}
    scene = world({"b": ball((1, 0.1 + GRAVITY / 2, 2), restitution=0.5), "dust": dust})
    early, first, last = (objects["dust"] for objects in states(tweenray, scene, [0.99, 1.01, 4], "--particles"))
    assert [cloud["particle_count"] for cloud in (early, first, last)] == [0, 5, 10]
    assert lengths(numpy.array([particle["position"] for particle in first["particles"]]) - [1, 0.01, 2]).max() < 1e-3
