"""FBX against the format's formulas: transforms, skins, shapes, curves, cameras and both encodings."""
import base64
import random

import numpy
import pytest
from numpy.testing import assert_allclose

from support.fbx import CONSTANT, CUBIC, LINEAR, Fbx, array, properties, to_binary
from support.gltf import TRIANGLE, image_bytes, showing, vertices_of
from support.rotations import euler, move, turn

TURNS = [[10, 20, 30], [25, -10, 50], [40, -40, 70]]


def evaluate(tweenray, name, content, frame=0):
    return tweenray.evaluate(showing(tweenray.write(name, content)), frame, "--vertices")


def stretch(scale):
    return numpy.diag([*scale, 1])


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


@pytest.mark.parametrize("is_active", [0, 1])
def test_the_order_and_the_pre_rotation_count_only_where_rotation_is_active(tweenray, is_active):
    fbx = Fbx()
    fbx.model("a", "Null", Lcl_Rotation=TURNS[0], PreRotation=TURNS[1], RotationOrder=5, RotationActive=is_active)
    active = euler(TURNS[1]) @ turn("X", 10) @ turn("Y", 20) @ turn("Z", 30)
    assert_allclose(evaluate(tweenray, "a.fbx", fbx.text())["m/a"]["matrix"], active if is_active else euler(TURNS[0]),
                    atol=1e-5)


@pytest.mark.parametrize("scale", [(2, 2, 2), (2, 3, 0.5)])
@pytest.mark.parametrize("inheritance", [0, 1, 2])
def test_a_child_takes_on_its_parents_keyed_scale_as_its_type_says(tweenray, inheritance, scale):
    fbx = Fbx()
    parent = fbx.model("parent", "Null", Lcl_Rotation=TURNS[0])
    fbx.animate(parent, "Lcl Scaling", [(1, 1, 1), scale])
    fbx.model("child", "Null", parent, Lcl_Translation=(1, 2, 3), Lcl_Rotation=TURNS[1], Lcl_Scaling=(1, 2, 1),
              InheritType=inheritance)
    between = [euler(TURNS[1]) @ stretch(scale), stretch(scale) @ euler(TURNS[1]), euler(TURNS[1])][inheritance]
    expected = euler(TURNS[0]) @ move(numpy.multiply(scale, (1, 2, 3))) @ between @ stretch((1, 2, 1))
    assert_allclose(evaluate(tweenray, "a.fbx", fbx.text(), 1)["m/child"]["matrix"], expected, atol=1e-4)


def x_at(tweenray, fbx, frame):
    return evaluate(tweenray, "a.fbx", fbx.text(), frame)["m/a"]["position"][0]


@pytest.mark.parametrize("kind, frame, expected", [
    (CONSTANT, 24.9, 1), (CONSTANT, 25, 5), (LINEAR, 1, 1), (LINEAR, 7, 2), (CUBIC, 7, 1 + 4 * (3 / 16 - 2 / 64)),
])
def test_keys_keep_the_files_clock_and_their_interpolation(tweenray, kind, frame, expected):
    fbx = Fbx()
    fbx.key(fbx.model("a", "Null"), "Lcl Translation", {1: 1, 25: 5}, kind)
    assert x_at(tweenray, fbx, frame) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("letter, expected", [("C", 4), ("R", 1), ("A", 5), ("M", 3), ("K", 5)])
def test_a_curve_goes_on_to_the_end_of_its_take(tweenray, letter, expected):
    fbx = Fbx(last_frame=48)
    more = f"Post-Extrapolation: {{\nType: {letter}\nRepetition: -1\n}}\n"
    fbx.key(fbx.model("a", "Null"), "Lcl Translation", {0: 0, 24: 4}, more=more)
    assert x_at(tweenray, fbx, 30) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("mode, expected", [(0, 4 + 10 / 4), (2, 4 + (10 - 4) / 4)])
def test_a_layer_adds_or_blends_by_its_weight(tweenray, mode, expected):
    fbx = Fbx()
    model = fbx.model("a", "Null")
    fbx.key(model, "Lcl Translation", {0: 4})
    fbx.add_layer(Weight=25, BlendMode=mode)
    fbx.key(model, "Lcl Translation", {0: 10})
    assert x_at(tweenray, fbx, 0) == pytest.approx(expected)


def test_two_rigs_with_the_same_names_keep_their_own_bones(tweenray):
    fbx = Fbx()
    for x in (0, 5):
        bone = fbx.model("bone", "LimbNode", Lcl_Translation=(x, 0, 0))
        fbx.bind(fbx.triangle(fbx.model("skin", "Mesh"), TRIANGLE), bone, move((0, 0, 0)), move((0, 0, 0)))
    expected = [*TRIANGLE, *numpy.add(TRIANGLE, [5, 0, 0])]
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text())), expected, atol=1e-6)


@pytest.mark.parametrize("method, radius", [("Linear", 0.5), ("DualQuaternion", 1), ("Blend", 0.625)])
def test_a_vertex_between_two_bones_keeps_its_distance_as_its_skins_method_does(tweenray, method, radius):
    fbx = Fbx()
    body = f'SkinningType: "{method}"\n' + array("Indexes", [1]) + array("BlendWeights", [0.25])
    skin = fbx.add("Deformer", "Deformer::", "Skin", body, fbx.triangle(fbx.model("skin", "Mesh"), TRIANGLE))
    for angle in (-60, 60):
        cluster = fbx.add("Deformer", "SubDeformer::", "Cluster", array("Indexes", [1]) + array("Weights", [1]), skin)
        fbx.link(fbx.model("bone", "LimbNode", Lcl_Rotation=(0, 0, angle)), cluster)
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text()))[1], [radius, 0, 0], atol=1e-5)


@pytest.mark.parametrize("percent, expected", [(10, [0, 0, 0.25]), (70, [0, -1, 0.5]), (130, [0, -3, -0.5])])
@pytest.mark.parametrize("is_keyed", [False, True])
def test_a_shape_runs_through_its_in_betweens(tweenray, percent, expected, is_keyed):
    fbx = Fbx()
    shapes = fbx.add("Deformer", "Deformer::", "BlendShape", "", fbx.triangle(fbx.model("a", "Mesh"), TRIANGLE))
    body = properties(DeformPercent=0 if is_keyed else percent) + array("FullWeights", [40, 100])
    channel = fbx.add("Deformer", "SubDeformer::up", "BlendShapeChannel", body, shapes)
    for offset in ([0, 0, 1], [0, -2, 0]):
        fbx.add("Geometry", "Geometry::", "Shape", array("Indexes", [0]) + array("Vertices", offset), channel)
    if is_keyed:
        fbx.key(channel, "DeformPercent", {0: 0, 20: 2 * percent})
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", fbx.text(), 10))[0], expected, atol=1e-5)


def test_hidden_models_and_later_levels_of_detail_are_hidden(tweenray):
    fbx = Fbx()
    group = fbx.model("group", "LodGroup")
    for name in ("near", "far"):
        fbx.model(name, "Null", group)
    fbx.model("hidden", "Null", Visibility=0)
    fbx.key(fbx.model("blinks", "Null"), "Visibility", {0: 1, 10: 0}, CONSTANT)
    for frame, expected in ((9, ["far", "hidden"]), (10, ["far", "hidden", "blinks"])):
        objects = evaluate(tweenray, "a.fbx", fbx.text(), frame)
        assert [name[2:] for name, part in objects.items() if part.get("visible") is False] == expected


def test_a_keyed_focal_length_zooms(tweenray):
    fbx = Fbx()
    lens = properties(FocalLength=10, FilmWidth=1, FilmHeight=1)
    fbx.key(fbx.add("NodeAttribute", "NodeAttribute::", "Camera", lens, fbx.model("eye", "Camera")), "FocalLength",
            {0: 10, 1: 12.7})
    fbx.triangle(fbx.model("sign", "Mesh"), [[2, 0, 0], [2, 1, 0], [2, 0, 1]])
    scene = showing(tweenray.write("a.fbx", fbx.text()))
    scene["render"] = {"width": 32, "height": 32, "samples": 16, "transparent": True, "filter": "box"}
    assert_allclose(tweenray.picture(scene)[..., 3].mean(), 0.5 / 4**2, rtol=0.03)


def seen_from_the_front(tweenray, fbx, size=1, frame=1, **render):
    scene = showing(tweenray.write("a.fbx", fbx.text()))
    scene["objects"]["eye"] = {"camera": {"type": "orthographic", "size": size / 2},
                               "translation": [size / 4, size / 4, 5 * size]}
    scene["render"] = {"width": 8, "height": 8, "samples": 64, "filter": "box", **render}
    return tweenray.picture(scene, frame=frame)


def test_a_lamp_lights_a_small_scene_as_it_does_a_large_one(tweenray):
    def lit(size):
        fbx = Fbx()
        fbx.triangle(fbx.model("card", "Mesh"), numpy.multiply(TRIANGLE, size))
        fbx.add("NodeAttribute", "NodeAttribute::", "Light", properties(Intensity=50),
                fbx.model("lamp", "Light", Lcl_Translation=(0, 0, size)))
        return seen_from_the_front(tweenray, fbx, size).mean()
    assert 0.2 < lit(10) == pytest.approx(lit(0.05), abs=0.01)


@pytest.mark.parametrize("pixel, alpha", [(None, 0.4), ([51, 51, 51, 255], 0.2), ([255, 255, 255, 204], 0.8)])
def test_transparency_is_a_factor_or_an_embedded_map(tweenray, pixel, alpha):
    fbx = Fbx()
    card = fbx.model("card", "Mesh")
    fbx.triangle(card, TRIANGLE)
    material = fbx.add("Material", "Material::m", "", properties(TransparencyFactor=0.6), card)
    if pixel:
        texture = fbx.add("Texture", "Texture::t", "", 'FileName: "lost.png"\n', material, "TransparentColor")
        content = base64.b64encode(image_bytes([[pixel]])).decode()
        fbx.add("Video", "Video::v", "Clip", f'Content: ,\n"{content}"\n', texture)
    assert seen_from_the_front(tweenray, fbx, transparent=True)[..., 3].mean() == pytest.approx(alpha, abs=0.02)


@pytest.mark.parametrize("frame, alpha", [(0, 1), (2, 0.5), (4, 0)])
def test_keys_on_a_material_colour_it_and_fade_it_out(tweenray, frame, alpha):
    fbx = Fbx()
    card = fbx.model("card", "Mesh")
    fbx.triangle(card, TRIANGLE)
    material = fbx.add("Material", "Material::m", "", properties(Opacity=1, DiffuseColor=(0, 0, 0)), card)
    fbx.key(material, "TransparencyFactor", {0: 0, 4: 1})
    fbx.key(material, "EmissiveColor", {0: 0.2, 4: 0.6})
    picture = seen_from_the_front(tweenray, fbx, frame=frame, transparent=True)
    assert picture[..., 3].mean() == pytest.approx(alpha, abs=0.02)
    assert alpha == 0 or picture[..., 0].mean() == pytest.approx((0.2 + frame / 10) ** (1 / 2.2), abs=0.03)


@pytest.mark.parametrize("frame, color", [(0, [1, 0, 0]), (2, [0, 1, 0])])
def test_keys_on_a_texture_scroll_it(tweenray, frame, color):
    fbx = Fbx()
    card = fbx.model("card", "Mesh")
    fbx.triangle(card, TRIANGLE, "LayerElementUV: 0 {\n" + array("UV", [0.25, 0.5]) + "}\n")
    material = fbx.add("Material", "Material::m", "", properties(DiffuseColor=(0, 0, 0)), card)
    tweenray.write("t.png", image_bytes([[[255, 0, 0], [0, 255, 0]]]))
    texture = fbx.add("Texture", "Texture::t", "", 'FileName: "t.png"\n', material, "EmissiveColor")
    fbx.key(texture, "Translation", {0: 0, 4: 1})
    assert_allclose(seen_from_the_front(tweenray, fbx, frame=frame)[4, 4, :3], color, atol=0.05)


@pytest.mark.parametrize("kind, roll", [("Camera", 0), ("Camera", 30), ("Light", 0)])
def test_a_camera_or_a_light_follows_its_target(tweenray, kind, roll):
    fbx = Fbx()
    crane = fbx.model("crane", "Null", Lcl_Rotation=(20, 50, 10), Lcl_Scaling=(2, 2, 2))
    eye = fbx.model("eye", kind, crane, Lcl_Translation=(1, 2, 3), Lcl_Rotation=(5, 6, 7))
    fbx.add("NodeAttribute", "NodeAttribute::", kind, properties(Roll=roll, LightType=2), eye)
    mark = fbx.model("mark", "Null", fbx.model("cart", "Null", Lcl_Translation=(0, 1, -4)))
    fbx.link(mark, eye, "LookAtProperty")
    for frame in (0, 7):
        if frame:
            fbx.key(mark, "Lcl Translation", {0: -9, 24: 9})
        objects = evaluate(tweenray, "a.fbx", fbx.text(), frame)
        forward = numpy.subtract(objects["m/mark"]["position"], objects["m/eye"]["position"])
        forward /= numpy.linalg.norm(forward)
        right = numpy.cross(forward, [0, 1, 0]) / numpy.hypot(forward[0], forward[2])
        up = numpy.cross(right, forward) * numpy.cos(numpy.radians(roll)) + right * numpy.sin(numpy.radians(roll))
        assert_allclose(numpy.array(objects["m/eye"]["matrix"])[:3, 1:3].T / 2, [up, -forward], atol=1e-4)


@pytest.mark.parametrize("groups, is_smooth", [([1, 2], False), ([3, 2], True)])
def test_faces_are_smooth_where_they_share_a_smoothing_group(tweenray, groups, is_smooth):
    fbx = Fbx()
    body = (array("Vertices", [*TRIANGLE, [0, 0, 1]]) + array("PolygonVertexIndex", [0, 1, -3, 0, 2, -4])
            + f'LayerElementSmoothing: 0 {{\nMappingInformationType: "ByPolygon"\n{array("Smoothing", groups)}}}\n')
    fbx.add("Geometry", "Geometry::", "Mesh", body, fbx.model("fold", "Mesh"))
    assert len(vertices_of(evaluate(tweenray, "a.fbx", fbx.text()))) == (4 if is_smooth else 6)


def rigged():
    fbx = Fbx()
    bone = fbx.model("bone", "LimbNode", PreRotation=(0, 0, 90))
    fbx.bind(fbx.triangle(fbx.model("skin", "Mesh"), TRIANGLE), bone, move((0, 1, 0)), move((3, 0, 0)))
    fbx.animate(bone, "Lcl Rotation", TURNS)
    return fbx.text()


@pytest.mark.parametrize("version, order", [(7400, "<"), (7400, ">"), (7700, "<"), (7700, ">")])
def test_binary_gives_what_text_gives(tweenray, version, order):
    binary = to_binary(rigged(), version, order)
    assert evaluate(tweenray, "a.fbx", binary, 1.5) == evaluate(tweenray, "a.fbx", rigged().encode("utf-16"), 1.5)


def test_version_6100_keeps_meshes_in_models_and_keys_in_takes(tweenray):
    text = """FBXHeaderExtension: { FBXVersion: 6100 }
    Objects: { Model: "Model::a", "Mesh" {
        Properties60: { Property: "Lcl Translation", "Lcl Translation", "A+",0,200,0 }
        Vertices: 0,0,0,100,0
            ,0,0,100,0
        PolygonVertexIndex: 0,1,-3 } }
    Connections: { Connect: "OO", "Model::a", "Model::Scene" }
    Takes: { Take: "walk" { Model: "Model::a" { Channel: "Transform" { Channel: "T" { Channel: "X" {
        Key: 0,0,U,s,0,0,n,46186158000,400,L } } } } } }"""
    assert_allclose(vertices_of(evaluate(tweenray, "a.fbx", text, 6)), numpy.add(TRIANGLE, [0.625, 2, 0]), atol=1e-5)


def test_what_is_skipped_gets_a_warning(tweenray):
    fbx = Fbx()
    fbx.model("vase", "NurbsSurface")
    assert 'NURBS surface "vase" is skipped' in tweenray.run("info", tweenray.write("a.fbx", fbx.text())).stderr


@pytest.mark.parametrize("content, words", [
    (rigged().replace("0,1,-3", "0,7,-3"), "names vertex 7"),
    (rigged()[:-30], "cut short"),
    (to_binary(rigged(), 7400, "<")[:-300], "cut short"),
    ("a: {" * 100, "nested"),
    ("solid cube\n", "a.fbx:1:1: error: this is not FBX"),
    (to_binary(rigged(), 5000, "<"), "export it again"),
], ids=range(6))
def test_a_broken_file_is_refused_with_its_cause(tweenray, content, words):
    assert words in tweenray.run("validate", tweenray.write("a.fbx", content), expect=2).stderr


@pytest.mark.parametrize("whole", [rigged().encode(), to_binary(rigged(), 7500, "<")], ids=["text", "binary"])
def test_damaged_files_load_or_are_refused(tweenray, whole):
    pick = random.Random(1)
    paths = []
    for number in range(300):
        damaged = bytearray(whole)
        damaged[pick.randrange(len(whole))] = pick.choice(b"\0\1\xff9-,{}")
        paths.append(tweenray.write(f"{number}.fbx", bytes(damaged)))
    assert 30 < len({line.split(":")[0] for line in tweenray.run("validate", *paths, expect=2).stderr.splitlines()
                     if ": error: " in line}) < 270
