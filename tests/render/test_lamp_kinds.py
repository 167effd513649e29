"""Bulbs, beams and the switches of lamps and of the world, against closed forms."""
import numpy
import pytest

from support.shots import DOWNWARDS, GROUND, front_view, radiance, shot, top_view

ALBEDO = 0.5
MIRROR = {"base_color": [1, 1, 1], "metallic": 1, "roughness": 0}
SUN = {"light": {"type": "sun", "strength": 3}, "rotation": DOWNWARDS}
BLOCKER = {"mesh": {"shape": "plane", "size": 50}, "translation": [0, 0.75, 0], "material": "black"}


def lamp(height=1, **light):
    return {"light": light, "translation": [0, height, 0], "rotation": DOWNWARDS}


def irradiance(tweenray, lamps, size=0.01, **render):
    """On the ground below, as [row, column]."""
    scene = shot({"ground": GROUND, "camera": top_view(size, 0.01), **lamps}, **render)
    return radiance(tweenray, scene)[..., 1] * numpy.pi / ALBEDO


def places(size):
    """The x and z of each pixel's centre."""
    return numpy.meshgrid(*[(numpy.arange(32) - 15.5) * size / 32] * 2)


@pytest.mark.parametrize("bulb, radius, expected", [
    ("disc", 0.8, 1 / (1 + 0.8**2)), ("disc", 2, 1 / (1 + 2**2)), ("sphere", 0.8, 1), ("sphere", 2, 1 / 2**2)])
def test_a_bulb_lights_as_its_shape_does(tweenray, bulb, radius, expected):
    light = irradiance(tweenray, {"lamp": lamp(power=4 * numpy.pi, bulb=bulb, radius=radius)})
    assert light.mean() == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("bulb, is_lit", [("ball", False), ("disc", False), ("sphere", True)])
def test_only_a_sphere_shines_past_what_lies_within_it(tweenray, bulb, is_lit):
    shade = {**BLOCKER, "mesh": {"shape": "box", "size": 0.55}, "translation": [0, 1, 0]}
    light = irradiance(tweenray, {"lamp": lamp(power=4 * numpy.pi, bulb=bulb, radius=0.5 if is_lit else 0.2),
                                  "shade": shade})
    assert light.mean() == pytest.approx(float(is_lit), abs=0.02)


@pytest.mark.parametrize("shape", ["rectangle", "disc"])
@pytest.mark.parametrize("spread", [0, 10, 90])
def test_a_narrower_spread_keeps_the_power(tweenray, shape, spread):
    light = irradiance(tweenray, {"lamp": lamp(type="area", power=2, shape=shape, size=[1.5, 0.7], spread=spread)}, 4)
    assert light.mean() * 4**2 == pytest.approx(2, rel=0.02)
    assert not light[numpy.abs(places(4)[1]) > 0.42 + numpy.tan(numpy.radians(spread / 2))].any()


def test_a_small_area_lamps_beam_is_that_of_a_grid(tweenray):
    light = irradiance(tweenray, {"lamp": lamp(type="area", power=2, size=0.01, spread=90)}, 2)
    tangent = numpy.hypot(*places(2))
    expected = 2 / numpy.pi * (1 - tangent).clip(0) / (1 - numpy.pi / 4) / (1 + tangent**2) ** 2
    assert light == pytest.approx(expected, abs=0.03, rel=0.04)


@pytest.mark.parametrize("keys", [{"cone_scale": [0.5, 1.5]}, {"cosine_falloff": True}], ids=str)
def test_a_spots_beam_can_be_stretched_or_dimmed(tweenray, keys):
    light = irradiance(tweenray, {"lamp": lamp(type="spot", power=4 * numpy.pi, cone=90, blend=1, **keys)}, 3)
    x, z = places(3)
    across, along = keys.get("cone_scale", [1, 1])
    cosine = (1 + (x / across) ** 2 + (z / along) ** 2) ** -0.5
    t = ((cosine - 0.5**0.5) / (1 - 0.5**0.5)).clip(0, 1)
    expected = t * t * (3 - 2 * t) * (1 + x * x + z * z) ** -1.5 * (cosine if "cosine_falloff" in keys else 1)
    assert light == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize("light", [{"type": "sun", "angle": 60}, {"power": 4 * numpy.pi, "radius": 0.2},
                                   {"type": "area", "power": 2, "size": 3}], ids=str)
def test_a_lamp_without_shadows_shines_through_a_roof(tweenray, light):
    roofed = irradiance(tweenray, {"lamp": lamp(**light, shadows=False), "roof": BLOCKER})
    assert roofed.mean() == pytest.approx(irradiance(tweenray, {"lamp": lamp(**light)}).mean(), rel=0.02)


@pytest.mark.parametrize("denoise", [False, True])
@pytest.mark.parametrize("light, left", [({"power": 4 * numpy.pi, "radius": 0.5}, 2), ({"power": 100}, 0),
                                         ({"type": "sun", "strength": 2, "angle": 40}, 1)], ids=str)
def test_a_negative_lamp_takes_its_light_away(tweenray, light, left, denoise):
    lit = irradiance(tweenray, {"sun": SUN, "lamp": lamp(**light, negative=True)}, denoise=denoise)
    assert lit.mean() == pytest.approx(left, abs=0.06)


@pytest.mark.parametrize("light", [{"type": "sun", "angle": 20, "strength": 0.01},
                                   {"type": "area", "power": 0.5}], ids=str)
@pytest.mark.parametrize("hidden, on_matt, in_mirror", [("diffuse", False, True), ("glossy", True, False),
                                                        ("mirror", True, False), ("transmission", True, True)])
def test_a_lamp_can_hide_from_one_kind_of_ray(tweenray, light, hidden, on_matt, in_mirror):
    def seen(material, **keys):
        objects = {"ground": {**GROUND, "material": material}, "camera": top_view(0.01, 0.01),
                   "lamp": lamp(**light, **keys)}
        return radiance(tweenray, shot(objects, {"mirror": MIRROR}, samples=16, exposure=2)).mean()

    for material, shows in ("lambert", on_matt), ("mirror", in_mirror):
        assert seen(material, visible_to={hidden: False}) == pytest.approx(shows * seen(material), rel=0.03)
        assert seen(material) > 0.003


@pytest.mark.parametrize("light, expected", [({"type": "area", "power": 2, "size": 2}, 2 / (4 * numpy.pi)),
                                             ({"power": 10, "radius": 1, "bulb": "disc"}, 10 / (4 * numpy.pi**2)),
                                             ({"type": "sun", "angle": 180}, 1 / numpy.pi)], ids=str)
def test_the_camera_sees_a_lamp_only_if_asked(tweenray, light, expected):
    for camera in (False, True):
        facing = {"light": {**light, "visible_to": {"camera": camera}}, "rotation": [0, 180, 0]}
        scene = shot({"lamp": facing, "camera": front_view(0.5)}, samples=1)
        assert radiance(tweenray, scene).mean() == pytest.approx(camera * expected, rel=0.02)


def test_a_lamps_light_bounces_no_more_often_than_it_may(tweenray):
    def lit(bounces, **keys):
        roof = {**BLOCKER, "translation": [0, 2, 0], "material": "lambert"}
        return irradiance(tweenray, {"lamp": lamp(power=20, radius=0.3, **keys), "roof": roof}, bounces=bounces).mean()

    assert lit(4, max_bounces=0) == pytest.approx(lit(0), rel=0.01)
    assert lit(4, max_bounces=1) == pytest.approx(lit(1), rel=0.01)
    assert lit(1) > 1.05 * lit(0)


@pytest.mark.parametrize("keys, sky, ground", [
    ({"backdrop": [0, 0.25, 0]}, [0, 0.25, 0], 0.25), ({"visible_to": {"camera": False}}, [0, 0, 0], 0.25),
    ({"visible_to": {"diffuse": False}}, [0.5] * 3, 0), ({"visible_to": {"glossy": False}}, [0.5] * 3, 0.25),
    ({"backdrop": 0.25, "strength": 0}, [0.25] * 3, 0)], ids=str)
def test_the_camera_and_the_scene_can_see_different_skies(tweenray, keys, sky, ground):
    objects = {"ground": {**GROUND, "mesh": {"shape": "plane", "size": 1}}, "camera": top_view(2)}
    picture = radiance(tweenray, shot(objects, world={"color": 0.5, **keys}, samples=4))
    assert picture[0, 0] == pytest.approx(sky, abs=0.005)
    assert picture[12:20, 12:20].mean() == pytest.approx(ground, abs=0.005)
