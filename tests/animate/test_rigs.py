"""Rigging on imported files, and the planted feet of the example scenes."""
import json

import numpy
import pytest
from numpy.testing import assert_allclose

from support.program import ROOT

HALF = 0.5 ** 0.5
SKINNED_MODEL = "/usr/share/assimp/models/glTF2/simple_skin/simple_skin.gltf"

# The shoulder is turned a quarter about Z at rest, so the arm lies along +Y.
ARM = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [
    {"name": "shoulder", "rotation": [0, 0, HALF, HALF], "children": [1]},
    {"name": "elbow", "translation": [2, 0, 0]}]}
TETRAHEDRON = "v 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n"


def hinge(low, high):
    return {"x": [0, 0], "y": [0, 0], "z": [low, high]}


def all_vertices(objects):
    return numpy.array([vertex for node in objects.values() for vertex in node.get("vertices", [])])


def test_an_assets_joints_reach_a_target(tweenray):
    tweenray.write("arm.gltf", ARM)
    objects = tweenray.evaluate({"objects": {
        "arm": {"asset": "arm.gltf", "scale": 2, "ik": [{"bone": "elbow", "chain": 2, "target": [4, 0, 0]}]},
        "arm/elbow": {"tail": [1, 0, 0], "limits": hinge(0, 150)}}}, 1)
    assert_allclose(objects["arm/elbow"]["tail"], [4, 0, 0], atol=1e-4)
    assert_allclose(objects["arm/elbow"]["position"], [3.5, -(16 - 3.5 ** 2) ** 0.5, 0], atol=1e-4)


def test_an_assets_limits_count_from_its_rest_pose(tweenray):
    tweenray.write("arm.gltf", ARM)
    objects = tweenray.evaluate({"objects": {
        "arm": {"asset": "arm.gltf", "ik": [{"bone": "shoulder", "target": [2, 0, 0]}]},
        "arm/shoulder": {"tail": [2, 0, 0], "limits": hinge(-30, 30)}}}, 1)
    assert_allclose(objects["arm/elbow"]["position"], [1, 3 ** 0.5, 0], atol=1e-4)
    assert objects["arm/shoulder"]["ik_error"] == pytest.approx(2, abs=1e-4)


def test_a_mesh_can_be_skinned_to_an_asset(tweenray):
    tweenray.write("arm.gltf", ARM)
    objects = tweenray.evaluate({
        "objects": {
            "arm": {"asset": "arm.gltf"},
            "cuff": {"mesh": {"vertices": [[0, 3, 0], [1, 2, 0], [0, 1, 0]], "faces": [[0, 1, 2]]},
                     "skin": {"armature": "arm", "weights": [{"elbow": 1}, {"elbow": 1}, {"shoulder": 1}]}}},
        "tracks": [{"object": "arm/elbow", "property": "rotation", "keys": [[1, [0, 0, 90]]]}]},
        1, "--vertices")
    assert_allclose(objects["cuff"]["vertices"], [[-1, 2, 0], [0, 3, 0], [0, 1, 0]], atol=1e-5)


def test_an_imported_mesh_is_subdivided_across_its_seams(tweenray):
    tweenray.write("solid.obj", TETRAHEDRON)
    vertices = all_vertices(tweenray.evaluate({"objects": {"it": {"asset": "solid.obj", "subdivisions": 1}}},
                                              1, "--vertices"))
    assert len(vertices) == 4 + 6 + 4
    assert_allclose(abs(vertices[:4]), 7 / 27, atol=1e-6)


def test_dual_quaternions_keep_the_width_of_an_assets_bend(tweenray):
    def middle_width(method):
        scene = {"objects": {"it": {"asset": SKINNED_MODEL, "skin": {"method": method}}}}
        vertices = all_vertices(tweenray.evaluate(scene, 24, "--vertices"))
        return numpy.linalg.norm(vertices[4] - vertices[5])
    assert middle_width("linear") == pytest.approx(HALF, abs=0.01)
    assert middle_width("dual_quaternion") == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("name, least_planted", [("walk", 60), ("demo", 110)])
def test_a_foot_on_the_floor_does_not_slide(tweenray, name, least_planted):
    result = tweenray.run("eval", ROOT / f"scenes/{name}.json", "--set", "objects.beads=null")
    frames = [json.loads(line)["objects"] for line in result.stdout.splitlines()]
    planted = 0
    for foot in ("pip/foot.L", "pip/foot.R"):
        toes = numpy.array([frame[foot]["tail"] for frame in frames])
        is_down = (toes[:-1, 1] < 1e-4) & (toes[1:, 1] < 1e-4)
        assert abs(numpy.diff(toes, axis=0)[is_down]).max() < 1e-4
        planted += is_down.sum()
    assert planted >= least_planted
