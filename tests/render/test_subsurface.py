"""Subsurface scattering in whole pictures."""
import numpy
import pytest

from support.exercises import stage
from support.exr import render_exr
from support.shots import front_view, radiance, shot

COLOR = [0.8, 0.5, 0.1]
GREY_SKY = {"color": 0.5}


def own(color, radius, **more):
    return {"base_color": color, "specular": 0, "subsurface": 1, "subsurface_radius": radius, **more}


def node(color, radius, **more):
    return {"surface": {"node": "subsurface", "color": color, "radius": radius, "scale": 4 * numpy.pi, **more}}


def slab_of(material, depth, others=None, **render):
    slab = {"mesh": {"shape": "box", "size": [99, 99, depth]}, "material": "it"}
    return shot({"camera": front_view(1), "slab": slab, **(others or {})}, {"it": material}, {"color": 1},
                width=16, height=16, samples=128, **render)


@pytest.mark.parametrize("material", [
    own(1, [0.2, 0.05, 0.002], subsurface=0.7, specular=1), own(1, [0.1, 0, 0.1], subsurface_anisotropy=0.8),
    node(1, [0.3, 0.1, 0.05], roughness=0.3),
    {"surface": {"node": "principled", "base_color": 1, "subsurface_weight": 0.6, "subsurface_scale": 2}},
    {"surface": {"node": "mix_shader", "a": node(1, 0.02)["surface"], "b": node(1, 0.3)["surface"]}},
], ids=["glossy", "forward", "refracted", "principled", "two layers"])
def test_a_white_ring_vanishes_under_an_even_sky(tweenray, material):
    ring = {"mesh": {"shape": "torus"}, "material": "it", "rotation": [50, 0, 0]}
    scene = shot({"camera": front_view(2), "ring": ring}, {"it": material}, GREY_SKY, bounces=32)
    blocks = radiance(tweenray, scene).reshape(2, 16, 2, 16, 3).mean(axis=(1, 3))
    assert blocks == pytest.approx(numpy.full((2, 2, 3), 0.5), abs=0.012)


@pytest.mark.parametrize("material", [own(COLOR, [0.05, 0.02, 0.01]), own(COLOR, 0.02, subsurface_anisotropy=0.6),
                                      node(COLOR, 0.02, model="blender_3")], ids=["own", "forward", "node"])
def test_a_thick_slab_has_the_colour_that_was_asked_for(tweenray, material):
    assert radiance(tweenray, slab_of(material, 6)).mean(axis=(0, 1)) == pytest.approx(COLOR, abs=0.025)


def test_a_thin_dark_slab_passes_what_beers_law_leaves_whatever_lies_inside_it(tweenray):
    depths, cosines = numpy.array([0.25, 0.5, 1]), (numpy.arange(1000) + 0.5) / 1000
    unscattered = (2 * cosines * numpy.exp(-depths[:, None] / cosines)).mean(axis=1)
    inside = {f"core {index}": {"mesh": {"shape": "box", "size": [9, 9, 0.01]}, "material": "it",
                                "translation": [0, 0, 0.03 * index - 0.2]} for index in range(13)}
    passed = radiance(tweenray, slab_of(own(0.01, list(0.5 / depths)), 0.5, inside)).mean(axis=(0, 1))
    assert passed == pytest.approx(unscattered + 0.015, abs=0.015)


def waxy_shot(**render):
    objects = {"wax": {"mesh": {"shape": "sphere"}, "material": "wax", "translation": [-1, 0, 0]},
               "fur": {"mesh": {"shape": "sphere", "radius": 0.5}, "material": "wax", "translation": [1.2, 0, 0],
                       "fur": {"count": 800, "length": 0.4, "radius": 0.01}}}
    return stage(objects, materials={"wax": own(COLOR, 0.1, specular=1)},
                 render={"width": 48, "height": 32, "samples": 16, "exr_precision": "float", **render})


def test_the_passes_of_wax_and_fur_add_up_and_the_denoiser_keeps_their_light(tweenray):
    exr = render_exr(tweenray, waxy_shot(passes={"light": True, "albedo": True}))
    parts = [f"{kind}_{way}" for kind in ("diffuse", "glossy", "transmission") for way in ("direct", "indirect")]
    assert numpy.allclose(sum(map(exr.layer, [*parts, "world"])), exr.layer(), rtol=1e-4, atol=1e-5)
    assert exr.layer("albedo")[16, 17] == pytest.approx(COLOR, abs=0.01)
    assert exr.layer("albedo")[16, 33] == pytest.approx(COLOR, abs=0.01)
    denoised = render_exr(tweenray, waxy_shot(denoise=True)).layer()
    for columns in (slice(14, 20), slice(30, 36)):
        assert denoised[13:19, columns].mean() == pytest.approx(exr.layer()[13:19, columns].mean(), rel=0.1)
