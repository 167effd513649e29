"""Takes whose rest pose is no natural one, locked feet, and walks that follow a path."""
import numpy
import pytest

from support.check import assert_near
from support.gltf import Gltf
from support.motion import Shot, linear, refusal
from support.program import ROOT
from support.walks import STRIDE, walk

CAPTURE = "/usr/share/assimp/models/BVH/01_01.bvh"
PIP = [str(ROOT / "scenes/parts/pip.json")]


def pip(tweenray, frames, keys=None, more=None, **clip):
    return Shot(tweenray, frames, {"pip": {"clips": [clip], **(keys or {})}, **(more or {})}, include=PIP)


def test_a_take_whose_bones_lie_along_x_plays_as_it_would_from_a_t_pose(tweenray):
    natural, inferred, trusted = (
        pip(tweenray, [2, 9, 17], file=walk(tweenray, is_natural=is_natural), **keys)
        for is_natural, keys in ((True, {}), (False, {}), (False, {"rest_pose": "file"})))
    for bone in ("hips", "head", "upper_arm.L", "forearm.R", "hand.L", "thigh.R", "shin.L", "foot.L", "foot.R"):
        assert_near(inferred.axes(f"pip/{bone}"), natural.axes(f"pip/{bone}"), 0.01)
        assert_near(inferred.position(f"pip/{bone}"), natural.position(f"pip/{bone}"), 0.005)
    assert abs(trusted.axes("pip/foot.L") - natural.axes("pip/foot.L")).max() > 0.5


def test_a_twist_that_cannot_be_known_gets_a_warning(tweenray):
    def said(objects):
        return tweenray.run("validate", {"include": PIP, "objects": objects}).stderr
    odd, natural = walk(tweenray, "odd.bvh", is_natural=False, arm_bend=0), walk(tweenray)
    assert "an elbow hardly bends" in said({"pip": {"clips": [{"file": odd}]}})
    assert "not a natural one" in said({"it": {"asset": odd, "clips": [{"file": natural}]}})
    assert not said({"it": {"asset": odd, "clips": [{"file": odd}]}})


def slides(points, is_planted):
    """How far a point gets from where it landed, for each stretch of frames in which it is planted."""
    edges = numpy.flatnonzero(numpy.diff([0, *is_planted, 0])).reshape(-1, 2)
    return [numpy.linalg.norm(points[first:end] - points[first], axis=1).max() for first, end in edges]


def test_locked_feet_neither_slide_nor_sink(tweenray):
    frames = numpy.arange(1, 120, 1.3).round(1)
    worst = {}
    for is_locked in (False, True):
        shot = pip(tweenray, frames, more={"take": {"asset": CAPTURE}}, file=CAPTURE, lock_feet=is_locked)
        found, depths = [], []
        for side in ("Left", "Right"):
            foot = f"pip/foot.{side[0]}"
            for joint, points, floor in (("Foot", shot.position(foot), 0.11), ("ToeBase", shot.tail(foot), 0)):
                recorded = shot.position(f"take/{side}{joint}") * 0.056
                is_slow = numpy.linalg.norm(numpy.gradient(recorded, frames / 24, axis=0), axis=1) < 0.1
                found += slides(points, is_slow & (recorded[:, 1] < numpy.percentile(recorded[:, 1], 10) + 0.015))
                depths.append(floor - points[:, 1].min())
        assert len(found) > 8
        worst[is_locked] = max(found), max(depths)
    assert min(worst[False]) > 0.02 and max(worst[True]) < 0.005


def test_locking_bends_the_legs_alike_in_place_and_on_the_move(tweenray):
    moving, held = (pip(tweenray, [5, 40, 70], file=CAPTURE, lock_feet=True, root_motion=mode)
                    for mode in ("keep", "in_place"))
    assert_near(*(shot.position("pip/foot.L") - shot.position("pip/hips") for shot in (moving, held)), 1e-4)


ROAD = {"points": [[0, 0, 0], [12, 0, 16]], "forward": "z"}


@pytest.mark.parametrize("travel, heading", [(0, 0), (STRIDE, 20)], ids=["in_place", "travelling"])
def test_a_walk_that_follows_a_path_does_not_skate(tweenray, travel, heading):
    walker = {"asset": walk(tweenray, travel=travel, heading=heading), "parent": "cart", "scale": 2,
              "clips": [{"follow_path": True}]}
    shot = Shot(tweenray, range(1, 60), {"cart": {"path": ROAD}, "it": walker},
                tracks=[linear("cart", "path.progress", [[1, 0], [20, 0.05], [60, 0.4]])])
    rounds = numpy.linalg.norm(shot.position("cart"), axis=1) / (2 * STRIDE)
    found = slides(shot.position("it/LeftFoot"), rounds % 1 < 0.5)
    assert len(found) == 4 and max(found) < 0.01
    assert_near(shot.position("it/Hips")[:, ::2], shot.position("cart")[:, ::2], 1e-3)


def test_a_retargeted_walk_keeps_its_locked_feet_on_a_path(tweenray):
    shot = pip(tweenray, range(1, 60), {"path": {**ROAD, "speed": 0.9}}, file=walk(tweenray, travel=STRIDE),
               lock_feet=True, follow_path=True)
    phase = numpy.linalg.norm(shot.position("pip"), axis=1) / (STRIDE * 0.55 / 0.9) % 1
    found = slides(shot.position("pip/foot.L"), (phase > 0.05) & (phase < 0.45))
    assert len(found) == 3 and max(found) < 0.005


def test_a_written_action_plays_by_its_stride_and_stops_with_an_open_path(tweenray):
    roll = {"tracks": [{"property": "translation.y", "keys": [[0, 0], [10, 1]], "interpolation": "linear"}]}
    ball = {"path": {**ROAD, "speed": 24, "start": 0}, "clips": [{"name": "roll", "follow_path": True, "stride": 8}]}
    shot = Shot(tweenray, [2, 11, 20, 50], {"ball": ball}, actions={"roll": roll})
    assert_near(shot.position("ball")[:, 1], [2 / 8, 3 / 8, 4 / 8, 4 / 8])


def test_a_written_action_that_travels_leaves_that_to_the_path(tweenray):
    hop = {"tracks": [{"property": "translation", "interpolation": "linear",
                       "keys": [[0, [0, 0, 0]], [5, [0, 1, 2]], [10, [0, 0, 4]]]}]}
    frog = {"path": {**ROAD, "speed": 24, "start": 0}, "clips": [{"name": "hop", "follow_path": True}]}
    shot = Shot(tweenray, [1, 6, 11], {"frog": frog}, actions={"hop": hop})
    assert_near(shot.position("frog"), [[0.6, 0.5, 0.8], [3.6, 1, 4.8], [6.6, 0.5, 8.8]], 1e-4)


def test_what_cannot_follow_a_path_is_told(tweenray):
    clips = {"clips": [{"follow_path": True}]}
    walker = {"asset": walk(tweenray), **clips}
    assert 'has a "path"' in refusal(tweenray, {"it": walker})
    backwards = {"objects": {"it": {**walker, "path": ROAD["points"]}}}
    assert '"forward": "z"' in tweenray.run("validate", backwards).stderr
    gltf = Gltf()
    gltf.animate((gltf.mesh_node(), "scale"), [0, 1], [[1, 1, 1], [2, 2, 2]])
    swelling = {"asset": str(tweenray.write("a.glb", gltf.glb())), "path": ROAD, **clips}
    assert 'give the clip a "stride"' in refusal(tweenray, {"it": swelling})
