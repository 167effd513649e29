"""Materials and textures in whole pictures."""
import math

import numpy
import pytest
from PIL import Image

from support.shots import BLACK, GROUND, front_view, radiance, shot, top_view

WHITE_SKY = {"color": [1, 1, 1]}
SQUARE = {"mesh": {"shape": "plane", "size": 2}, "material": "it"}


def save_texture(tweenray, texels):
    Image.fromarray(numpy.array(texels, numpy.uint8)).save(tweenray.folder / "texture.png")


def unlit(texture):
    return {"unlit": True, "textures": {"base_color": texture}}


def square_of(material, **options):
    return shot({"camera": top_view(2), "square": SQUARE, **options.pop("objects", {})}, {"it": material}, **options)


@pytest.mark.parametrize("material", [
    {"metallic": 1, "roughness": 0}, {"roughness": 0.5, "clearcoat": 1}, {"transmission": 1, "roughness": 0.5},
    {"transmission": 1, "roughness": 0.2, "thin_walled": True}, {"sheen_color": [1, 1, 1], "sheen_roughness": 0.4},
    {"alpha": 0.5},
    {"textures": {"normal": {"type": "noise", "color_a": [0.3, 0.7, 1], "color_b": [0.7, 0.3, 1]}}},
], ids=["mirror", "coat", "frosted", "thin", "sheen", "sheer", "bumpy"])
def test_a_white_ring_vanishes_under_an_even_sky(tweenray, material):
    ring = {"mesh": {"shape": "torus"}, "material": "it", "rotation": [50, 0, 0]}
    scene = shot({"camera": front_view(2), "ring": ring}, {"it": {"base_color": [1, 1, 1], **material}},
                 {"color": [0.5] * 3}, bounces=64)
    blocks = radiance(tweenray, scene).reshape(4, 8, 4, 8, 3).mean(axis=(1, 3, 4))
    assert blocks == pytest.approx(numpy.full((4, 4), 0.5), abs=0.012)


def test_glass_absorbs_by_its_depth(tweenray):
    glass = {"base_color": [1, 1, 1], "transmission": 1, "roughness": 0, "ior": 1,
             "absorption_color": [0.8, 0.5, 0.3], "absorption_distance": 0.5}
    slab = {"mesh": {"shape": "box", "size": [9, 9, 1]}, "material": "it"}
    scene = shot({"camera": front_view(1), "slab": slab}, {"it": glass}, WHITE_SKY, bounces=4)
    assert radiance(tweenray, scene).mean(axis=(0, 1)) == pytest.approx([0.64, 0.25, 0.09], rel=0.02)


def test_an_unlit_image_shows_its_own_bytes_the_right_way_up(tweenray):
    texels = numpy.random.default_rng(2).integers(0, 256, (32, 32, 3))
    save_texture(tweenray, texels)
    material = unlit({"image": "texture.png", "nearest": True})
    assert numpy.array_equal(numpy.round(tweenray.picture(square_of(material)) * 255), texels)


@pytest.mark.parametrize("wrap, expected",
                         [("repeat", [0, 1, 0, 1]), ("mirror", [0, 1, 1, 0]), ("clamp", [0, 1, 1, 1])])
def test_an_image_wraps(tweenray, wrap, expected):
    save_texture(tweenray, [[[0] * 3, [255] * 3]])
    texture = {"image": "texture.png", "nearest": True, "scale": 2, "wrap_u": wrap}
    light = radiance(tweenray, square_of({**BLACK, "textures": {"emission": texture}}))
    assert list(light[16, 4::8, 0]) == expected


@pytest.mark.parametrize("texture", [{"image": "texture.png", "scale": 37.3}, {"type": "checker", "scale": 997},
                                     {"type": "noise", "scale": 997}], ids=["image", "checker", "noise"])
def test_a_distant_texture_is_its_mean_even_at_one_sample(tweenray, texture):
    save_texture(tweenray, numpy.repeat(numpy.indices((64, 64)).sum(axis=0)[..., None] % 2 * 255, 3, axis=2))
    colors = {} if "image" in texture else {"color_a": [0, 0, 0], "color_b": [1, 1, 1]}
    material = unlit({**texture, **colors})
    light = radiance(tweenray, square_of(material, samples=1))
    assert light == pytest.approx(numpy.full_like(light, 0.5), abs=0.01)


def test_a_checker_in_space_is_sharp_on_a_face_between_cells(tweenray):
    texture = {"type": "checker", "coordinates": "world", "color_a": [0, 0, 0], "color_b": [1, 1, 1]}
    light = radiance(tweenray, square_of(unlit(texture)))
    assert light[8::16, 8::16, 0].tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize("texel, toward", [([218, 128, 218], [1, 1, 0]), ([128, 218, 218], [0, 1, -1])],
                         ids=["red", "green"])
def test_a_normal_map_tilts_right_with_red_and_up_with_green(tweenray, texel, toward):
    save_texture(tweenray, [[texel]])
    sun = {"light": {"type": "sun", "strength": math.pi}, "translation": toward, "look_at": [0, 0, 0]}
    material = {"base_color": [0.5] * 3, "specular": 0, "textures": {"normal": "texture.png"}}
    assert radiance(tweenray, square_of(material, objects={"sun": sun})).mean() == pytest.approx(0.5, rel=0.015)


def test_the_clamp_limits_bounced_light_only(tweenray):
    lamp = {"light": {"type": "point", "power": 40}, "translation": [0, 1, 0]}
    roof = {**GROUND, "translation": [0, 1.5, 0]}
    objects = {"camera": top_view(0.1, 0.5), "ground": GROUND, "roof": roof, "lamp": lamp}
    direct, clamped, free = (radiance(tweenray, shot(objects, **options)).mean()
                             for options in ({}, {"bounces": 1, "clamp": 0.02}, {"bounces": 1}))
    assert direct == pytest.approx(5 / math.pi**2, rel=0.01)
    assert direct < clamped <= direct + 0.025 < free


def test_flat_shading_needs_no_light(tweenray):
    scene = shot({"camera": top_view(1), "ground": GROUND}, shading="flat")
    assert radiance(tweenray, scene).mean() == pytest.approx(0.5, rel=0.01)
