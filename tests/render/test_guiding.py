"""Path guiding, on a ground that is lit only by way of a small sunlit tile above it."""
import math

import numpy
import pytest

from support.shots import GROUND, radiance, shot, top_view

SIDE = 0.2
SUN = 400
CLOSURE = {"surface": {"node": "diffuse", "color": 0.5}}


def tile_over_ground(material="lambert", **render):
    """The sun shines level along -Z. The tile is 1 m up, and leans 45 degrees towards the ground."""
    return shot({"camera": top_view(0.01, 0.1), "ground": {**GROUND, "material": material},
                 "sun": {"light": {"type": "sun", "strength": SUN}},
                 "tile": {"mesh": {"shape": "plane", "size": SIDE}, "material": "lambert", "translation": [0, 1, 0],
                          "rotation": [135, 0, 0]}},
                {"closure": CLOSURE}, **{"width": 64, "height": 64, "samples": 128, "bounces": 1, **render})


@pytest.mark.parametrize("material", ["lambert", "closure"])
def test_guided_light_is_that_of_the_formula_with_less_noise(tweenray, material):
    tile = 0.5 * SUN * math.sqrt(0.5) / math.pi
    expected = 0.5 * tile * SIDE**2 * math.sqrt(0.5) / math.pi
    guided = radiance(tweenray, tile_over_ground(material))
    assert guided.mean() == pytest.approx(expected, rel=0.015)
    assert guided.std() < radiance(tweenray, tile_over_ground(material, guiding=False)).std() / 2


def test_what_is_learnt_depends_on_neither_threads_nor_instruction_set_nor_border(tweenray):
    whole = radiance(tweenray, tile_over_ground(), "--threads", "3")
    corner = radiance(tweenray, tile_over_ground(border=[0, 0, 0.25, 0.25]), "--threads", "1", "--isa", "sse2")
    assert numpy.array_equal(corner[:16, :16], whole[:16, :16])
