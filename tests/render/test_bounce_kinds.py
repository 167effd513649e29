"""Limits on each kind of bounce, clamps, caustics, holdouts and visibility by kind of ray."""
import numpy
import pytest

from support.shots import BLACK, LAMBERT, front_view, radiance, shot, top_view

WHITE_SKY = {"color": [1, 1, 1]}
MIRROR = {"base_color": [1] * 3, "metallic": 1, "roughness": 0}
AIR = {"base_color": [1] * 3, "transmission": 1, "roughness": 0, "ior": 1, "thin_walled": True}


def sheet(material, height, **more):
    return {"mesh": {"shape": "plane", "size": 2000}, "material": material, "translation": [0, height, 0], **more}


def mean_from_above(tweenray, objects, materials, world=None, stops=0, **render):
    """What a camera at a height of 0.5 sees below it. The picture is dimmed by `stops` so that it does not clip."""
    scene = shot({"camera": top_view(1, 0.5), **objects}, materials, world,
                 **{"bounces": 8, "exposure": -stops, **render})
    return radiance(tweenray, scene).mean() * 2 ** stops


@pytest.mark.parametrize("limit", [0, 1, 2])
def test_diffuse_bounces_cut_the_series_between_two_glowing_walls(tweenray, limit):
    walls = {"floor": sheet("it", 0), "ceiling": sheet("it", 1)}
    light = mean_from_above(tweenray, walls, {"it": {**LAMBERT, "emission": [1, 1, 1]}}, stops=2, diffuse_bounces=limit,
                            glossy_bounces=0)
    assert light == pytest.approx(sum(0.5 ** n for n in range(limit + 2)), rel=0.02)


def test_glossy_bounces_count_the_images_between_two_mirrors(tweenray):
    walls = {"floor": sheet("it", 0), "ceiling": sheet("it", 1)}
    light = mean_from_above(tweenray, walls, {"it": {**MIRROR, "emission": [1, 1, 1]}}, stops=3, glossy_bounces=2,
                            diffuse_bounces=0)
    assert light == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize("material, key", [(AIR, "transmission_bounces"), ({"alpha": 0}, "transparent_bounces")])
def test_three_panes_are_black_beyond_their_limit(tweenray, material, key):
    panes = {f"pane{i}": sheet("it", -i) for i in range(3)}
    light = [mean_from_above(tweenray, panes, {"it": material}, WHITE_SKY, **{key: limit})
             for limit in (1, 2)]
    assert light == pytest.approx([0, 1], abs=0.01)


def test_each_clamp_limits_the_mean_of_its_own_light(tweenray):
    walls = {"floor": sheet("it", 0), "ceiling": sheet("it", 1)}
    light = mean_from_above(tweenray, walls, {"it": {**MIRROR, "emission": [30, 0, 0]}}, stops=5, bounces=3,
                            clamp_direct=2, clamp_indirect=0.5)
    assert light == pytest.approx(2 * 2 + 3 * 0.5, rel=0.01)


@pytest.mark.parametrize("key, above", [("reflective_caustics", MIRROR), ("refractive_caustics", AIR)])
def test_a_caustics_switch_darkens_the_floor_under_a_mirror_or_glass(tweenray, key, above):
    objects = {"floor": sheet("floor", 0), "above": sheet("above", 1)}
    glow = 1 if above is not AIR else 0
    materials = {"floor": {**LAMBERT, "emission": [glow] * 3}, "above": above}
    light = [mean_from_above(tweenray, objects, materials, WHITE_SKY, stops=1, bounces=1, **{key: on})
             for on in (True, False)]
    assert light == pytest.approx([glow + 0.5, glow], abs=0.02)


def test_glossy_filtering_lets_a_mirror_throw_the_light_of_a_point(tweenray):
    """A lamp with no size has no caustic off a sharp mirror. A rough mirror gives one, from the lamp's image."""
    lamp = {"light": {"type": "spot", "power": 100, "cone": 90}, "translation": [0, 0.7, 0], "rotation": [90, 0, 0]}
    objects = {"floor": sheet("floor", 0), "mirror": sheet("mirror", 1), "lamp": lamp}
    sharp, filtered = (mean_from_above(tweenray, objects, {"floor": LAMBERT, "mirror": MIRROR}, bounces=1,
                                       filter_glossy=blur) for blur in (0, 1))
    assert sharp == 0 and filtered > 0.05


@pytest.mark.parametrize("kind", ["diffuse", "glossy", "transmission"])
def test_an_object_hides_from_one_kind_of_ray_alone(tweenray, kind):
    light = {}
    for name, material, height in (("diffuse", LAMBERT, 1), ("glossy", MIRROR, 1), ("transmission", AIR, -1)):
        objects = {"floor": sheet("floor", 0), "wall": sheet("wall", height, visible_to={kind: False})}
        materials = {"floor": material, "wall": BLACK}
        light[name] = mean_from_above(tweenray, objects, materials, WHITE_SKY, consistent_shadows=False)
    expected = {name: (name == kind) * (0.5 if name == "diffuse" else 1) for name in light}
    assert light == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("consistent, expected", [(True, 0.5), (False, 0)])
def test_a_roof_without_shadows_blocks_an_even_sky_only_as_in_cycles(tweenray, consistent, expected):
    objects = {"floor": sheet("floor", 0), "roof": sheet("roof", 1, visible_to={"shadow": False})}
    materials = {"floor": LAMBERT, "roof": BLACK}
    light = mean_from_above(tweenray, objects, materials, WHITE_SKY, consistent_shadows=consistent)
    assert light == pytest.approx(expected, abs=0.01)


def test_a_holdout_is_a_hole_that_still_gives_light(tweenray):
    ball = {"mesh": {"shape": "sphere", "radius": 0.5}, "material": "luminous", "holdout": True}
    wall = {"mesh": {"shape": "box", "size": [9, 9, 1]}, "translation": [0, 0, -1.5], "material": "wall"}
    scene = shot({"camera": front_view(2), "ball": ball, "wall": wall}, {"wall": LAMBERT}, transparent=True)
    picture = tweenray.picture(scene)
    assert numpy.array_equal(picture[16, 16], [0, 0, 0, 0])
    assert picture[16, 2, 3] == 1 and picture[16, 2, 0] > 0.1
