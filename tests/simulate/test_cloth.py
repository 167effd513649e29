"""Cloth and ropes against statics, and against what they must never pass through."""
import math

import numpy
import pytest

from support.check import assert_near
from support.particles import GRAVITY, keyed, lengths
from support.physics import crate, motion, sheet, states, tilted, world

EDGE = {"min": [-9, -1, -0.51], "max": [9, 1, -0.49]}
UPRIGHT = {"rotation": [90, 0, 0]}
NO_AIR = {"drag": 0, "lift": 0}


def points(tweenray, scene, seconds, name="c"):
    return motion(tweenray, scene, name, seconds, "vertices")


@pytest.mark.parametrize("segments, substeps", [(6, 8), (6, 40), (12, 15)])
def test_it_stretches_under_its_weight_alike_for_any_mesh_and_steps(tweenray, segments, substeps):
    cloth = sheet((0, 0, 0), segments, pins=EDGE, density=1, stretch=50, shear=0, bend=0, damping=10)
    scene = world({"c": {**cloth, **UPRIGHT}}, False, physics={"cloth_substeps": substeps})
    assert_near(-0.5 - points(tweenray, scene, [6])[0, :, 1].min(), GRAVITY / (2 * 50), 0.003)


@pytest.mark.parametrize("substeps", [5, 15, 60])
def test_stiff_cloth_stretches_by_its_own_stiffness_at_any_substeps(tweenray, substeps):
    """One substep of 15 could carry only 55 N/m here if springs were moved one by one."""
    strip = {"mesh": {"shape": "plane", "size": [0.06, 1], "segments": [3, 50]}, **UPRIGHT,
             "cloth": {"pins": EDGE, "stretch": 2000, "damping": 10, "self_collide": False, **NO_AIR}}
    scene = world({"c": strip}, False, physics={"cloth_substeps": substeps})
    stretch = -0.5 - points(tweenray, scene, [1])[0, :, 1].min()
    assert_near(stretch / (0.15 * GRAVITY / (2 * 2000)), 1, 0.05)


@pytest.mark.parametrize("substeps", [3, 15, 45])
def test_a_strip_bends_as_a_cantilever(tweenray, substeps):
    """Its clamp holds a whole cell, so the free length counts from the middle of that."""
    strip = {"mesh": {"shape": "plane", "size": [0.2, 1], "segments": [2, 10]},
             "cloth": {"pins": {"min": [-1, -1, -1], "max": [1, 1, -0.39]}, "density": 1, "bend": 10, "damping": 10}}
    tip = points(tweenray, world({"c": strip}, False, physics={"cloth_substeps": substeps}), [5])[0, :, 1].min()
    assert_near(-tip / (GRAVITY * 0.95**4 / (8 * 10)), 1, 0.2)


def test_a_flat_sheet_falls_at_its_terminal_speed(tweenray):
    early, late = points(tweenray, world({"c": sheet((0, 0, 0), 4, density=0.3, drag=1, lift=1)}, False),
                         [2, 3])[..., 1]
    assert_near(early - late, numpy.full(25, math.sqrt(2 * 0.3 * GRAVITY / 1.2)), 0.06)


@pytest.mark.parametrize("friction", [0.2, 0.7])
def test_it_slides_or_stays_by_coulombs_law(tweenray, friction):
    scene = world({"c": sheet((0, 0.005, 0), 4, friction=friction, **NO_AIR)}, gravity=tilted(25))
    assert_near(points(tweenray, scene, [1])[0].mean(0),
                [max(tilted(25)[0] + friction * tilted(25)[1], 0) / 2, 0.005, 0], 0.01)


def test_pins_follow_keys_skins_and_other_objects_between_frames(tweenray):
    objects = {"rig": {"armature": {"bones": {"arm": {"tail": [0, 1, 0], "radius": 9}}}}, "hook": {},
               "c": {**sheet((0, 0, 0), 4, pins=[0, {"vertices": [4], "to": "hook"}]), "skin": "rig"}}
    tracks = [keyed("rig/arm", "translation.y", [(0, 0), (24, 0.3)]),
              keyed("hook", "translation.x", [(0, 0), (24, -0.2)])]
    start, later = points(tweenray, world(objects, False, tracks=tracks), [0, 0.51])
    assert_near((later - start)[[0, 4]], [[0, 0.153, 0], [-0.102, 0, 0]])


def test_it_follows_its_keys_until_its_start(tweenray):
    scene = world({"c": sheet((0, 0, 0), 2, start=24, **NO_AIR)}, False,
                  tracks=[keyed("c", "translation.x", [(0, 0), (24, 2)])])
    assert_near(points(tweenray, scene, [1, 2]).mean(1), [[2, 0, 0], [4, -GRAVITY / 2, 0]], 0.01)


@pytest.mark.parametrize("mesh", [{"shape": "sphere", "radius": 0.25},
                                  {"shape": "sphere", "radius": 0.25, "subdivisions": 1}],
                         ids=["shape", "triangles"])
def test_a_moving_ball_lifts_it_and_never_enters(tweenray, mesh):
    seconds = numpy.arange(0, 1, 0.1)
    scene = world({"ball": {"mesh": mesh}, "c": sheet((0, 0.3, 0), 16)}, False,
                  tracks=[keyed("ball", "translation.y", [(0, 0), (24, 3)])])
    offsets = points(tweenray, scene, seconds) - numpy.outer(seconds, [0, 3, 0])[:, None]
    assert lengths(offsets).min() > 0.248 and offsets[-1, :, 1].max() > 0.24


def test_a_thin_rod_between_its_points_holds_it(tweenray):
    rod = {"mesh": {"shape": "cylinder", "radius": 0.005, "height": 2}, **UPRIGHT}
    heights = points(tweenray, world({"rod": rod, "c": sheet((0, 0.1, 0), 9)}, False), [2])[0, :, 1]
    assert -0.1 < heights.max() < 0.05 and heights.min() < -0.4


def test_it_lands_on_a_body_where_that_has_fallen(tweenray):
    scene = world({"b": crate((0, 1, 0)), "c": sheet((0, 2, 0), 16, friction=1)})
    assert_near(points(tweenray, scene, [3])[0, :, 1].max(), 0.51, 0.02)


@pytest.mark.parametrize("collides", [True, False])
def test_one_cloth_rests_on_another(tweenray, collides):
    hammock = sheet((0, 0, 0), pins=[EDGE, {"min": [-9, -1, 0.49], "max": [9, 1, 0.51]}])
    scene = world({"hammock": hammock, "c": sheet((0.01, 0.3, 0.02), 7, 0.5, self_collide=collides)}, False)
    assert (points(tweenray, scene, [1.5])[0, :, 1].min() > -0.1) == collides


def test_a_falling_curtain_piles_up_on_itself(tweenray):
    curtain = {**sheet((0, 0.6, 0), 20, bend=1e-5), "rotation": [85, 0, 0]}
    heap = points(tweenray, world({"c": curtain}), [2.5])[0]
    distances = lengths(heap[:, None] - heap) + numpy.eye(len(heap))
    assert distances.min() > 0.01 and 0.004 < heap[:, 1].min() and 0.02 < heap[:, 1].max() < 0.3


def test_a_flag_points_down_the_wind(tweenray):
    wind = {"force": {"type": "wind", "velocity": [0, 0, -10]}}
    flag = {**sheet((0.5, 0, 0), pins={"min": [-1, -1, -1], "max": [-0.49, 1, 1]}), **UPRIGHT}
    start, *late = points(tweenray, world({"wind": wind, "c": flag}, False), [0, *numpy.arange(2, 3, 0.1)])
    fly = numpy.array(late)[:, start[:, 0] > 0.99]
    assert -1.01 < fly[..., 2].mean() < -0.8 and abs(fly[..., 0].mean()) < 0.15 and fly[..., 0].std(0).mean() > 0.01


def test_it_is_subdivided_after_it_is_simulated(tweenray):
    coarse = sheet((0, 1, 0), 6, pins=[0, 6])
    fine = {**coarse, "mesh": {**coarse["mesh"], "subdivisions": 1}}
    cage, smooth = (points(tweenray, world({"c": cloth}), [1])[0] for cloth in (coarse, fine))
    assert len(smooth) == 13**2 and lengths(smooth[:, None] - cage).min(0).max() < 0.07


def test_a_rope_hangs_as_a_catenary(tweenray):
    """Laid as a V of 2 sinh(1) metres between posts 2 m apart, it must end as cosh(x)."""
    rope = {"rope": {"points": [[-1, 0, 0], [0, -math.sqrt(math.sinh(1)**2 - 1), 0], [1, 0, 0]], "segments": 40},
            "cloth": {"pins": [0, -1], "bend": 0, "damping": 5}}
    line = points(tweenray, world({"c": rope}, False), [6])[0].reshape(41, -1, 3).mean(1)
    assert_near(line[:, 1], numpy.cosh(line[:, 0]) - math.cosh(1), 0.01)


def test_a_rope_lies_on_the_floor_at_its_radius(tweenray):
    objects, = states(tweenray, world({"c": {"rope": {"points": [[0, 0.2, 0], [1, 0.3, 0]], "radius": 0.02}}}), [2],
                      "--vertices")
    heights = numpy.array(objects["c"]["vertices"])[:, 1]
    assert_near([heights.min(), heights.max()], [0, 0.04], 0.002)
