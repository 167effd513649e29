"""Draco, the KHR form of meshopt, and KTX2 textures."""
import json
from pathlib import Path

import numpy
import pytest
from numpy.testing import assert_allclose

from support import meshopt
from support.gltf import Gltf, showing, vertices_of

MODELS = Path("/usr/share/assimp/models/glTF2")
FILES = Path(__file__).parents[1] / "fuzz/inputs/gltf"


def compressed(gltf, elements, modes, kind, **keys):
    """An accessor of the elements."""
    data = meshopt.encode(elements, modes)
    gltf.view(data)
    start = len(gltf.binary) - len(data)
    compression = {"buffer": 0, "byteOffset": start, "byteLength": len(data), "mode": "ATTRIBUTES",
                   "count": len(elements), "byteStride": 4 * len(modes), **keys}
    view = gltf.add("bufferViews", buffer=1, byteLength=elements.nbytes,
                    extensions={"KHR_meshopt_compression": compression})
    gltf.document["extensionsRequired"] = ["KHR_meshopt_compression"]
    return gltf.accessor(numpy.zeros(elements.shape), kind, bufferView=view, normalized=kind != "f4")


def front_view(tweenray, path):
    scene = showing(path)
    scene["objects"]["camera"] = {"camera": {"type": "orthographic", "size": 2}, "translation": [0, 0, 5]}
    return tweenray.picture({**scene, "render": {"width": 8, "height": 8, "samples": 4, "filter": "box"}})


def add_unlit_square(gltf, square, **core):
    material = gltf.add("materials", pbrMetallicRoughness=core, extensions={"KHR_materials_unlit": {}})
    gltf.add("nodes", mesh=gltf.add("meshes", primitives=[{**square, "material": material}]))


def test_version_1_of_meshopt_is_decoded_in_each_of_its_modes(tweenray):
    points = (numpy.random.default_rng(1).integers(-3, 4, (300, 3)).cumsum(0) / 8).astype("f4")
    points[40:90] = points[40]
    gltf = Gltf()
    gltf.mesh_node({"POSITION": compressed(gltf, points, [0, 1, 0x52], "f4")})
    objects = tweenray.evaluate(showing(tweenray.write("a.glb", gltf.glb())), 0, "--vertices")
    assert (vertices_of(objects) == points).all()
    gltf.document["bufferViews"][1]["extensions"]["KHR_meshopt_compression"]["count"] = 330
    assert "damaged" in tweenray.run("validate", tweenray.write("a.glb", gltf.glb()), expect=2).stderr


@pytest.mark.parametrize("kind", ["u1", "u2"])
def test_the_colour_filter_of_meshopt_undoes_ycocg(tweenray, kind):
    """In six bits, a luma of 30 with chromas of -12 and 5 is 13, 35, 37."""
    pictures = []
    for is_filtered in (False, True):
        gltf = Gltf()
        stored = numpy.array([[30, -12, 5, 63]] * 4).astype(kind)
        colors = (compressed(gltf, stored, [0] * stored.itemsize, kind, filter="COLOR") if is_filtered
                  else gltf.accessor(numpy.divide([[13, 35, 37, 63]] * 4, 63)))
        add_unlit_square(gltf, gltf.square(COLOR_0=colors))
        pictures.append(front_view(tweenray, tweenray.write("a.glb", gltf.glb())))
    assert_allclose(*pictures, atol=1.5 / 255)


def test_a_draco_model_is_where_its_plain_twin_is(tweenray):
    packed, plain = (tweenray.evaluate(showing(MODELS / name), 0, "--vertices") for name in
                     ("draco/2CylinderEngine.gltf", "2CylinderEngine-glTF-Binary/2CylinderEngine.glb"))
    names = [name for name in plain if "vertices" in plain[name]]
    assert len(names) > 50
    for name in names:
        for extreme in (numpy.min, numpy.max):
            assert_allclose(extreme(packed[name]["vertices"], 0), extreme(plain[name]["vertices"], 0), atol=0.5)


def test_a_draco_primitive_keeps_its_colours_and_its_skin(tweenray):
    """The file holds a red square from -1 to 1, whose one joint has moved by 1 along X."""
    picture = front_view(tweenray, FILES / "draco.gltf")
    assert_allclose(picture[4, 5, :3], [1, 0, 0], atol=0.01)
    assert picture[4, 2, 0] == 0


@pytest.mark.parametrize("old, new, words", [
    ('"byteOffset": 0', '"byteOffset": 1', "Draco cannot read meshes[0]"),
    ('"JOINTS_0": 2', '"JOINTS_0": 0', "has nothing that suits"),
])
def test_damaged_draco_data_is_refused(tweenray, old, new, words):
    text = json.dumps(json.loads((FILES / "draco.gltf").read_text())).replace(old, new, 1)
    assert words in tweenray.run("validate", tweenray.write("a.gltf", text), expect=2).stderr


def test_a_ktx2_texture_gives_way_to_its_fallback_or_is_named(tweenray):
    gltf = Gltf()
    add_unlit_square(gltf, gltf.square(), baseColorTexture={"index": gltf.texture([[(0, 255, 0)]])})
    texture = gltf.document["textures"][0]
    texture["extensions"] = {"KHR_texture_basisu": {"source": gltf.add("images", uri="absent.ktx2")}}
    gltf.document["extensionsRequired"] = ["KHR_texture_basisu"]
    assert_allclose(front_view(tweenray, tweenray.write("a.glb", gltf.glb()))[4, 4, :3], [0, 1, 0], atol=0.01)
    del texture["source"]
    path = tweenray.write("a.glb", gltf.glb())
    assert "textures[0]: its only image is KTX2" in tweenray.run("validate", path, expect=2).stderr
    assert "KTX2" in tweenray.run("validate", path, "--allow-missing-textures").stderr
