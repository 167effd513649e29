"""Materials, textures, cameras and lights of assets, as they show in pictures."""
import json

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import Gltf, data_uri, image_bytes, showing
from support.program import to_linear

RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
CORNERS = [[RED, GREEN], [BLUE, WHITE]]
UNLIT = {"KHR_materials_unlit": {}}
LIGHTS = "KHR_lights_punctual"


def facing(scene):
    """Adds a camera that sees -1 to 1 in XY."""
    scene["objects"]["camera"] = {"camera": {"type": "orthographic", "size": 2}, "translation": [0, 0, 5]}
    return {
        "render": {"width": 16, "height": 16, "samples": 4, "filter": "box"},
        "world": {"color": [0, 0, 0]},
        **scene,
    }


def quarters(tweenray, scene, *flags, frame=0):
    """The middle of each quarter of the picture, from 0 to 255."""
    return tweenray.picture(facing(scene), *flags, frame=frame)[4::8, 4::8, :3] * 255


def shown(tweenray, gltf, frame=0, **keys):
    return quarters(tweenray, showing(tweenray.write("model.glb", gltf.glb()), **keys), frame=frame)


def add_square(gltf, material, **attributes):
    square = {**gltf.square(**attributes), "material": gltf.add("materials", **material)}
    gltf.add("nodes", name="square", mesh=gltf.add("meshes", primitives=[square]))
    return gltf


def unlit(name="paint", **core):
    return {"name": name, "pbrMetallicRoughness": core, "extensions": UNLIT}


def assert_colors(actual, expected):
    assert_allclose(actual, numpy.broadcast_to(expected, actual.shape), atol=2)


@pytest.mark.parametrize(
    "transform, sampler, expected",
    [
        ({}, {}, CORNERS),
        ({"offset": [0.5, 0]}, {}, [[GREEN, RED], [WHITE, BLUE]]),
        ({"offset": [0.5, 0]}, {"wrapS": 33071}, [[GREEN, GREEN], [WHITE, WHITE]]),
        ({"offset": [0, 1]}, {"wrapT": 33648}, CORNERS[::-1]),
        ({"scale": [0.5, 1]}, {}, [[RED, RED], [BLUE, BLUE]]),
        ({"rotation": numpy.pi / 2}, {}, [[BLUE, RED], [WHITE, GREEN]]),
    ],
)
def test_a_texture_follows_its_transform_and_its_sampler(tweenray, transform, sampler, expected):
    gltf = Gltf()
    info = {"index": gltf.texture(CORNERS, **sampler), "extensions": {"KHR_texture_transform": transform}}
    assert_colors(shown(tweenray, add_square(gltf, unlit(baseColorTexture=info))), expected)


@pytest.mark.parametrize("number", [1, 3])
def test_a_texture_reads_the_uv_set_that_it_names(tweenray, number):
    gltf = Gltf()
    material = unlit(baseColorTexture={"index": gltf.texture(CORNERS), "texCoord": number})
    uvs = gltf.accessor([[200, 50]] * 4, "u1", normalized=True)
    assert_colors(shown(tweenray, add_square(gltf, material, **{f"TEXCOORD_{number}": uvs})), GREEN)


def test_a_webp_image_is_preferred_to_its_fallback(tweenray):
    gltf = Gltf()
    texture = gltf.texture([[RED]])
    webp = gltf.add("images", uri=data_uri(image_bytes([[BLUE]], "WEBP", lossless=True)))
    gltf.document["textures"][texture]["extensions"] = {"EXT_texture_webp": {"source": webp}}
    assert_colors(shown(tweenray, add_square(gltf, unlit(baseColorTexture={"index": texture}))), BLUE)


def test_vertex_colours_multiply_the_base_colour(tweenray):
    gltf = Gltf()
    colors = gltf.accessor([[65535, 65535, 0]] * 4, "u2", normalized=True)
    assert_colors(
        shown(tweenray, add_square(gltf, unlit(baseColorFactor=[0, 1, 1, 1]), COLOR_0=colors)), GREEN
    )


@pytest.mark.parametrize(
    "keys, expected",
    [({}, WHITE), ({"alphaMode": "MASK"}, BLACK), ({"alphaMode": "MASK", "alphaCutoff": 0.3}, WHITE)],
)
def test_alpha_follows_its_mode(tweenray, keys, expected):
    assert_colors(
        shown(tweenray, add_square(Gltf(), {**unlit(baseColorFactor=[1, 1, 1, 0.4]), **keys})), expected
    )


def test_a_fan_covers_what_a_strip_does(tweenray):
    gltf = add_square(Gltf(), unlit())
    gltf.document["meshes"][0]["primitives"][0].update(mode=6, indices=gltf.accessor([0, 1, 3, 2], "u2"))
    assert_colors(
        tweenray.picture(facing(showing(tweenray.write("a.glb", gltf.glb()))))[..., :3] * 255, WHITE
    )


def lit(tweenray, gltf, **keys):
    scene = facing(
        {**showing(tweenray.write("lit.glb", gltf.glb()), **keys), "world": {"color": [0.3, 0.4, 0.5]}}
    )
    scene["objects"]["sun"] = {"light": {"type": "sun", "strength": 1}, "rotation": [-20, 10, 0]}
    return tweenray.picture(scene)


def test_the_material_extensions_give_the_picture_of_the_same_material_written_by_hand(tweenray):
    extensions = {
        "emissive_strength": {"emissiveStrength": 2},
        "ior": {"ior": 1.3},
        "specular": {"specularFactor": 0.7, "specularColorFactor": [1, 0.5, 0.2]},
        "transmission": {"transmissionFactor": 0.3},
        "volume": {"thicknessFactor": 1, "attenuationColor": [0.9, 0.5, 0.5], "attenuationDistance": 3},
        "clearcoat": {"clearcoatFactor": 0.6, "clearcoatRoughnessFactor": 0.2},
        "sheen": {"sheenColorFactor": [0.1, 0.2, 0.3], "sheenRoughnessFactor": 0.4},
    }
    imported = add_square(
        Gltf(),
        {
            "pbrMetallicRoughness": {
                "baseColorFactor": [0.8, 0.4, 0.2, 1],
                "metallicFactor": 0.1,
                "roughnessFactor": 0.35,
            },
            "emissiveFactor": [0.01, 0.02, 0.03],
            "extensions": {f"KHR_materials_{k}": v for k, v in extensions.items()},
        },
    )
    written = {
        "base_color": [0.8, 0.4, 0.2],
        "metallic": 0.1,
        "roughness": 0.35,
        "emission": [0.01, 0.02, 0.03],
        "emission_strength": 2,
        "ior": 1.3,
        "specular": 0.7,
        "specular_color": [1, 0.5, 0.2],
        "transmission": 0.3,
        "thin_walled": False,
        "absorption_color": [0.9, 0.5, 0.5],
        "absorption_distance": 3,
        "clearcoat": 0.6,
        "clearcoat_roughness": 0.2,
        "sheen_color": [0.1, 0.2, 0.3],
        "sheen_roughness": 0.4,
    }
    plain = add_square(Gltf(), {"name": "paint"})
    assert (lit(tweenray, imported) == lit(tweenray, plain, materials={"paint": written})).all()


@pytest.mark.parametrize("rotation, texel, degrees", [(0, None, 0), (0.6, None, 34.4), (0.6, (128, 255, 255), 124.2)])
def test_anisotropy_stretches_a_highlight_along_its_direction(tweenray, rotation, texel, degrees):
    gltf = Gltf()
    brushed = {"anisotropyStrength": 0.6, "anisotropyRotation": rotation}
    if texel:
        brushed["anisotropyTexture"] = {"index": gltf.texture([[texel]])}
    add_square(gltf, {"pbrMetallicRoughness": {"roughnessFactor": 0.25},
                      "extensions": {"KHR_materials_anisotropy": brushed}})
    scene = showing(tweenray.write("model.glb", gltf.glb()))
    scene["objects"]["lamp"] = {"light": {"type": "point", "power": 3}, "translation": [0, 0, 1]}
    y, x = numpy.mgrid[7.5:-8:-1, -7.5:8]
    light = to_linear(tweenray.picture(facing(scene))[..., 0]) * (numpy.hypot(x, y) < 8)
    moment = (light * (x + 1j * y) ** 2).sum() / (light * (x * x + y * y)).sum()
    assert abs(moment) > 0.5 and abs(numpy.angle(moment / numpy.exp(2j * numpy.radians(degrees)))) < 0.1


def test_specular_glossiness_becomes_the_same_dielectric(tweenray):
    glossy = Gltf()
    keys = {
        "diffuseFactor": [0.2, 0.3, 0.4, 1],
        "specularFactor": [0.04] * 3,
        "glossinessFactor": 0.75,
        "specularGlossinessTexture": {"index": glossy.texture([[(*WHITE, 204)]])},
    }
    add_square(glossy, {"extensions": {"KHR_materials_pbrSpecularGlossiness": keys}})
    core = {"baseColorFactor": [0.2, 0.3, 0.4, 1], "metallicFactor": 0, "roughnessFactor": 1 - 0.75 * 0.8}
    assert_allclose(
        lit(tweenray, glossy), lit(tweenray, add_square(Gltf(), {"pbrMetallicRoughness": core})), atol=0.005
    )


def two_tone():
    """Red on the left and green on the right; in the variant "night" the left is blue."""
    gltf = Gltf()
    for name, color in ("left", [1, 0, 0, 1]), ("right", [0, 1, 0, 1]), ("dark", [0, 0, 1, 1]):
        gltf.add("materials", **unlit(name, baseColorFactor=color))
    halves = [
        {
            **gltf.square(POSITION=gltf.accessor([[x - 1, 1, 0], [x - 1, -1, 0], [x, 1, 0], [x, -1, 0]])),
            "material": x,
        }
        for x in (0, 1)
    ]
    halves[0]["extensions"] = {"KHR_materials_variants": {"mappings": [{"material": 2, "variants": [0]}]}}
    gltf.document["extensions"] = {"KHR_materials_variants": {"variants": [{"name": "night"}]}}
    gltf.add("nodes", name="square", mesh=gltf.add("meshes", primitives=halves))
    return gltf


@pytest.mark.parametrize(
    "keys, expected",
    [
        ({}, [RED, GREEN]),
        ({"variant": "night"}, [BLUE, GREEN]),
        ({"materials": {"right": "snow"}}, [RED, WHITE]),
        ({"materials": {"left": {"base_color": [0, 0, 1]}, "right": "snow"}}, [BLUE, WHITE]),
        ({"variant": "night", "materials": {"dark": "snow"}}, [WHITE, GREEN]),
        ({"material": "snow"}, [WHITE, WHITE]),
    ],
)
def test_one_placement_is_dressed_without_touching_another(tweenray, keys, expected):
    scene = showing(tweenray.write("model.glb", two_tone().glb()), translation=[0, 1, 0], **keys)
    scene["objects"]["other"] = {"asset": "model.glb", "translation": [0, -1, 0]}
    scene["materials"] = {"snow": {"base_color": [1, 1, 1], "unlit": True}}
    assert_colors(quarters(tweenray, scene), [expected, [RED, GREEN]])


def test_a_scene_keys_an_assets_material(tweenray):
    scene = showing(tweenray.write("model.glb", two_tone().glb()), materials={"right": {}})
    scene["tracks"] = [
        {"material": "m/right", "property": "base_color", "keys": [{"frame": 0, "value": [0, 0, 1]}]}
    ]
    assert_colors(quarters(tweenray, scene), [RED, BLUE])


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"variant": "nigth"}, 'did you mean "night"'),
        ({"materials": {"lift": {}}}, 'did you mean "left"'),
        ({"import": {"scene": "x"}}, 'no scene "x"'),
    ],
)
def test_a_wrong_name_is_refused(tweenray, keys, words):
    assert (
        words
        in tweenray.run(
            "validate", showing(tweenray.write("a.glb", two_tone().glb()), **keys), expect=2
        ).stderr
    )


def test_an_animated_material_follows_the_clip_of_each_placement(tweenray):
    gltf = two_tone()
    gltf.animate(
        "/materials/0/pbrMetallicRoughness/baseColorFactor", [0, 1], [[1, 1, 1, 1], [0, 0, 1, 1]], "STEP"
    )
    scene = showing(tweenray.write("model.glb", gltf.glb()), translation=[0, 1, 0])
    scene["objects"]["late"] = {"asset": "model.glb", "translation": [0, -1, 0], "clips": [{"start": 20}]}
    assert_colors(quarters(tweenray, scene, frame=30), [[BLUE, GREEN], [WHITE, GREEN]])


def test_a_pointer_animates_a_texture_transform(tweenray):
    gltf = Gltf()
    add_square(gltf, unlit(baseColorTexture={"index": gltf.texture(CORNERS)}))
    gltf.animate(
        "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
        [0, 1],
        [[0, 0], [0, 1]],
    )
    assert_colors(shown(tweenray, gltf, frame=12), CORNERS[::-1])


def lamp_over_white(kind, intensity, generator=""):
    gltf = add_square(
        Gltf(),
        {
            "pbrMetallicRoughness": {"metallicFactor": 0},
            "extensions": {"KHR_materials_specular": {"specularFactor": 0}},
        },
    )
    gltf.document["asset"]["generator"] = generator
    gltf.document["extensions"] = {LIGHTS: {"lights": [{"type": kind, "intensity": intensity, "spot": {}}]}}
    gltf.add("nodes", translation=[0, 0, 20], extensions={LIGHTS: {"light": 0}})
    return gltf


@pytest.mark.parametrize(
    "kind, intensity, generator",
    [
        ("directional", 683, ""),
        ("directional", 1, ""),
        ("point", 683 * 400, ""),
        ("spot", 683 * 400, ""),
        ("point", 400, ""),
        ("point", 4 * numpy.pi * 400, "Khronos glTF Blender I/O v1.8.19"),
    ],
)
def test_lights_in_any_usual_unit_give_the_same_irradiance(tweenray, kind, intensity, generator):
    assert_allclose(
        to_linear(shown(tweenray, lamp_over_white(kind, intensity, generator)) / 255), 1 / numpy.pi, rtol=0.03
    )


def spot_shares(tweenray, gltf, **more):
    """The share of the light that reaches along a row of pixels, and each pixel's cosine from the axis."""
    gltf.document["nodes"][1].update(name="spot", translation=[0, 0, 1])
    scene = facing(showing(tweenray.write("model.glb", gltf.glb())))
    scene["objects"].update(more.pop("objects", {}))
    light = to_linear(tweenray.picture({**scene, **more}, "--set", "render.samples=64", frame=0)[8, 8:, 0])
    cosines = 1 / numpy.sqrt(1 + ((numpy.arange(8) + 0.5) / 8) ** 2 + 1 / 16**2)
    return light / (2 / numpy.pi * cosines**3), cosines


@pytest.mark.parametrize("keyed", [{}, {"innerConeAngle": 0.1}, {"outerConeAngle": 1}], ids=str)
def test_a_spot_fades_by_the_square_of_a_ratio_of_cosines(tweenray, keyed):
    gltf = lamp_over_white("spot", 2)
    angles = {"innerConeAngle": 0.4, "outerConeAngle": 0.7}
    gltf.document["extensions"][LIGHTS]["lights"][0]["spot"] = dict(angles)
    for key, angle in keyed.items():
        gltf.animate(f"/extensions/{LIGHTS}/lights/0/spot/{key}", [0], [angle])
    inner, outer = numpy.cos(list({**angles, **keyed}.values()))
    shares, cosines = spot_shares(tweenray, gltf)
    assert_allclose(shares, ((cosines - outer) / (inner - outer)).clip(0, 1) ** 2, atol=0.04)


@pytest.mark.parametrize("more", [{"objects": {"m/spot": {"light": {"blend": 0}}}},
                                  {"tracks": [{"object": "m/spot", "property": "light.blend", "keys": [[0, 0]]}]}],
                         ids=["set", "keyed"])
def test_the_scenes_blend_replaces_a_spots_inner_cone(tweenray, more):
    assert_allclose(spot_shares(tweenray, lamp_over_white("spot", 2), **more)[0][:7], 1, atol=0.03)


def test_a_pointer_animates_a_light_and_an_option_leaves_it_out(tweenray):
    gltf = lamp_over_white("directional", 683)
    gltf.animate(f"/extensions/{LIGHTS}/lights/0/intensity", [0], [2 * 683])
    assert_allclose(to_linear(shown(tweenray, gltf) / 255), 2 / numpy.pi, rtol=0.03)
    assert_colors(shown(tweenray, gltf, **{"import": {"lights": False}}), BLACK)


@pytest.mark.parametrize(
    "camera",
    [
        {"type": "perspective", "perspective": {"yfov": 2 * numpy.arctan(2 / 5)}},
        {"type": "orthographic", "orthographic": {"xmag": 2, "ymag": 2}},
    ],
)
def test_an_assets_camera_sees_what_its_lens_says(tweenray, camera):
    gltf = add_square(Gltf(), unlit())
    gltf.add("nodes", name="eye", camera=gltf.add("cameras", **camera), translation=[0, 0, 5])
    scene = facing(showing(tweenray.write("model.glb", gltf.glb())))
    scene["render"]["camera"] = "m/eye"
    assert_colors(tweenray.picture(scene)[..., 0] * 255, numpy.pad(numpy.full((8, 8), 255), 4))


def textured_obj(tweenray, written_path):
    tweenray.write("model/a.mtl", f"newmtl paint\nKd 0.1 0.1 0.1\nmap_Kd {written_path}\n")
    corners = "".join(
        f"v {2 * u - 1} {2 * v - 1} 0\nvt {u} {v}\n" for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))
    )
    path = tweenray.write("model/a.obj", f"mtllib a.mtl\n{corners}usemtl paint\nf 1/1 2/2 3/3 4/4\n")
    return showing(path, materials={"paint": {"unlit": True}})


LARGE_CORNERS = numpy.repeat(numpy.repeat(CORNERS, 32, 0), 32, 1)


@pytest.mark.parametrize(
    "written", ["maps\\wood.png", "Maps/WOOD.PNG", "C:\\Users\\art\\maps\\wood.png", "/old/maps/wood.png"]
)
def test_a_texture_is_found_by_the_path_that_another_machine_wrote(tweenray, written):
    tweenray.write("model/maps/wood.png", image_bytes(LARGE_CORNERS))
    assert_colors(quarters(tweenray, textured_obj(tweenray, written)), CORNERS)


def test_a_missing_texture_is_an_error_unless_it_is_allowed(tweenray):
    scene = textured_obj(tweenray, "gone.png")
    assert "gone.png" in tweenray.run("validate", scene, expect=2).stderr
    assert_allclose(to_linear(quarters(tweenray, scene, "--allow-missing-textures") / 255), 0.1, atol=0.01)


def test_a_file_that_is_placed_a_hundred_times_is_imported_once(tweenray):
    tweenray.write("model.glb", two_tone().glb())
    scene = {"version": 1, "objects": {f"m{i}": {"asset": "./" * (i % 3) + "model.glb"} for i in range(100)}}
    assert (
        json.dumps(json.loads(tweenray.run("info", scene, "--json").stdout)["materials"]).count("left") == 1
    )
