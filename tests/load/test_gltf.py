"""glTF geometry, skins and animation, against the formulas of the specification."""
import ctypes
import ctypes.util
import json

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import TRIANGLE, Gltf, showing, vertices_of

ROOT_HALF = 0.5**0.5


def objects_of(tweenray, gltf, frame=0, **keys):
    return tweenray.evaluate(showing(tweenray.write("model.glb", gltf.glb()), **keys), frame, "--vertices")


def assert_vertices(tweenray, gltf, expected, frame=0):
    assert_allclose(vertices_of(objects_of(tweenray, gltf, frame)), expected, atol=1e-5)


@pytest.mark.parametrize("kind, largest", [("i1", 127), ("u1", 255), ("i2", 32767), ("u2", 65535)])
@pytest.mark.parametrize("normalized", [False, True])
def test_quantised_positions_follow_the_formulas(tweenray, kind, largest, normalized):
    values = numpy.array([[largest, 0, 0], [0, numpy.iinfo(kind).min, 0], [3, 5, 100]])
    gltf = Gltf()
    gltf.document["extensionsRequired"] = ["KHR_mesh_quantization"]
    gltf.mesh_node({"POSITION": gltf.accessor(values, kind, normalized=normalized)})
    assert_vertices(tweenray, gltf, numpy.maximum(values / largest, -1) if normalized else values)


def test_a_strided_accessor_skips_what_lies_between(tweenray):
    table = numpy.arange(15, dtype="f4").reshape(3, 5)
    gltf = Gltf()
    gltf.mesh_node(
        {
            "POSITION": gltf.accessor(
                TRIANGLE, bufferView=gltf.view(table.tobytes(), byteStride=20), byteOffset=8
            )
        }
    )
    assert_vertices(tweenray, gltf, table[:, 2:])


@pytest.mark.parametrize("has_view", [False, True])
def test_sparse_values_replace_those_of_the_view_or_zeros(tweenray, has_view):
    gltf = Gltf()
    sparse = {
        "count": 1,
        "indices": {"bufferView": gltf.view(b"\2\0"), "componentType": 5123},
        "values": {"bufferView": gltf.view(numpy.array([7, 8, 9], "f4").tobytes())},
    }
    positions = gltf.accessor(TRIANGLE, sparse=sparse)
    if not has_view:
        del gltf.document["accessors"][positions]["bufferView"]
    gltf.mesh_node({"POSITION": positions})
    assert_vertices(tweenray, gltf, [[0, 0, 0], [has_view, 0, 0], [7, 8, 9]])


def test_buffers_come_from_data_uris_and_from_escaped_file_names(tweenray):
    gltf = Gltf()
    gltf.mesh_node()
    assert_allclose(
        vertices_of(
            tweenray.evaluate(
                showing(tweenray.write("a.gltf", gltf.text().encode("utf-16"))), 0, "--vertices"
            )
        ),
        TRIANGLE,
    )
    tweenray.write("my data é.bin", gltf.binary)
    gltf.document["buffers"] = [{"uri": "my%20data%20%C3%A9.bin", "byteLength": len(gltf.binary)}]
    assert_allclose(
        vertices_of(tweenray.evaluate(showing(tweenray.write("b.gltf", gltf.text())), 0, "--vertices")),
        TRIANGLE,
    )


def test_meshopt_data_is_decompressed(tweenray):
    library = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
    points = numpy.random.default_rng(1).integers(-1000, 1000, (300, 3))
    filtered = ((points & 0xFFFFFF) | (0xFE << 24)).astype("u4").tobytes()
    packed = ctypes.create_string_buffer(1 << 16)
    size = library.meshopt_encodeVertexBuffer(
        packed, ctypes.c_size_t(len(packed)), filtered, ctypes.c_size_t(300), ctypes.c_size_t(12)
    )
    gltf = Gltf()
    gltf.view(packed.raw[:size])
    compression = {
        "buffer": 0,
        "byteLength": size,
        "mode": "ATTRIBUTES",
        "count": 300,
        "byteStride": 12,
        "filter": "EXPONENTIAL",
    }
    view = gltf.add(
        "bufferViews", buffer=1, byteLength=3600, extensions={"EXT_meshopt_compression": compression}
    )
    gltf.mesh_node({"POSITION": gltf.accessor(points, bufferView=view)})
    assert_vertices(tweenray, gltf, points / 4)
    compression["byteLength"] -= 1
    assert "damaged" in tweenray.run("validate", tweenray.write("cut.glb", gltf.glb()), expect=2).stderr


def test_primitives_that_share_vertices_keep_them_once(tweenray):
    gltf = Gltf()
    square = gltf.square()
    gltf.add(
        "nodes",
        mesh=gltf.add(
            "meshes",
            primitives=[
                {**square, "mode": 4, "indices": gltf.accessor(corners, "u1")}
                for corners in ([0, 1, 2], [2, 1, 3])
            ],
        ),
    )
    assert len(vertices_of(objects_of(tweenray, gltf))) == 4


def test_points_and_lines_are_skipped_with_a_warning(tweenray):
    gltf = Gltf()
    gltf.mesh_node(primitive={"mode": 1})
    assert (
        "points and lines"
        in tweenray.run("eval", showing(tweenray.write("a.glb", gltf.glb())), "-f", 0).stderr
    )


def test_a_matrix_with_a_mirror_places_a_node(tweenray):
    matrix = numpy.array([[0, 2, 0, 1], [3, 0, 0, 2], [0, 0, 4, 3], [0, 0, 0, 1]])
    gltf = Gltf()
    gltf.mesh_node(name="a", matrix=matrix.T.ravel().tolist())
    assert_allclose(objects_of(tweenray, gltf)["m/a"]["matrix"], matrix, atol=1e-5)


def test_missing_and_repeated_names_become_unique(tweenray):
    gltf = Gltf()
    for keys in ({"name": "a"}, {"name": "a"}, {}, {"name": "a"}):
        gltf.add("nodes", **keys)
    assert {"m/a", "m/a.001", "m/node_2", "m/a.002"} <= set(objects_of(tweenray, gltf))


@pytest.mark.parametrize("choice, shown", [({}, "b"), ({"scene": 0}, "a"), ({"scene": "first"}, "a")])
def test_one_scene_of_several_is_shown(tweenray, choice, shown):
    gltf = Gltf()
    gltf.add("scenes", name="first", nodes=[gltf.mesh_node(name="a")])
    gltf.document["scene"] = gltf.add("scenes", nodes=[gltf.mesh_node(name="b")])
    assert [name for name in objects_of(tweenray, gltf, **{"import": choice}) if "/" in name] == [
        f"m/{shown}"
    ]


def test_instances_stand_in_for_their_node(tweenray):
    gltf = Gltf()
    attributes = {
        "TRANSLATION": gltf.accessor([[1, 0, 0], [0, 0, 5]]),
        "SCALE": gltf.accessor([[1] * 3, [2] * 3]),
    }
    gltf.mesh_node(translation=[0, 10, 0], extensions={"EXT_mesh_gpu_instancing": {"attributes": attributes}})
    points = numpy.array(TRIANGLE)
    assert_vertices(tweenray, gltf, [*(points + [1, 10, 0]), *(2 * points + [0, 10, 5])])


def test_a_skin_takes_several_joint_sets_normalises_them_and_ignores_its_node(tweenray):
    gltf = Gltf()
    moves = numpy.random.default_rng(2).random((5, 3))
    joints = [gltf.add("nodes", translation=move.tolist()) for move in moves]
    gltf.mesh_node(
        {
            "JOINTS_0": gltf.accessor([[0, 1, 2, 3]] * 3, "u1"),
            "WEIGHTS_0": gltf.accessor([[10, 20, 30, 40]] * 3, "u1", normalized=True),
            "JOINTS_1": gltf.accessor([[4, 999, 999, 999]] * 3, "u2"),
            "WEIGHTS_1": gltf.accessor([[50 / 255, 0, 0, 0]] * 3),
        },
        skin=gltf.add("skins", joints=joints),
        translation=[100, 0, 0],
    )
    assert_vertices(tweenray, gltf, TRIANGLE + numpy.average(moves, axis=0, weights=[1, 2, 3, 4, 5]))


def morphing():
    gltf = Gltf()
    targets = [{"POSITION": gltf.accessor([move] * 3)} for move in ([1, 0, 0], [0, 0, 1])]
    gltf.mesh_node(primitive={"targets": targets}, name="face")
    gltf.document["meshes"][0].update(weights=[0.5, 0.25], extras={"targetNames": ["smile", "frown"]})
    return gltf


def test_morph_weights_come_from_the_mesh_then_the_node_then_a_clip(tweenray):
    gltf = morphing()
    assert_vertices(tweenray, gltf, numpy.add(TRIANGLE, [0.5, 0, 0.25]))
    gltf.document["nodes"][0]["weights"] = [2, 3]
    assert_vertices(tweenray, gltf, numpy.add(TRIANGLE, [2, 0, 3]))
    gltf.animate((0, "weights"), [0, 1], [0, 1, 1, -1])
    assert_vertices(tweenray, gltf, numpy.add(TRIANGLE, [0.25, 0, 0.5]), frame=6)


def test_a_scene_keys_a_morph_target_by_its_name(tweenray):
    scene = showing(tweenray.write("model.glb", morphing().glb()))
    scene["tracks"] = [
        {"object": "m/face", "property": "shape_weights.frown", "keys": [{"frame": 0, "value": 2}]}
    ]
    assert_allclose(vertices_of(tweenray.evaluate(scene, 0, "--vertices")), numpy.add(TRIANGLE, [0.5, 0, 2]))


def test_a_step_whose_time_was_rounded_up_still_comes_on_its_frame(tweenray):
    gltf = Gltf()
    gltf.animate(
        (gltf.add("nodes", name="a"), "translation"),
        numpy.arange(49) / 24,
        [[i, 0, 0] for i in range(49)],
        "STEP",
    )
    lines = tweenray.run("eval", showing(tweenray.write("a.glb", gltf.glb()))).stdout.splitlines()
    assert [json.loads(line)["objects"]["m/a"]["position"][0] for line in lines] == list(range(49))


def test_cubic_tangents_scale_with_the_span(tweenray):
    keys = numpy.random.default_rng(3).random((6, 3))
    gltf = Gltf()
    gltf.animate((gltf.add("nodes", name="a"), "translation"), [0, 2], keys, "CUBICSPLINE")
    t = 0.25
    expected = (
        (2 * t**3 - 3 * t**2 + 1) * keys[1]
        + 2 * (t**3 - 2 * t**2 + t) * keys[2]
        + (3 * t**2 - 2 * t**3) * keys[4]
        + 2 * (t**3 - t**2) * keys[3]
    )
    assert_allclose(objects_of(tweenray, gltf, 12)["m/a"]["position"], expected, atol=1e-5)


def test_quantised_rotations_take_the_short_way(tweenray):
    gltf = Gltf()
    keys = gltf.accessor([[0, 0, 0, 127], [0, 0, -90, -90]], "i1", normalized=True)
    gltf.animate((gltf.mesh_node(), "rotation"), [0, 1], keys)
    assert_vertices(
        tweenray, gltf, [[0, 0, 0], [ROOT_HALF, ROOT_HALF, 0], [-ROOT_HALF, ROOT_HALF, 0]], frame=12
    )


def test_a_clip_plays_unless_an_earlier_one_animates_the_same_property(tweenray):
    gltf = Gltf()
    node = gltf.mesh_node()
    gltf.animate((node, "translation"), [0], [[1, 0, 0]])
    gltf.animate((node, "translation"), [0], [[9, 9, 9]])
    gltf.animate(f"/nodes/{node}/scale", [0], [[2, 2, 2]])
    assert_vertices(tweenray, gltf, 2 * numpy.array(TRIANGLE) + [1, 0, 0])


def test_a_chain_of_ten_thousand_nodes_loads(tweenray):
    gltf = Gltf()
    for i in range(10_000):
        gltf.add("nodes", name="link", translation=[1, 0, 0], children=[i + 1] if i < 9_999 else [])
    assert objects_of(tweenray, gltf)["m/link.9999"]["position"] == [10_000, 0, 0]


def test_scale_and_up_bring_a_file_into_our_axes(tweenray):
    gltf = Gltf()
    gltf.add("nodes", name="a", translation=[100, 200, 300])
    objects = objects_of(tweenray, gltf, **{"import": {"scale": 0.01, "up": "z"}})
    assert_allclose(objects["m/a"]["position"], [1, 3, -2], atol=1e-5)


def arm():
    gltf = Gltf()
    gltf.add("nodes", name="upper", children=[1], rotation=[0, 0, ROOT_HALF, ROOT_HALF])
    gltf.add("nodes", name="lower", translation=[1, 0, 0], rotation=[0, 0, 0.1, 0.995])
    gltf.mesh_node(
        {
            "POSITION": gltf.accessor(TRIANGLE),
            "JOINTS_0": gltf.accessor([[1, 0, 0, 0]] * 3, "u1"),
            "WEIGHTS_0": gltf.accessor([[1, 0, 0, 0]] * 3),
        },
        skin=gltf.add("skins", joints=[0, 1]),
    )
    return gltf


def test_an_assets_bones_take_ik_children_and_constraints(tweenray):
    scene = showing(
        tweenray.write("arm.glb", arm().glb()), ik=[{"bone": "lower", "target": [1, 1, 0], "chain": 2}]
    )
    scene["objects"]["cup"] = {"parent": "m/lower"}
    objects = tweenray.evaluate(scene, 0)
    assert_allclose(objects["m/upper"]["tail"], objects["cup"]["position"], atol=1e-5)
    assert_allclose(objects["m/lower"]["tail"], [1, 1, 0], atol=1e-3)
    del scene["objects"]["m"]["ik"]
    scene["objects"]["mark"] = {"translation": [4, 5, 6]}
    scene["objects"]["m/lower"] = {"constraints": [{"type": "copy_location", "target": "mark"}]}
    assert_allclose(tweenray.evaluate(scene, 0)["cup"]["position"], [4, 5, 6], atol=1e-5)


def test_a_scene_keys_an_assets_bone_in_euler_angles(tweenray):
    scene = showing(tweenray.write("arm.glb", arm().glb()))
    scene["tracks"] = [{"object": "m/upper", "property": "rotation.z", "keys": [{"frame": 0, "value": 180}]}]
    assert_allclose(tweenray.evaluate(scene, 0)["m/lower"]["position"], [-1, 0, 0], atol=1e-5)


BREAKAGES = [
    ("asset", {"version": "1.0"}, "export it again as glTF 2.0"),
    (
        "extensionsRequired",
        ["EXT_texture_avif"],
        "EXT_texture_avif, which is not supported; export",
    ),
    ("accessors/0/count", 4, "accessors[0]: it ends at byte 48"),
    ("accessors/0/type", "VEC2", "accessors[0]"),
    ("accessors/0", {"count": 99_999_999, "type": "VEC3", "componentType": 5126}, "claims more data"),
    ("bufferViews/0/byteOffset", 1000, "bufferViews[0]: it ends at byte"),
    ("bufferViews/0/byteStride", 4, "stride"),
    ("buffers", [{"uri": "gone.bin"}], "gone.bin"),
    ("buffers", [{"uri": "https://example.invalid/a.bin"}], "not a local file"),
    ("buffers", [{"uri": "data:;base64,@@"}], "not base64"),
    ("nodes/0/children", [1, 0], "its own ancestor"),
    ("nodes/1/children", [1], "a child of node 0 already"),
    ("nodes/2/mesh", 7, "nodes[2]: it names meshes[7]"),
    ("nodes/1/translation", [1, 2], "a list of 3 numbers"),
    ("skins/0/joints", [0], "weight on joint 1"),
]


@pytest.mark.parametrize("path, value, words", BREAKAGES)
def test_a_broken_file_is_refused_with_its_cause(tweenray, path, value, words):
    gltf = arm()
    *steps, last = [int(step) if step.isdigit() else step for step in path.split("/")]
    holder = gltf.document
    for step in steps:
        holder = holder[step]
    holder[last] = value
    message = tweenray.run("validate", tweenray.write("bad.glb", gltf.glb()), expect=2).stderr
    assert "bad.glb" in message and words in message


def test_every_truncation_of_a_glb_is_refused(tweenray):
    whole = arm().glb()
    for size in (0, 3, 11, 19, 100, len(whole) - 1):
        tweenray.run("validate", tweenray.write("cut.glb", whole[:size]), expect=2)


def test_an_unknown_optional_extension_is_a_warning(tweenray):
    gltf = arm()
    gltf.document["extensionsUsed"] = ["KHR_materials_iridescence"]
    assert "KHR_materials_iridescence" in tweenray.run("validate", tweenray.write("a.glb", gltf.glb())).stderr


def test_a_take_with_no_skin_is_a_stick_figure_and_a_vrm_file_is_gltf(tweenray):
    gltf = Gltf()
    hips = gltf.add("nodes", children=[gltf.add("nodes", translation=[0, 2, 0])])
    gltf.animate((hips, "translation"), [0, 1], [[0, 0, 0], [3, 0, 0]])
    objects = tweenray.evaluate(showing(tweenray.write("take.vrm", gltf.glb())), 24, "--vertices")
    assert_allclose(vertices_of(objects).max(axis=0), [3, 2, 0], atol=0.15)
