"""Collada, OBJ, PLY and STL: our units and axes, and the places where Assimp needs help."""
import json
from pathlib import Path

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import TRIANGLE, showing, vertices_of

BLENDER = json.loads((Path(__file__).parent / "files/blender_vertices.json").read_text())
MODELS = Path("/usr/share/assimp/models")
PLY_HEADER = (
    "ply\nformat {} 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
)


def evaluate(tweenray, name, content, frame=0):
    return tweenray.evaluate(showing(tweenray.write(name, content)), frame, "--vertices")


@pytest.mark.parametrize("case", BLENDER["cases"], ids=lambda case: case["file"])
def test_posed_vertices_are_those_of_blenders_import(tweenray, case):
    path = Path(__file__).parent / "files" / case["file"]
    scene = showing(path if path.exists() else MODELS / case["file"])
    scene["frames"]["fps"] = case["fps"]
    ours = vertices_of(tweenray.evaluate(scene, case["frame"], "--vertices"))
    misses = [numpy.linalg.norm(ours - point, axis=1).min() for point in case["points"]]
    assert max(misses) < 1e-4 * numpy.ptp(ours, axis=0).max()


@pytest.mark.parametrize(
    "name, content",
    [
        ("a.obj", "v 0 0 0\r\nv 1 0 0\r\nv 0 1 0\r\nf 1 2 3".encode("utf-16")),
        ("a.PLY", PLY_HEADER.format("ascii", 3) + "0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"),
        ("a.stl", bytes(80) + b"\1\0\0\0" + numpy.array([[0, 0, 1], *TRIANGLE], "f4").tobytes() + bytes(2)),
    ],
    ids=["obj", "ply", "stl"],
)
def test_plain_meshes_keep_their_coordinates(tweenray, name, content):
    assert_allclose(vertices_of(evaluate(tweenray, name, content)), TRIANGLE)


def test_an_obj_keeps_colours_that_only_some_vertices_have(tweenray):
    def seen(first_color):
        lines = [*(f"v {place} 0{first_color}" for place in ("-9 0", "0 -9", "0 9")),
                 *(f"v {place} 0 0 1 0" for place in ("0 -9", "9 0", "0 9"))]
        scene = showing(tweenray.write("a.obj", "\n".join([*lines, "f 1 2 3", "f 4 5 6"])))
        scene["objects"]["eye"] = {"camera": {}, "translation": [0, 0, 3]}
        return tweenray.picture({**scene, "render": {"width": 8, "height": 4, "samples": 1, "shading": "flat"}})
    picture = seen("")
    assert (picture == seen(" 1 1 1")).all() and picture[2, 6, 0] < picture[2, 6, 1]


def test_equal_corners_are_joined_into_one_vertex(tweenray):
    assert (
        len(
            vertices_of(evaluate(tweenray, "a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 3 2 4\n"))
        )
        == 4
    )


@pytest.mark.parametrize(
    "name, content, words",
    [
        ("a.ply", PLY_HEADER.format("binary_little_endian", 2_000_000_000) + "abc", "cut short"),
        ("a.ply", PLY_HEADER.format("ascii", 3) + "0 0 0\n", "cut short"),
        ("a.ply", PLY_HEADER.format("ascii", 3) + "0 0 0\n1 0 0\n0 1 0\n3 0 1 9\n", "names vertex 9"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "out of range"),
        ("a.stl", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n" + " " * 100, "STL"),
        ("a.3ds", "", "the formats are"),
    ],
    ids=range(6),
)
def test_a_broken_file_or_another_format_is_refused(tweenray, name, content, words):
    assert words in tweenray.run("validate", showing(tweenray.write(name, content)), expect=2).stderr


def test_assimp_reads_nothing_outside_the_root(tweenray):
    tweenray.write("outside.mtl", "newmtl paint\nmap_Kd secret.png\n")
    model = tweenray.write(
        "root/a.obj", "mtllib ../outside.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl paint\nf 1 2 3\n"
    )
    assert "secret.png" in tweenray.run("validate", model, expect=2).stderr
    message = tweenray.run("validate", model, "--root", "root").stderr
    assert "outside the root" in message and "secret" not in message
