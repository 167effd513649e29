"""Particles that lie, slide, ride, or have no room."""
import numpy
import pytest

from support.check import assert_near
from support.particles import FLOOR, GRAVITY, NO_GRAVITY, after, history, keyed, lengths, shot, swarm_of

DULL = {"restitution": 0.3, "friction": 0.5}
LATE = [120, 120.3, 121.6, 140]


def swarms(tweenray, scene, frames):
    return [swarm_of(objects) for objects in history(tweenray, scene, frames)]


def assert_still(tweenray, scene):
    """Returns the positions."""
    seen = swarms(tweenray, scene, LATE)
    assert_near([swarm.positions for swarm in seen], seen[0].positions, 1e-9)
    assert_near([swarm.velocities for swarm in seen], 0, 1e-9)
    return seen[0].positions


@pytest.mark.parametrize("integrator", ["leapfrog", "euler"])
@pytest.mark.parametrize("scale", [0.01, 1, 10000])
def test_a_ball_lies_quite_still_on_the_floor(tweenray, integrator, scale):
    emitter = {**DULL, "radius": 0.1 * scale, "velocity": [scale, 0, 0], "integrator": integrator}
    scene = shot(emitter, (0, scale, 0), {"floor": {**FLOOR, "scale": scale}}, gravity=[0, -GRAVITY * scale, 0])
    assert_near(assert_still(tweenray, scene)[:, 1] / scale, 0.1, 1e-5)


@pytest.mark.parametrize("radius", [0, 0.1])
def test_balls_without_friction_settle_in_the_lowest_corner_of_a_box(tweenray, radius):
    emitter = {"count": 20, "velocity": [3, 0, 0], "spread": 180, "restitution": 0.5, "radius": radius}
    scene = shot(emitter, others={"box": {"mesh": {"shape": "box", "size": 2}}}, gravity=[-5, -7, -4])
    assert_near(assert_still(tweenray, scene), radius - 1)


def test_balls_settle_in_the_tip_of_a_funnel_of_many_faces(tweenray):
    funnel = {"mesh": {"shape": "cone", "radius": 1, "height": 4, "segments": 40}, "rotation": [180, 0, 0]}
    emitter = {"count": 10, "shape": "disc", "size": 0.5, "restitution": 0.3, "friction": 0.1}
    positions = assert_still(tweenray, shot(emitter, (0, 1, 0), {"funnel": funnel}))
    assert_near(positions, [0, -2 + 0.1 / numpy.sin(numpy.arctan(numpy.cos(numpy.pi / 40) / 4)), 0], 1e-3)


@pytest.mark.parametrize("friction", [0, 0.3, 0.6])
def test_a_ball_slides_down_a_slope_unless_friction_holds_it(tweenray, friction):
    down, up = numpy.array([-numpy.sqrt(3), -1, 0]) / 2, numpy.array([-1, numpy.sqrt(3), 0]) / 2
    scene = shot({"friction": friction}, 0.1 * up, {"slope": {**FLOOR, "rotation": [0, 0, 30]}})
    acceleration = GRAVITY * max(0.5 - friction * numpy.sqrt(3) / 2, 0)
    assert_near(after(tweenray, scene, 2).positions, 0.1 * up + 2 * acceleration * down, 1e-3)


def test_friction_stops_a_ball_after_its_braking_distance(tweenray):
    scene = shot({"velocity": [3, 0, 0], "friction": 0.4, "steps_per_frame": 1}, (0, 0.1, 0), {"floor": FLOOR})
    assert_near(assert_still(tweenray, scene), [3**2 / (2 * 0.4 * GRAVITY), 0.1, 0])


def test_a_ball_slides_off_a_table_and_falls(tweenray):
    scene = shot({"velocity": [4, 0, 0]}, (0, 0.1, 0), {"table": {"mesh": {"shape": "plane", "size": 2}}})
    assert_near(after(tweenray, scene, 0.75).positions, [3, 0.1 - GRAVITY / 8, 0], 0.06)


def test_a_ball_rides_a_lift_that_sways_turns_and_tilts(tweenray):
    swing = {"interpolation": "sine_in_out", "extrapolation": "mirror"}
    tracks = [keyed("lift", "translation", [(24, [0, 0, 0]), (48, [0.3, 1, 0])], **swing),
              keyed("lift", "rotation", [(24, [0, 0, 0]), (72, [10, 90, 0])], **swing)]
    scene = shot({"restitution": 0.5, "friction": 1}, (0.5, 1.3, 0), {"lift": FLOOR}, tracks=tracks)
    places = [numpy.linalg.solve(objects["lift"]["matrix"], [*swarm_of(objects).positions[0], 1])[:3]
              for objects in history(tweenray, scene, range(48, 200, 3))]
    assert_near(places, places[0], 1e-4)
    assert_near(places[0][1], 0.1)


def test_a_belt_drags_a_ball_up_to_its_own_speed(tweenray):
    scene = shot({"friction": 0.2}, (0, 0.1, 0), {"belt": FLOOR},
                 tracks=[keyed("belt", "translation.x", [(0, 0), (240, 30)])])
    speeds = [swarm.velocities[0, 0] for swarm in swarms(tweenray, scene, [24, 96])]
    assert_near(speeds, [0.2 * GRAVITY, 3], 1e-3)


def test_a_resting_ball_stays_on_the_floor_as_it_grows(tweenray):
    scene = shot({"lifetime": 48, "over_life": {"size": [1, 3]}}, (0, 0.1, 0), {"floor": FLOOR})
    assert_near(after(tweenray, scene, 1).positions, [0, 0.2, 0])


def test_an_elastic_ball_in_a_slot_of_its_own_width_slides_on(tweenray):
    slot = {"mesh": {"shape": "box", "size": [99, 0.2, 99]}}
    scene = shot({"count": 200, "velocity": [1, 50, 0]}, others={"slot": slot})
    assert_near(after(tweenray, scene, 2).positions, [2, 0, 0], 1e-3)


def test_balls_born_in_a_solid_too_small_for_them_come_to_rest_inside(tweenray):
    emitter = {"count": 10, "shape": "box", "size": 0.05, "velocity": [20, 0, 0], "spread": 180}
    scene = shot(emitter, others={"pebble": {"mesh": {"shape": "sphere", "radius": 0.06, "segments": 12}}})
    seen = swarms(tweenray, scene, [12, 24])
    assert lengths(seen[1].positions).max() < 0.06
    assert_near(seen[0].positions, seen[1].positions, 1e-3)


@pytest.mark.parametrize("tilt", [0, 3, 30])
def test_a_press_never_drives_a_ball_through_the_floor(tweenray, tilt):
    others = {"floor": {"mesh": {"shape": "plane", "size": 5000}},
              "press": {"mesh": {"shape": "plane", "size": 4}, "rotation": [0, 0, tilt]}}
    scene = shot({**DULL, "count": 50, "shape": "disc"}, (0, 0.1, 0), others,
                 tracks=[keyed("press", "translation.y", [(0, 1), (24, -1)])])
    swarm = after(tweenray, scene, 2)
    assert len(swarm.ids) == 50 and swarm.positions[:, 1].min() > 0 and lengths(swarm.velocities).max() < 130


def test_a_ball_is_held_in_a_spinning_drum_without_gravity(tweenray):
    scene = shot({"restitution": 0, "friction": 2}, (0.9, 0, 0.2), {"drum": {"mesh": {"shape": "box", "size": 2}}},
                 tracks=[keyed("drum", "rotation.y", [(0, 0), (24, 360)], extrapolation="linear")], **NO_GRAVITY)
    seen = swarms(tweenray, scene, [24, 120])
    assert_near(seen[0].positions, seen[1].positions, 3e-3)
    assert_near(lengths(seen[1].velocities), 2 * numpy.pi * lengths(seen[1].positions), 0.05)
