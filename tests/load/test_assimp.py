"""FBX, Collada, OBJ, PLY and STL: our units and axes, and the places where Assimp needs help."""
import json
from pathlib import Path

import numpy
import pytest
from numpy.testing import assert_allclose

from support.fbx import Fbx, array
from support.gltf import TRIANGLE, showing, vertices_of
from support.rotations import euler, move

BLENDER = json.loads((Path(__file__).parent / "files/blender_vertices.json").read_text())
MODELS = Path("/usr/share/assimp/models")
TURNS = [[10, 20, 30], [25, -10, 50], [40, -40, 70]]
PLY_HEADER = (
    "ply\nformat {} 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
)


def evaluate(tweenray, name, content, frame=0):
    return tweenray.evaluate(showing(tweenray.write(name, content)), frame, "--vertices")


@pytest.mark.parametrize("case", BLENDER["cases"], ids=lambda case: case["file"])
def test_posed_vertices_are_those_of_blenders_import(tweenray, case, monkeypatch):
    # Assimp 5.2 leaks a few bytes for each key of an FBX morph.
    monkeypatch.setenv("LSAN_OPTIONS", f"suppressions={tweenray.write('leaks.txt', 'leak:libassimp.so')}")
    path = Path(__file__).parent / "files" / case["file"]
    scene = showing(path if path.exists() else MODELS / case["file"])
    scene["frames"]["fps"] = case["fps"]
    ours = vertices_of(tweenray.evaluate(scene, case["frame"], "--vertices"))
    misses = [numpy.linalg.norm(ours - point, axis=1).min() for point in case["points"]]
    assert max(misses) < 1e-4 * numpy.ptp(ours, axis=0).max()


PIVOTS = [
    {},
    {"PreRotation": (5, 60, -30)},
    {"PreRotation": (0, 0, 90), "PostRotation": (20, 30, 0)},
    {
        "RotationPivot": (1, 2, 3),
        "PreRotation": (90, 0, 0),
        "PostRotation": (0, 45, 0),
        "RotationOffset": (0, 1, 0),
    },
]


@pytest.mark.parametrize("keys", PIVOTS, ids=lambda keys: "+".join(keys))
@pytest.mark.parametrize("is_animated", [False, True])
def test_an_fbx_bone_follows_the_formats_transform_formula(tweenray, keys, is_animated):
    fbx = Fbx()
    bone = fbx.model("bone", "LimbNode", Lcl_Translation=(4, 5, 6), Lcl_Rotation=TURNS[0], **keys)
    fbx.triangle(fbx.model("skin", "Mesh", bone), TRIANGLE)
    if is_animated:
        fbx.animate(bone, "Lcl Rotation", TURNS)
    pivot, offset, before, after = (
        keys.get(key, (0, 0, 0)) for key in ("RotationPivot", "RotationOffset", "PreRotation", "PostRotation")
    )
    expected = (
        move((4, 5, 6))
        @ move(offset)
        @ move(pivot)
        @ euler(before)
        @ euler(TURNS[is_animated])
        @ euler(after).T
        @ move(numpy.negative(pivot))
    )
    objects = evaluate(tweenray, "a.fbx", fbx.text(), 1)
    assert [name for name in objects if "/" in name] == ["m/bone", "m/skin"]
    assert_allclose(objects["m/bone"]["matrix"], expected, atol=1e-4)


def test_a_geometric_transform_moves_a_mesh_but_not_the_children(tweenray):
    fbx = Fbx()
    holder = fbx.model("holder", "Mesh", Lcl_Translation=(10, 0, 0), GeometricTranslation=(0, 2, 0))
    fbx.triangle(holder, TRIANGLE)
    fbx.model("child", "Null", holder)
    objects = evaluate(tweenray, "a.fbx", fbx.text())
    assert_allclose(vertices_of(objects), numpy.add(TRIANGLE, [10, 2, 0]), atol=1e-5)
    assert_allclose(objects["m/child"]["position"], [10, 0, 0], atol=1e-5)


def test_an_fbx_skin_is_placed_by_its_bind_pose(tweenray):
    fbx = Fbx()
    bone = fbx.model("bone", "LimbNode", Lcl_Translation=(0, 1, 0), PreRotation=(0, 0, 90))
    mesh = fbx.model(
        "skin", "Mesh", fbx.model("group", "Null", Lcl_Translation=(3, 0, 0)), GeometricTranslation=(0, 0, 2)
    )
    at_rest = move((0, 1, 0)) @ euler((0, 0, 90))
    fbx.bind(fbx.triangle(mesh, TRIANGLE), bone, at_rest, move((3, 0, 0)))
    fbx.animate(bone, "Lcl Rotation", TURNS)
    world_from_mesh = at_rest @ euler(TURNS[2]) @ numpy.linalg.inv(at_rest) @ move((3, 0, 2))
    expected = [(world_from_mesh @ [*point, 1])[:3] for point in TRIANGLE]
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text(), 2)), expected, atol=1e-4)


def test_an_fbx_skin_keeps_the_place_where_it_was_bound_if_its_node_has_moved_since(tweenray):
    fbx = Fbx()
    bone = fbx.model("bone", "LimbNode")
    group = fbx.model("group", "Null", Lcl_Scaling=(2, 2, 2), GeometricTranslation=(1, 0, 0))
    mesh = fbx.model("skin", "Mesh", group, Lcl_Translation=(0, 0, 7), PreRotation=(0, 30, 0))
    fbx.bind(fbx.triangle(mesh, TRIANGLE), bone, move((0, 0, 0)), move((3, 0, 0)))
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text())), numpy.add(TRIANGLE, [3, 0, 0]), atol=1e-5)


def test_an_fbx_shape_has_its_channels_name(tweenray):
    fbx = Fbx()
    geometry = fbx.triangle(fbx.model("face", "Mesh"), TRIANGLE)
    shapes = fbx.add("Deformer", "Deformer::", "BlendShape", "Version: 100\n", geometry)
    channel = fbx.add("Deformer", "SubDeformer::smile", "BlendShapeChannel", "Version: 100\n", shapes)
    body = array("Indexes", [0]) + array("Vertices", [0, 0, 1]) + array("Normals", [0, 0, 0])
    fbx.add("Geometry", "Geometry::smileShape", "Shape", body, channel)
    scene = showing(tweenray.write("a.fbx", fbx.text()), shape_weights={"smile": 0.5})
    assert_allclose(vertices_of(tweenray.evaluate(scene, 0, "--vertices"))[0], [0, 0, 0.5], atol=1e-6)


def test_an_fbx_camera_sees_its_whole_field_of_view(tweenray):
    fbx = Fbx()
    numbers = {"FieldOfView": 90, "AspectWidth": 1, "AspectHeight": 1}
    rows = "".join(f'P: "{key}", "double", "Number", "",{value}\n' for key, value in numbers.items())
    fbx.add("NodeAttribute", "NodeAttribute::", "Camera", f"Properties70: {{\n{rows}}}\n", fbx.model("eye", "Camera"))
    fbx.triangle(fbx.model("sign", "Mesh"), [[2, 0, 0], [2, 1, 0], [2, 0, 1]])
    scene = showing(tweenray.write("a.fbx", fbx.text()))
    scene["render"] = {"width": 32, "height": 32, "samples": 16, "transparent": True, "filter": "box"}
    assert_allclose(tweenray.picture(scene)[..., 3].mean(), 0.5 / 4**2, rtol=0.03)


def test_an_fbx_take_with_no_mesh_is_a_stick_figure(tweenray):
    fbx = Fbx()
    hips = fbx.model("hips", "LimbNode")
    fbx.model("spine", "LimbNode", hips, Lcl_Translation=(0, 1, 0))
    fbx.animate(hips, "Lcl Rotation", [[0, 0, 0], [0, 0, -90]])
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text(), 1)).max(axis=0), [1, 0, 0], atol=0.05)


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
