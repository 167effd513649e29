"""Glass and liquid that touch or overlap, against Fresnel's and Snell's formulas."""
import math

import numpy
import pytest

from support.shots import front_view, radiance, shot

GLASS, WATER = 1.9, 1.4


def clear(ior, **more):
    return {"base_color": 1, "transmission": 1, "roughness": 0, "ior": ior, **more}


def slab(material, front, back, side=40):
    return {"mesh": {"shape": "box", "size": [side, side, front - back]}, "translation": [0, 0, (front + back) / 2],
            "material": material}


def passed_head_on(*indices):
    """Through a stack of faces, with all reflections between them."""
    reflected = [((a - b) / (a + b)) ** 2 for a, b in zip(indices, indices[1:])]
    return 1 / (1 + sum(share / (1 - share) for share in reflected))


@pytest.mark.parametrize("water, indices", [
    (slab("water", 0.05, -1), (1, GLASS, WATER, 1)),
    (slab("water", 0, -1), (1, GLASS, WATER, 1)),
    (slab("water", 0.8, 0.2, 30), (1, GLASS, WATER, GLASS, 1)),
    (slab("water", -0.05, -1), (1, GLASS, 1, WATER, 1)),
], ids=["overlapping", "touching", "inside", "apart"])
def test_each_face_reflects_by_the_two_media_that_meet_there(tweenray, water, indices):
    wall = {"mesh": {"shape": "plane", "size": 20}, "rotation": [90, 0, 0], "translation": [0, 0, -3],
            "material": "luminous"}
    scene = shot({"camera": front_view(1), "glass": slab("glass", 1, 0), "water": water, "wall": wall},
                 {"glass": clear(GLASS), "water": clear(WATER)}, bounces=24, width=16, height=16)
    assert radiance(tweenray, scene).mean() == pytest.approx(passed_head_on(*indices), abs=0.006)


@pytest.mark.parametrize("priority, glass_depth", [(1, 1), (-1, 0.5)])
def test_the_higher_priority_fills_the_overlap_and_light_bends_by_snells_law(tweenray, priority, glass_depth):
    """A slanting ray goes through both slabs, and on to the edge of a bright wall."""
    angle = math.radians(45)
    water_depth = 2 - glass_depth
    slopes = [math.tan(math.asin(math.sin(angle) / index)) for index in (GLASS, WATER)]
    edge = glass_depth * slopes[0] + water_depth * slopes[1] + math.tan(angle)
    wall = {"mesh": {"shape": "plane", "size": 20}, "rotation": [90, 0, 0], "translation": [10 + edge, 0, -2],
            "material": "luminous"}
    camera = {"camera": {"type": "orthographic", "size": 0.2}, "translation": [-1, 0, 2], "look_at": [0, 0, 1]}
    materials = {"glass": clear(GLASS, priority=priority, specular=0),
                 "water": clear(WATER, specular=0, absorption_color=0.5)}
    scene = shot({"camera": camera, "glass": slab("glass", 1, 0), "water": slab("water", 0.5, -1), "wall": wall},
                 materials, bounces=8, width=16, height=16, samples=4)
    row = radiance(tweenray, scene)[..., 0].mean(axis=0)
    lit = 0.5 ** (water_depth * math.hypot(1, slopes[1]))
    assert row == pytest.approx(numpy.repeat([0, lit], 8), abs=0.02)
