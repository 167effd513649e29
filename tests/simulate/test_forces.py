"""Free flight against the closed forms of mechanics."""
import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, NO_GRAVITY, after, history, keyed, lengths, shot, swarm_of


def field(force, **more):
    return {"field": {"force": force, **more}}


@pytest.mark.parametrize("steps", [1, 7])
def test_a_parabola_is_exact_at_any_time_and_step(tweenray, steps):
    swarm = after(tweenray, shot({"velocity": [1, 30, 0], "steps_per_frame": steps, "start": 0.3, "end": 0.3}), 5.01)
    time = 5.01 - 0.3 / 24
    assert_near(swarm.positions, [time, 30 * time - GRAVITY * time**2 / 2, 0], 2e-5)
    assert_near(swarm.velocities, [1, 30 - GRAVITY * time, 0], 1e-5)


def test_forward_euler_moves_first_and_accelerates_after(tweenray):
    position, velocity = 0, 3
    for _ in range(24):
        position, velocity = position + velocity / 24, velocity - (GRAVITY + 2 * velocity) / 24
    emitter = {"velocity": [0, 3, 0], "drag": 2, "integrator": "euler", "steps_per_frame": 1}
    swarm = after(tweenray, shot(emitter), 1)
    assert_near([swarm.positions[0, 1], swarm.velocities[0, 1]], [position, velocity])


@pytest.mark.parametrize("drag", [2, 1e5])
def test_any_drag_leads_to_the_terminal_velocity(tweenray, drag):
    swarm = after(tweenray, shot({"drag": drag}), 1)
    reached = 1 - numpy.exp(-drag)
    assert_near(swarm.velocities, [0, -GRAVITY / drag * reached, 0], 1e-6)
    assert_near(swarm.positions, [0, -GRAVITY / drag * (1 - reached / drag), 0], 1e-4)


def test_wind_carries_particles_along_its_own_axes(tweenray):
    wind = field({"type": "wind", "velocity": [5, 0, 0], "strength": 2}, rotation=[0, 90, 0], scale=4)
    swarm = after(tweenray, shot({"gravity_scale": 0}, others=wind), 1)
    assert_near(swarm.velocities, [0, 0, -5 * (1 - numpy.exp(-2))])


def test_a_drag_field_slows_particles(tweenray):
    scene = shot({"velocity": [1, 0, 0]}, others=field({"type": "drag", "strength": 3}), **NO_GRAVITY)
    assert_near(after(tweenray, scene, 1).velocities, [numpy.exp(-3), 0, 0])


def test_an_inverse_square_attractor_keeps_a_circular_orbit(tweenray):
    sun = field({"type": "attractor", "strength": 8, "radius": 1, "falloff": 2})
    swarm = after(tweenray, shot({"velocity": [0, 0, 2]}, at=(2, 0, 0), others=sun, **NO_GRAVITY), 20)
    assert_near(swarm.positions, [2 * numpy.cos(20), 0, 2 * numpy.sin(20)], 2e-3)


def test_a_vortex_turns_anticlockwise_and_fades_with_range(tweenray):
    vortex = field({"type": "vortex", "strength": 0.04, "pull": 0.02, "range": 4})
    swarm = after(tweenray, shot({}, at=(2, 0, 0), others=vortex, **NO_GRAVITY), 0.5)
    assert_near(swarm.velocities, numpy.array([-0.02, 0, -0.04]) * (1 - 0.5**2) ** 2 * 0.5, 2e-5)


def test_keyed_forces_are_integrated(tweenray):
    tracks = [keyed("field", "force.strength", [(0, 0), (24, 6)]),
              {"property": "gravity.x", "interpolation": "step", "keys": [[0, 0], [12, 4]]}]
    swarm = after(tweenray, shot({}, others=field({"type": "gravity"}), tracks=tracks, **NO_GRAVITY), 1)
    assert_near([swarm.velocities, swarm.positions], [[[2, -3, 0]], [[0.5, -1, 0]]])


def test_a_force_that_is_hidden_or_meant_for_another_emitter_does_nothing(tweenray):
    others = {**field({"type": "gravity", "emitter": "other"}), "other": {"emitter": {"count": 1}},
              "off": {"force": {"type": "gravity"}, "visible": False}}
    objects = history(tweenray, shot({}, others=others, **NO_GRAVITY), [24])[0]
    assert_near([swarm_of(objects, name).velocities[0, 1] for name in ("jet", "other")], [0, -1])


def test_turbulence_stirs_by_its_strength_and_in_no_direction(tweenray):
    eddies = field({"type": "turbulence", "strength": 3})
    swarm = after(tweenray, shot({"count": 2000, "shape": "box", "size": 50}, others=eddies, **NO_GRAVITY), 1 / 24)
    assert_near(numpy.sqrt((lengths(swarm.velocities * 24) ** 2).mean()), 3, 0.3)
    assert_near(swarm.velocities.mean(axis=0) * 24, 0, 0.15)
