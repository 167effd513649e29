"""Liquids against the formulas of fluids, and their surface against their volume."""
import json
import math

import numpy
import pytest

from support.check import assert_near
from support.exr import render_exr
from support.particles import GRAVITY, keyed
from support.physics import ball, period, states, world
from support.program import to_linear

SPACING = 0.02
VIEW = {"camera": {"camera": {"type": "orthographic", "size": 0.4}, "translation": [0, 0, 2]}}
GLOW = {"glow": {"base_color": 0, "specular": 0, "emission": 1}}


def tank(size):
    return {"mesh": {"shape": "box", "size": size}, "translation": [0, size[1] / 2, 0]}


def block(size, at=None, liquid=True, **values):
    """A box that is full at frame 0, and by default stands on the floor."""
    return {"translation": at or [0, size[1] / 2, 0], "emitter": {
        "liquid": liquid, "shape": "box", "size": size, "radius": SPACING / 2, "end": 0,
        "count": round(math.prod(size) / SPACING**3), **values}}


def drops(tweenray, scene, seconds, name="water", key="position"):
    return [numpy.array([drop[key] for drop in objects[name]["particles"]])
            for objects in states(tweenray, scene, seconds, "--particles")]


def test_a_deep_column_keeps_its_volume_and_rests(tweenray):
    scene = world({"tank": tank([0.12, 2, 0.12]), "water": block([0.12, 0.8, 0.12])}, False)
    assert_near(2 * drops(tweenray, scene, [0.5])[0][:, 1].mean() / 0.8, 1, 0.06)
    assert numpy.abs(drops(tweenray, scene, [0.5], key="velocity")[0]).mean() < 0.02


def test_it_falls_freely_and_does_not_stick_to_a_ceiling(tweenray):
    scene = world({"tank": tank([0.4, 1, 0.4]), "water": block([0.12] * 3, [0, 0.94, 0], {"cohesion": 0})}, False)
    assert_near(0.94 - drops(tweenray, scene, [0.25])[0][:, 1].mean(), GRAVITY / 2 * 0.25**2, 0.03)


def test_it_sloshes_at_the_period_of_a_standing_wave(tweenray):
    scene = world({"tank": tank([0.4, 1, 0.08]), "water": block([0.4, 0.14, 0.08], velocity=[0.3, 0, 0])}, False)
    seconds = numpy.arange(2, 44) / 24
    middles = numpy.array([places[:, 0].mean() for places in drops(tweenray, scene, seconds)])
    number = math.pi / 0.4
    expected = 2 * math.pi / math.sqrt(GRAVITY * number * math.tanh(number * 0.14))
    assert_near(period(middles, seconds) / expected, 1, 0.08)


def test_a_thick_liquid_sinks_between_plates_as_poiseuille_found(tweenray):
    plates = {f"plate{side}": {"mesh": {"shape": "plane", "size": 4}, "rotation": [0, 0, 90],
                               "translation": [0.06 * side, 0, 0]} for side in (-1, 1)}
    scene = world({**plates, "water": block([0.12, 0.32, 0.32], liquid={"viscosity": 0.05})}, False)
    speed = -drops(tweenray, scene, [0.25], key="velocity")[0][:, 1].mean()
    assert_near(speed / (GRAVITY * 0.12**2 / (12 * 0.05)), 1, 0.2)


def test_cohesion_rounds_a_bar(tweenray):
    def length(cohesion):
        scene = world({"water": block([0.16, 0.08, 0.08], [0, 0, 0], {"cohesion": cohesion})}, False, gravity=[0, 0, 0])
        return drops(tweenray, scene, [1])[0][:, 0].std() * math.sqrt(12)
    assert_near(length(0), 0.16, 0.005)
    assert length(2) < 0.135


def test_a_thin_wall_holds_it_back_and_a_moving_one_raises_it(tweenray):
    gate = {"mesh": {"shape": "plane", "size": 3}, "rotation": [0, 0, 90]}
    scene = world({"tank": tank([0.48, 1, 0.12]), "gate": gate, "water": block([0.24, 0.1, 0.12], [0.12, 0.05, 0])},
                  False, tracks=[keyed("gate", "translation.x", [(0, 0), (12, 0.12)])])
    places = drops(tweenray, scene, [1.25])[0]
    assert places[:, 0].min() > 0.12 and (numpy.abs(places[:, [0, 2]]) < [0.24, 0.06]).all()
    assert_near(2 * places[:, 1].mean(), 0.2, 0.02)


def test_a_body_that_sinks_displaces_its_volume(tweenray):
    scene = world({"tank": tank([0.2, 1, 0.2]), "water": block([0.2, 0.16, 0.2]),
                   "ball": ball((0, 0.3, 0), 0.07, drag=15)}, False)
    places = drops(tweenray, scene, [1.25])[0]
    volume = 4 / 3 * math.pi * 0.07**3
    level = 0.16 + volume / 0.04
    assert (numpy.linalg.norm(places - [0, 0.07, 0], axis=1) < 0.07).sum() <= 2, "more than were crushed under it"
    assert_near(places[:, 1].mean() / ((0.04 * level**2 / 2 - volume * 0.07) / (0.04 * 0.16)), 1, 0.08)


def test_two_emitters_fill_one_tank_and_a_drain_empties_it(tweenray):
    objects = {"tank": tank([0.12, 1, 0.12]), "water": block([0.12, 0.1, 0.12]),
               "oil": block([0.12, 0.1, 0.12], [0, 0.16, 0])}
    assert_near(drops(tweenray, world(objects, False), [0.5], "oil")[0][:, 1].mean(), 0.15, 0.015)
    objects["tank"]["collider"] = {"on_hit": "die"}
    assert len(drops(tweenray, world(objects, False), [0.75], "oil")[0]) == 0


def test_particles_that_are_born_in_a_heap_part_gently(tweenray):
    heap = {"emitter": {"liquid": True, "count": 500, "end": 0, "radius": 0.01, "shape": "sphere", "size": 0.04}}
    scene = world({"water": heap}, False, gravity=[0, 0, 0])
    reach = numpy.linalg.norm(drops(tweenray, scene, [0.5])[0], axis=1)
    assert_near(4 / 3 * reach.mean() / (500 * SPACING**3 * 3 / (4 * math.pi))**(1 / 3), 1, 0.2)


def test_a_pools_surface_is_flat_at_its_level_and_meets_the_walls(tweenray):
    scene = world({"tank": tank([0.2, 1, 0.2]), "water": block([0.2, 0.2, 0.2])}, False)
    vertices = numpy.array(states(tweenray, scene, [0.25], "--vertices")[0]["water"]["vertices"])
    assert (numpy.abs(vertices - [0, 0.5, 0]) < [0.1, 0.5, 0.1]).all()
    top = vertices[(vertices[:, 1] > 0.1) & (numpy.abs(vertices[:, [0, 2]]).max(axis=1) < 0.08), 1]
    assert_near(top.mean(), 0.2, 0.015)
    assert top.std() < 0.002
    assert_near(numpy.abs(vertices[:, 0]).max(), 0.1, 0.002)


def test_the_surface_reaches_into_a_solid_but_not_through_a_sheet(tweenray):
    def lowest(mesh):
        scene = world({"base": {"mesh": mesh, "translation": [0, -0.5 * (mesh["shape"] == "box"), 0]},
                       "water": block([0.1] * 3)}, False)
        return numpy.array(states(tweenray, scene, [0.05], "--vertices")[0]["water"]["vertices"])[:, 1].min()
    assert_near(lowest({"shape": "box", "size": 1}), -0.3 * SPACING / 2, 1e-4)
    assert 0 < lowest({"shape": "plane"}) < 0.1 * SPACING


def test_the_way_to_a_frame_changes_no_bit(tweenray):
    tap = {"translation": [0, 0.2, 0], "emitter": {"liquid": {"viscosity": 0.001}, "rate": 1500, "radius": 0.01,
                                                   "lifetime": 9, "velocity": [0, -1, 0]}}
    scene = world({"cup": {"mesh": {"shape": "torus", "radius": 0.06, "tube_radius": 0.03}}, "water": tap,
                   "spray": {"emitter": {"spawn": {"from": "water", "on": "impact", "count": 1}, "lifetime": 2}}},
                  tracks=[keyed("cup", "rotation.x", [(0, 0), (48, 200)])])

    def last(frames, *flags):
        return tweenray.run("eval", scene, "-f", frames, "--particles", "--vertices", *flags).stdout.splitlines()[-1]
    expected = last("11.3", "-t", 1, "--isa", "sse2")
    assert len(json.loads(expected)["objects"]["spray"]["particles"]) > 0
    assert last("1.05,1.1,12,11.3", "-t", 3, "--checkpoints", "saved") == expected
    assert len(list((tweenray.folder / "saved").glob("10-*"))) == 1
    assert last("11.3", "--checkpoints", "saved") == expected


def cover(tweenray, scene):
    """Of each pixel, by glowing liquid."""
    scene = {**scene, "materials": GLOW, "world": {"color": 0}, "objects": {**scene["objects"], **VIEW}}
    scene["objects"]["water"]["material"] = "glow"
    scene["render"] = {"width": 40, "height": 40, "samples": 16, "filter": "box", **scene.get("render", {})}
    return to_linear(tweenray.picture(scene, frame=1))[..., 0]


def test_a_lone_drop_is_drawn_with_its_own_volume(tweenray):
    scene = world({"water": block([0.08] * 3, [0, 0, 0], count=1, radius=0.08)}, False, gravity=[0, 0, 0])
    radius = math.sqrt(cover(tweenray, scene).mean() * 0.4**2 / math.pi)
    assert_near(radius / (0.16 * (3 / (4 * math.pi))**(1 / 3)), 1, 0.12)


@pytest.mark.parametrize("position, middle", [("center", 0), ("start", 0.05)])
def test_the_surface_blurs_along_its_path(tweenray, position, middle):
    water = block([0.1] * 3, [-0.1, 0, 0], {"cohesion": 0}, velocity=[2.4, 0, 0])

    def moments(shutter):
        scene = world({"water": water}, False, gravity=[0, 0, 0],
                      render={"shutter": shutter, "shutter_position": position})
        weights, xs = cover(tweenray, scene).sum(axis=0), (numpy.arange(40) - 19.5) / 100
        mean = numpy.average(xs, weights=weights)
        return mean, numpy.average((xs - mean)**2, weights=weights)
    sharp, blurred = moments(0), moments(1)
    assert_near(blurred[0] - sharp[0], middle, 0.004)
    assert_near((blurred[1] - sharp[1]) / (0.1**2 / 12), 1, 0.15)


def test_the_motion_pass_has_the_liquids_velocity(tweenray):
    scene = world({"water": block([0.1] * 3, [-0.1, 0, 0], {"cohesion": 0}, velocity=[2.4, 0, 0]), **VIEW}, False,
                  gravity=[0, 0, 0], render={"width": 40, "height": 40, "samples": 1, "passes": {"motion": True}})
    assert_near(render_exr(tweenray, scene, frame=1).layer("motion", "XY")[20, 20], [10, 0], 0.1)


def test_golden_images_name_the_value_that_changed(tweenray):
    water = {**block([0.1] * 3, liquid={"viscosity": 0.5}), "material": "glow"}
    scene = world({"water": water, **VIEW}, materials=GLOW, world={"color": 0}, golden={"frames": [4], "width": 32})
    tweenray.write("shots/blob.json", scene)
    tweenray.run("golden", "shots", "--update")
    scene["objects"]["water"]["emitter"]["liquid"]["viscosity"] = 0.001
    tweenray.write("shots/blob.json", scene)
    assert "liquid.viscosity" in tweenray.run("golden", "shots", expect=1).stdout
