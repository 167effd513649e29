"""The passes for compositing, and that OpenImageIO reads them."""
import json

import numpy
import pytest

from support.exercises import stage
from support.exr import Exr, copy_with_openimageio, render_exr

KINDS = ("diffuse", "glossy", "transmission", "volume")
LIGHT = [f"{kind}_{way}" for kind in KINDS for way in ("direct", "indirect")] + ["emission", "world"]
MATTES = {"crypto_object": True, "crypto_material": True, "crypto_asset": True}

# Ids from the Cryptomatte specification and its own tests. The last name's hash has an exponent of 255.
KNOWN_IDS = {"bunny": 0x13851a76, "default": 0x42c9679f,
             "mädchen": int(numpy.float32(6.2361298211599995797e+25).view("u4")),
             "равнина": int(numpy.float32(-1.3192631212399999468e-25).view("u4")),
             "flowerB.flowerB_petal16.:3106": 0x7f2e176b}


def card(x=0, z=0, size=8, **keys):
    return {"mesh": {"shape": "plane", "size": size}, "rotation": [90, 0, 0], "translation": [x, 0, z], **keys}


def flat_shot(objects, materials=None, world=1, **render):
    """A pixel is a metre wide, and the origin lies between the four in the middle."""
    camera = {"camera": {"type": "orthographic", "size": 16}, "translation": [0, 0, 5]}
    return {"render": {"width": 32, "height": 16, "samples": 64, "filter": "box", "exr_precision": "float", **render},
            "world": {"color": world}, "materials": materials or {}, "objects": {"camera": camera, **objects}}


def medley(**render):
    materials = {"plastic": {"base_color": [0.8, 0.1, 0], "roughness": 0.3, "clearcoat": 1, "sheen_color": 0.3},
                 "glass": {"transmission": 1, "roughness": 0.2}, "mirror": {"metallic": 1, "roughness": 0},
                 "lamp": {"emission": [4, 3, 1], "alpha": 0.7},
                 "nodes": {"surface": {"node": "principled", "base_color": [0.1, 0.4, 0.8], "roughness": 0.4}}}
    objects = {name: {"mesh": {"shape": "sphere", "radius": 0.5}, "material": name, "translation": [index - 2, 0, 0]}
               for index, name in enumerate(materials)}
    objects["bulb"] = {"light": {"type": "point", "power": 60, "radius": 0.3}, "translation": [0, 2, 1]}
    return stage(objects, materials=materials,
                 render={"width": 48, "height": 32, "samples": 8, "exr_precision": "float", "exposure": 1, **render})


@pytest.mark.parametrize("change", [
    {}, {"render.denoise": True}, {"render.clamp": 0.5, "render.noise_threshold": 0.05, "render.samples": 48},
    {"objects.floor.shadow_catcher": True, "objects.glass.holdout": True},
    {"materials.glass": {"alpha": 0, "volume": {"density": 2, "emission": 0.2}},
     "materials.nodes": {"surface": {"node": "subsurface"}}, "materials.mirror": {"surface": {"node": "hair"}}},
    {"render.transparent": True, "objects.bulb.light.negative": True}, {"render.shading": "flat"}], ids=str)
def test_the_light_passes_add_up_to_the_picture_and_leave_it_as_it_is(tweenray, change):
    flags = [word for key, value in change.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    plain = render_exr(tweenray, medley(), *flags)
    split = render_exr(tweenray, medley(passes={"light": True, **MATTES}), *flags)
    assert (split.layer() == plain.layer()).all()
    assert numpy.allclose(sum(split.layer(name) for name in LIGHT), split.layer(), rtol=1e-4, atol=1e-5)
    if not change:
        empty = [name for name in LIGHT if not split.layer(name).any()]
        assert empty == ["transmission_direct", "volume_direct", "volume_indirect"]


@pytest.mark.parametrize("material, expected", [
    ({"base_color": [0.2, 0.5, 0.8], "specular": 0, "emission": [1, 2, 3]},
     {"diffuse_direct": [0.2, 0.5, 0.8], "emission": [1, 2, 3]}),
    ({"base_color": [0.9, 0.6, 0.3], "metallic": 1, "roughness": 0}, {"glossy_direct": [0.9, 0.6, 0.3]}),
    ({"base_color": 1, "transmission": 1, "roughness": 0}, {"glossy_direct": 0.04, "transmission_direct": 0.96}),
    ({"surface": {"node": "add_shader", "a": {"node": "diffuse", "color": [0.5, 0.1, 0]},
                  "b": {"node": "glossy", "color": [0, 0.2, 0.4], "roughness": 0.1}}},
     {"diffuse_direct": [0.5, 0.1, 0], "glossy_direct": [0, 0.2, 0.4]})])
def test_under_an_even_sky_each_lobe_returns_its_albedo_to_its_own_pass(tweenray, material, expected):
    exr = render_exr(tweenray, flat_shot({"card": card(material="m")}, {"m": material}, passes={"light": True}))
    for name in LIGHT:
        assert numpy.allclose(exr.layer(name)[4:12, 12:20].mean((0, 1)), expected.get(name, 0), atol=0.012), name
        assert (exr.layer(name)[:, :12] == (name == "world")).all()


def test_a_volumes_light_and_its_matte_are_its_own(tweenray):
    fog = {"alpha": 0, "volume": {"density": 0.5, "color": 0.5, "emission": [0.5, 0, 0]}}
    slab = {"mesh": {"shape": "box", "size": [8, 8, 2]}, "material": "fog"}
    exr = render_exr(tweenray, flat_shot({"slab": slab}, {"fog": fog}, passes={"light": True, "crypto_object": True}))
    means = {name: exr.layer(name)[4:12, 12:20].mean((0, 1)) for name in LIGHT}
    assert [name for name in LIGHT if means[name].any()] == ["volume_direct", "volume_indirect", "emission", "world"]
    assert means["world"] == pytest.approx(3 * [numpy.exp(-1)], abs=0.02)
    assert means["emission"] == pytest.approx([1 - numpy.exp(-1), 0, 0], abs=0.02)
    assert read_matte(exr, "CryptoObject")[2][4:12, 12:20, 0].mean() == pytest.approx(1 - numpy.exp(-1), abs=0.02)


def test_direct_light_is_what_is_left_with_no_bounces_and_a_lamp_for_one_kind_reaches_only_that(tweenray):
    scene = medley(passes={"light": True})
    whole, first = render_exr(tweenray, scene), render_exr(tweenray, scene, "--set", "render.bounces=0")
    for kind in KINDS:
        assert numpy.allclose(whole.layer(f"{kind}_direct"), first.layer(f"{kind}_direct"), atol=1e-5)
        assert not first.layer(f"{kind}_indirect").any()
    sun = {"light": {"type": "sun", "strength": 3, "visible_to": {"diffuse": False}}}
    exr = render_exr(tweenray, flat_shot({"card": card(material="m"), "sun": sun}, {"m": {"roughness": 0.5}}, 0,
                                         passes={"light": True}))
    assert [name for name in LIGHT if exr.layer(name).any()] == ["glossy_direct"]


def test_position_and_uv_are_those_of_the_pixels_centre(tweenray):
    exr = render_exr(tweenray, flat_shot({"card": card(z=1)}, passes={"position": True, "uv": True}, samples=1,
                                         exr_precision="half"))
    rows, columns = numpy.mgrid[:8, :8] + 0.5
    assert numpy.allclose(exr.layer("position", "XYZ")[4:12, 12:20], numpy.dstack([columns - 4, 4 - rows, rows**0]))
    assert numpy.allclose(exr.layer("uv", "UV")[4:12, 12:20], numpy.dstack([columns, rows]) / 8, atol=1e-6)
    assert not exr.layer("position", "XYZ")[:, :12].any() and not exr.layer("uv", "UV")[:, :12].any()


def read_matte(exr, name):
    """The manifest as numbers, and the ids and coverages as [row, column, rank]."""
    key, = [key[:-len("name")] for key, text in exr.notes.items() if key.startswith("cryptomatte/") and text == name]
    assert len(key) == len("cryptomatte/1234567/")
    assert (exr.notes[key + "hash"], exr.notes[key + "conversion"]) == ("MurmurHash3_32", "uint32_to_float32")
    layers = sorted({channel.split(".")[0] for channel in exr.channels if channel.startswith(name)})
    levels = numpy.concatenate([exr.layer(layer, "rgba") for layer in layers], 2)
    manifest = {name: int(digits, 16) for name, digits in json.loads(exr.notes[key + "manifest"]).items()}
    return manifest, levels[..., ::2].copy().view("u4"), levels[..., 1::2]


def test_cryptomatte_has_the_ids_of_its_specification_and_ranks_them_by_coverage(tweenray):
    objects = {"bunny": card(-4.25, material="mädchen"), "default": card(0, -1, material="равнина"),
               "flowerB.flowerB_petal16.:3106": card(10, material="veil")}
    scene = flat_shot(objects, {"mädchen": {}, "равнина": {}, "veil": {"alpha": 0.25}}, passes=MATTES,
                      exr_precision="half", transparent=True)
    exr = render_exr(tweenray, scene)
    assert exr.halves == set("RGBA")
    manifest, ids, coverage = read_matte(exr, "CryptoObject")
    assert manifest == {name: KNOWN_IDS[name] for name in objects} and ids.shape == (16, 32, 6)
    assert ids[8, 15].tolist() == [manifest["bunny"], manifest["default"], 0, 0, 0, 0]
    assert coverage[8, 15] == pytest.approx([0.75, 0.25, 0, 0, 0, 0], abs=0.02)
    assert coverage[4:12, 22:30, 0].mean() == pytest.approx(0.25, abs=0.01)
    assert numpy.allclose(coverage.sum(2), exr.channels["A"], atol=1e-3) and not ids[0].any()
    _, material_ids, material_coverage = read_matte(exr, "CryptoMaterial")
    assert material_ids[8, 15, :2].tolist() == [KNOWN_IDS["mädchen"], KNOWN_IDS["равнина"]]
    assert (material_coverage == coverage).all()


def test_cryptomatte_follows_motion_blur(tweenray):
    scene = flat_shot({"card": card()}, passes={"crypto_object": True, "crypto_levels": 2}, shutter=1)
    scene["tracks"] = [{"object": "card", "property": "translation.x", "interpolation": "linear",
                        "keys": [[0, -4], [2, 4]]}]
    _, _, coverage = read_matte(render_exr(tweenray, scene), "CryptoObject")
    assert coverage.shape[2] == 2
    assert coverage[4:12, 18:22, 0].mean(0) == pytest.approx([7 / 8, 5 / 8, 3 / 8, 1 / 8], abs=0.03)


def test_any_name_comes_back_from_the_manifests_and_an_assets_nodes_share_its_id(tweenray):
    name = 'a "b" \\ %s %n\t{€}'
    tweenray.write("two.obj", "o left\nv -4 -4 0\nv 0 -4 0\nv 0 4 0\nf 1 2 3\no right\nv 4 -4 0\nf 2 4 3\n")
    scene = flat_shot({name: card(-10), "pair": {"asset": "two.obj"}}, passes={"object": True, **MATTES}, samples=1)
    exr = render_exr(tweenray, scene)
    names = json.loads(exr.notes["object.names"])
    assert [names[f"{exr.channels['object.id'][10, x]:g}"] for x in (6, 15, 16)] == [name, "pair", "pair"]
    nodes, node_ids, _ = read_matte(exr, "CryptoObject")
    assets, asset_ids, _ = read_matte(exr, "CryptoAsset")
    assert node_ids[10, [6, 15, 16], 0].tolist() == [nodes[name], nodes["pair/left"], nodes["pair/right"]]
    assert asset_ids[10, [6, 15, 16], 0].tolist() == [assets[name], assets["pair"], assets["pair"]]


def test_with_every_pass_regions_join_to_the_same_bytes_and_openimageio_reads_them(tweenray):
    passes = dict.fromkeys(["depth", "normal", "albedo", "motion", "object", "position", "uv", "light", *MATTES], True)
    scene = medley(width=16, height=180, samples=2, denoise=True, exr_precision="half", transparent=True,
                   passes={**passes, "crypto_levels": 16})
    tweenray.run("render", scene, "-f", 1, "-o", "whole.exr")
    for region in ("1/2", "2/2"):
        tweenray.run("render", scene, "-f", 1, "-o", "parts.exr", "--region", region)
    tweenray.run("join", "parts.exr")
    assert (tweenray.folder / "parts.exr").read_bytes() == (tweenray.folder / "whole.exr").read_bytes()
    ours, theirs = Exr(tweenray.folder / "whole.exr"), copy_with_openimageio(tweenray.folder / "whole.exr")
    assert len(theirs.channels) == 145
    assert all(theirs.notes[key] == text for key, text in ours.notes.items() if key != "type")
    for name, plane in ours.channels.items():
        assert (plane == theirs.channels[name]).all(), name


@pytest.mark.parametrize("key, edit", [
    ("crypto_material", lambda text: text.replace('"material": "a"', '"material": "b"')),
    ("crypto_object", lambda text: text.replace('"card"', '"leaf"')),
    ("object", lambda text: text.replace('"card"', '"leaf"'))])
def test_a_new_name_makes_a_frame_stale_where_the_file_holds_names(tweenray, key, edit):
    scene = flat_shot({"card": card(material="a")}, {"a": {}, "b": {}}, samples=1, passes={key: True})
    for output, status in (("#.exr", 1), ("#.png", 0)):
        tweenray.run("render", scene, "-f", 1, "-o", output)
        tweenray.run("verify", json.loads(edit(json.dumps(scene))), "-f", 1, "-o", output, expect=status)
