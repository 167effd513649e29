"""Lights and shadows against radiometry."""
import math

import numpy
import pytest
from PIL import Image

from support.shots import DOWNWARDS, GROUND, front_view, radiance, shot, top_view

SUN = {"light": {"type": "sun", "strength": math.pi}, "rotation": DOWNWARDS}
WHITE_SKY = {"color": [1, 1, 1]}


def irradiance(tweenray, objects, **options):
    """At the origin, from the radiance of the ground there."""
    scene = shot({"camera": top_view(0.01, 0.1), "ground": GROUND, **objects}, **options)
    return radiance(tweenray, scene).mean() * math.pi / 0.5


def lamp(height=2, **light):
    return {"lamp": {"light": light, "translation": [0, height, 0], "rotation": DOWNWARDS}}


def square_form_factor(side, height):
    x = side / 2 / math.hypot(side / 2, height)
    return 4 / math.pi * x * math.atan(x)


@pytest.mark.parametrize("objects, expected", [
    (lamp(type="point", power=90), 90 / (16 * math.pi)),
    (lamp(type="point", power=90, radius=1.2), 90 / (16 * math.pi)),
    (lamp(type="spot", power=90, cone=40), 90 / (16 * math.pi)),
    (lamp(type="sun", strength=2, angle=60), 2),
    (lamp(type="area", power=30, size=3), 30 / 9 * square_form_factor(3, 2)),
    (lamp(type="area", power=30, size=3, shape="disc"), 30 / (math.pi * (1.5**2 + 2**2))),
    ({"panel": {"mesh": {"shape": "plane", "size": 3}, "material": "luminous", "translation": [0, 2, 0]}},
     math.pi * square_form_factor(3, 2)),
    ({"spark": {"emitter": {"count": 1, "radius": 1}, "material": "luminous", "translation": [0, 2, 0]}}, math.pi / 4),
], ids=["point", "ball", "spot", "wide sun", "rectangle", "disc", "glowing mesh", "glowing particle"])
def test_a_light_gives_the_irradiance_of_its_formula(tweenray, objects, expected):
    assert irradiance(tweenray, objects) == pytest.approx(expected, rel=0.012)


@pytest.mark.parametrize("radius", [0, 0.02])
def test_a_thousand_lamps_add_up(tweenray, radius):
    places = numpy.random.default_rng(1).uniform([-4, 1, -4], [4, 3, 4], (1000, 3))
    lamps = {f"lamp{i}": {"light": {"type": "point", "power": 0.4, "radius": radius}, "translation": list(place)}
             for i, place in enumerate(places)}
    expected = (0.4 * places[:, 1] / (4 * math.pi * numpy.linalg.norm(places, axis=1) ** 3)).sum()
    assert irradiance(tweenray, lamps) == pytest.approx(expected, rel=0.012)


def test_a_spot_fades_to_nothing_at_its_cone(tweenray):
    scene = shot({"camera": top_view(6), "ground": GROUND, **lamp(type="spot", power=100, cone=90, blend=0.5)})
    distance = numpy.hypot((numpy.arange(32) - 15.5) * 6 / 32, 3 / 32)
    cosine = 2 / numpy.hypot(distance, 2)
    fade = numpy.clip((cosine - math.sqrt(0.5)) / ((1 - math.sqrt(0.5)) * 0.5), 0, 1)
    expected = 100 / (16 * math.pi) * cosine**3 * fade**2 * (3 - 2 * fade) * 0.5 / math.pi
    assert radiance(tweenray, scene)[16, :, 0] == pytest.approx(expected, abs=0.006)


def test_a_lamp_in_a_ceiling_shines(tweenray):
    ceiling = {"mesh": {"shape": "plane", "size": 9, "segments": 4}, "material": "black", "translation": [0, 2, 0]}
    found = irradiance(tweenray, {"ceiling": ceiling, **lamp(type="area", power=30, size=3)})
    assert found == pytest.approx(30 / 9 * square_form_factor(3, 2), rel=0.012)


def test_a_sky_image_lights_by_its_integral_and_shows_where_it_should(tweenray):
    texels = numpy.zeros((32, 64, 3), numpy.uint8)
    texels[4:8, 40:48] = 255
    Image.fromarray(texels).save(tweenray.folder / "sky.png")
    world = {"image": "sky.png", "strength": 10}
    expected = 10 * math.pi / 4 * (math.sin(math.pi / 4) ** 2 - math.sin(math.pi / 8) ** 2) / 2
    assert irradiance(tweenray, {}, world=world) == pytest.approx(expected, rel=0.015)
    polar, around = math.pi * 6 / 32, 2 * math.pi * (44 / 64 - 0.5)
    toward = [math.sin(polar) * math.cos(around), math.cos(polar), math.sin(polar) * math.sin(around)]
    assert radiance(tweenray, shot({"camera": {"camera": {"fov": 5}, "look_at": toward}}, world=world)).min() == 1


def roof(**more):
    return {"roof": {"mesh": {"shape": "plane", "size": 400}, "material": "veil", "translation": [0, 1, 0], **more}}


@pytest.mark.parametrize("light, world", [({"sun": SUN}, None), ({}, WHITE_SKY)], ids=["sun", "sky"])
@pytest.mark.parametrize("material, more, share", [
    ({"alpha": 0.25}, {}, 0.75),
    ({"alpha": 0.25, "alpha_mode": "mask"}, {}, 1),
    ({"alpha": 0.75, "alpha_mode": "mask"}, {}, 0),
    ({}, {"visible_to": {"shadow": False}}, 1),
    ({}, {"visible_to": {"bounce": False, "camera": False}}, 0),
], ids=["blended", "cut out", "not cut out", "casts no shadow", "only casts a shadow"])
def test_a_roof_lets_its_share_through(tweenray, light, world, material, more, share):
    veil = {"veil": {"base_color": [0, 0, 0], "specular": 0, **material}}
    found = irradiance(tweenray, {**light, **roof(**more)}, materials=veil, world=world)
    assert found == pytest.approx(math.pi * share, abs=0.03)


@pytest.mark.parametrize("transparent", [False, True])
def test_a_shadow_catcher_shows_only_the_shadow(tweenray, transparent):
    half_roof = {"mesh": {"shape": "plane", "size": 4}, "material": "black", "translation": [2, 6, 0]}
    sun = {"light": {"type": "sun", "strength": 3}, "rotation": DOWNWARDS}
    fill = {"light": {"type": "sun", "strength": 2}, "rotation": [-30, 0, 0]}
    objects = {"camera": top_view(2), "ground": {**GROUND, "shadow_catcher": True}, "roof": half_roof, "sun": sun,
               "fill": fill}
    scene = shot(objects, world={"color": [0.001] * 3}, transparent=transparent, exposure=9)
    if transparent:
        alpha = tweenray.picture(scene)[..., 3]
        assert [alpha[:, :15].mean(), alpha[:, 17:].mean()] == pytest.approx([0, 0.75], abs=0.01)
    else:
        light = radiance(tweenray, scene)
        assert [light[:, :15].mean(), light[:, 17:].mean()] == pytest.approx([0.512, 0.128], abs=0.01)


@pytest.mark.parametrize("size", [0.01, 1, 10000])
@pytest.mark.parametrize("segments", [1, 6], ids=["panels", "hierarchy"])
def test_no_scale_shadows_itself_or_leaks(tweenray, size, segments):
    stage = {"stage": {"scale": size, "translation": [3 * size, size, -2 * size], "rotation": [17, 31, 23]}}
    ground = {"mesh": {"shape": "plane", "size": 8, "segments": segments}, "material": "lambert", "parent": "stage"}
    eye = {"camera": {"fov": 30}, "parent": "stage", "translation": [0, 0.4, 0.2], "rotation": [-70, 0, 0]}
    low_sun = {"light": {"type": "sun", "strength": 10}, "parent": "stage", "rotation": [-6, 0, 0]}
    lit = radiance(tweenray, shot({**stage, "camera": eye, "ground": ground, "sun": low_sun}, samples=4))
    assert lit == pytest.approx(numpy.full_like(lit, 5 * math.sin(math.radians(6)) / math.pi), abs=0.003)

    room = {"mesh": {"shape": "box", "size": 2, "segments": segments}, "material": "lambert", "parent": "stage"}
    eye["camera"] = {"type": "equirectangular"}
    closed = shot({**stage, "camera": eye, "room": room, "sun": low_sun}, world=WHITE_SKY, bounces=2, exposure=10)
    assert radiance(tweenray, closed).max() == 0


def test_a_coarse_smooth_ball_has_a_smooth_terminator(tweenray):
    ball = {"mesh": {"shape": "sphere", "segments": 12, "rings": 8}, "material": "lambert"}
    sun = {"light": {"type": "sun", "strength": math.pi}, "rotation": [0, 100, 0]}
    light = radiance(tweenray, shot({"camera": front_view(1), "ball": ball, "sun": sun}))[..., 0]
    x, y = numpy.meshgrid((numpy.arange(32) - 15.5) / 32, (numpy.arange(32) - 15.5) / 32)
    cosine = x * math.sin(math.radians(100)) + numpy.sqrt(1 - x**2 - y**2) * math.cos(math.radians(100))
    assert light == pytest.approx(0.5 * numpy.maximum(cosine, 0), abs=0.025)


def test_a_sun_over_many_instances_casts_the_same_shadows_at_every_width(tweenray):
    rings = {"count": 100, "start": 1, "end": 1, "shape": "box", "size": [20, 1, 20], "radius": 0.6,
             "instance": {"object": "ring"}}
    scene = {"render": {"width": 48, "height": 32, "samples": 8}, "world": {"color": 0.2},
             "objects": {"camera": {"camera": {}, "translation": [0, 12, 20], "look_at": [0, 0, 0]},
                         "floor": {"mesh": {"shape": "plane", "size": 60}},
                         "sun": {"light": {"type": "sun"}, "rotation": [-70, 10, 0]},
                         "ring": {"mesh": {"shape": "torus"}, "visible": False},
                         "rings": {"translation": [0, 2, 0], "emitter": rings}}}
    assert (tweenray.picture(scene) == tweenray.picture(scene, "--isa", "sse2")).all()
