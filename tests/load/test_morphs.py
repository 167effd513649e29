"""Blend shapes of imported files: Collada's, and a scene's keys on any asset's."""
import zipfile

import numpy
import pytest

from support import collada
from support.check import assert_near
from support.gltf import TRIANGLE, Gltf, showing, vertices_of
from support.motion import linear

BASE = numpy.array([*TRIANGLE, *numpy.add(TRIANGLE, [5, 0, 0])])
TALL = numpy.outer(range(6), [0, 1, 0])
DEEP = numpy.outer(range(6, 0, -1), [0, 0, 1])
SHOWN = '<node id="face" name="face"><instance_controller url="#morph"/></node>'


def face(nodes=SHOWN, method="NORMALIZED", controllers="", **libraries):
    origin = BASE * (method == "NORMALIZED")
    shapes = {"base": BASE, "tall": origin + TALL, "deep": origin + DEEP}
    return collada.document(
        nodes,
        geometries="".join(collada.geometry(*shape) for shape in shapes.items()),
        controllers=collada.morph("base", {"tall": 0.25, "deep": 0}, method) + controllers,
        **libraries,
    )


def posed(tweenray, text, frame=0, **keys):
    return tweenray.evaluate(showing(tweenray.write("a.dae", text), **keys), frame, "--vertices")


@pytest.mark.parametrize("method", ["NORMALIZED", "RELATIVE"])
@pytest.mark.parametrize(
    "nodes", [SHOWN, '<node name="face"><instance_geometry url="#base"/></node>'], ids=["spec", "blender"]
)
def test_a_collada_morph_rests_at_its_weights_and_takes_the_scenes(tweenray, nodes, method):
    objects = posed(tweenray, face(nodes, method))
    assert [name for name in objects if "/" in name] == ["m/face"]
    assert_near(vertices_of(objects), BASE + TALL / 4)
    objects = posed(tweenray, face(nodes, method), shape_weights={"Deep": 2})
    assert_near(vertices_of(objects), BASE + TALL / 4 + 2 * DEEP)


@pytest.mark.parametrize(
    "animations",
    [
        collada.animation("a", "weights(0)", [0, 1], [0, 1]) + collada.animation("b", "weights(1)", [0, 2], [1, 0]),
        collada.animation("a", "weights-array", [0, 1], [0, 1, 1, 0.5]),
    ],
    ids=["each", "all"],
)
def test_keys_on_collada_weights_play(tweenray, animations):
    objects = posed(tweenray, face(animations=animations), 12)
    assert_near(vertices_of(objects), BASE + 0.5 * TALL + 0.75 * DEEP)


def test_a_collada_skin_moves_its_morph(tweenray):
    nodes = (
        '<node id="jaw" sid="jaw" name="jaw" type="JOINT"><rotate>0 0 1 180</rotate></node>'
        '<node name="face"><instance_controller url="#skin"><skeleton>#jaw</skeleton></instance_controller></node>'
    )
    objects = posed(tweenray, face(nodes, controllers=collada.skin("morph", "jaw", len(BASE))))
    assert_near(vertices_of(objects), (BASE + TALL / 4) * [-1, -1, 1])


@pytest.mark.parametrize(
    "text, words",
    [
        (face().replace("tall deep", "tall gone"), "a mesh for each target"),
        (face().replace(collada.geometry("deep", BASE + DEEP), collada.geometry("deep", TRIANGLE)), "the faces of"),
        (face(animations=collada.animation("a", "weights(2)", [0], [1])), "do not fit"),
        (face()[:-60], "Assimp cannot read it"),
    ],
    ids=range(4),
)
def test_a_broken_collada_morph_is_refused(tweenray, text, words):
    assert words in tweenray.run("validate", showing(tweenray.write("a.dae", text)), expect=2).stderr


@pytest.fixture
def head(tweenray):
    """Three meshes, of which two can smile by moving up."""
    gltf = Gltf()
    for name, shape in [("lips", "smile"), ("brow", "frown"), ("teeth", "smile")]:
        gltf.mesh_node(primitive={"targets": [{"POSITION": gltf.accessor([[0, 1, 0]] * 3)}]}, name=name)
        gltf.document["meshes"][-1]["extras"] = {"targetNames": [shape]}
    gltf.animate((0, "weights"), [0], [9])
    return showing(tweenray.write("head.gltf", gltf.text()), controls={"joy": 0.5})


DRIVEN = {"object": "m", "property": "shape_weights.smile", "from": 0, "to": 1}


@pytest.mark.parametrize(
    "keys, heights",
    [
        ({"tracks": [linear("m/teeth", "shape_weights.smile", [[0, 0], [8, 1]])]}, [9, 0, 0.5]),
        ({"tracks": [linear("m", "shape_weights.smile", [[0, 0], [8, 1]])]}, [0.5, 0, 0.5]),
        ({"drivers": [{"object": "m", "property": "controls.joy", "drives": [DRIVEN]}]}, [0.5, 0, 0.5]),
    ],
    ids=["one mesh", "the object", "a driver"],
)
def test_a_scene_keys_an_assets_weights_over_its_clip(tweenray, head, keys, heights):
    objects = tweenray.evaluate({**head, **keys}, 4, "--vertices")
    assert_near([objects[f"m/{name}"]["vertices"][0][1] for name in ("lips", "brow", "teeth")], heights)


def test_a_misspelt_weight_of_an_asset_gets_a_suggestion(tweenray, head):
    scene = {**head, "tracks": [linear("m", "shape_weights.smiel", [[0, 0]])]}
    assert 'did you mean "smile"' in tweenray.run("validate", scene, expect=2).stderr


def test_an_archive_keeps_the_morphs_of_the_document_that_its_manifest_names(tweenray):
    path = tweenray.folder / "a.zae"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("other.dae", "<COLLADA/>")
        archive.writestr("models/my face.dae", face())
        archive.writestr("manifest.xml", "<dae_root>./models/my%20face.dae#scene</dae_root>")
    assert_near(vertices_of(tweenray.evaluate(showing(path), 0, "--vertices")), BASE + TALL / 4)
    damaged = bytearray(path.read_bytes())
    damaged[200] ^= 1
    assert "is damaged" in tweenray.run("validate", tweenray.write("a.zae", bytes(damaged)), expect=2).stderr
