"""Denoised pictures, against many samples and against formulas."""
import json

import numpy
import pytest

from support.program import to_linear


def still_life(**render):
    """A checked ball and a steel ring, under a sky and a wide lamp."""
    return {
        "frames": {"start": 1, "end": 2},
        "render": {"width": 48, "height": 32, "samples": 16, "bounces": 3, **render},
        "world": {"color": [0.1, 0.15, 0.25]},
        "materials": {"checks": {"textures": {"base_color": {"type": "checker", "color_b": "#c04020"}}},
                      "steel": {"metallic": 1, "roughness": 0.35}},
        "objects": {
            "camera": {"camera": {"fov": 22}, "translation": [0, 2, 5], "look_at": [0, 0.4, 0]},
            "lamp": {"light": {"type": "area", "power": 70, "size": 3}, "translation": [-2, 3, 1], "look_at": "ball"},
            "floor": {"mesh": {"shape": "plane", "size": 20}},
            "ball": {"mesh": {"shape": "sphere", "radius": 0.6}, "material": "checks", "translation": [-0.6, 0.6, 0]},
            "ring": {"mesh": {"shape": "torus", "radius": 0.45, "tube_radius": 0.2}, "material": "steel",
                     "translation": [0.7, 0.2, 0]}}}


def rms(difference):
    return numpy.sqrt(numpy.mean(difference ** 2))


def test_denoising_nears_the_true_picture_and_guide_rays_bring_it_nearer(tweenray):
    truth = tweenray.picture(still_life(samples=512, seed=1))
    raw, unguided, guided = (rms(tweenray.picture(still_life(**render)) - truth)
                             for render in ({}, {"denoise": True, "guide_rays": False}, {"denoise": True}))
    assert guided < 0.9 * unguided and unguided < 0.7 * raw


def test_a_texture_stays_in_a_shadow_that_no_bounced_light_reaches(tweenray):
    def picture(**render):
        scene = {**still_life(width=32, bounces=0, **render), "world": {}}
        scene["materials"] = {"veil": {"alpha": 0.9},
                              "checks": {"textures": {"base_color": {"type": "checker", "scale": 120}}}}
        scene["objects"] = {
            "camera": {"camera": {"fov": 40}, "translation": [0, 1.9, 0], "rotation": [-90, 0, 0]},
            "floor": {"mesh": {"shape": "plane", "size": 10}, "material": "checks"},
            "veil": {"mesh": {"shape": "plane", "size": 4}, "material": "veil", "translation": [0, 2, 0]},
            "lamp": {"light": {"type": "area", "power": 50}, "translation": [0, 4, 0], "rotation": [-90, 0, 0]}}
        return tweenray.picture(scene)
    assert picture(denoise=True).std() == pytest.approx(picture(samples=256).std(), rel=0.05)


def test_a_still_shot_flickers_less_than_with_four_times_the_samples(tweenray):
    def flicker(scene):
        return rms(tweenray.picture(scene, frame=1) - tweenray.picture(scene, frame=2))
    assert 0 < flicker(still_life(denoise=True)) < flicker(still_life(samples=64))


@pytest.mark.parametrize("samples", [1, 4, 16])
def test_denoising_keeps_the_brightness(tweenray, samples):
    truth, clean = (to_linear(tweenray.picture(still_life(exposure=-1, **render))).mean((0, 1))
                    for render in ({"samples": 64, "seed": 1}, {"samples": samples, "denoise": True}))
    assert clean == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize("material", [{"specular": 0}, {"metallic": 1, "roughness": 0.4}, {"clearcoat": 1},
                                      {"transmission": 1, "roughness": 0}], ids=str)
def test_a_white_ball_still_vanishes_under_an_even_sky(tweenray, material):
    scene = {**still_life(width=32, bounces=16, denoise=True), "world": {"color": 0.4}}
    scene["materials"] = {"checks": {"base_color": 1, **material}}
    scene["objects"] = {name: scene["objects"][name] for name in ("camera", "ball")}
    assert rms(to_linear(tweenray.picture(scene)) / 0.4 - 1) < 0.015


def test_guide_rays_are_camera_rays_alone_and_go_only_to_fine_detail(tweenray):
    def rays(look_at, **render):
        scene = still_life(denoise=True, **render)
        scene["objects"]["camera"]["look_at"] = look_at
        events = tweenray.run("render", scene, "-f", 1, "-o", "#.png", "--progress", "json", "--stats").stdout
        stats = json.loads(events.splitlines()[-1])["stats"]
        return numpy.array([stats[f"{kind}_rays"] for kind in ("camera", "bounce", "shadow")])
    paths = rays("ball", guide_rays=False)
    camera, bounce, shadow = rays("ball") - paths
    assert paths[0] == 16 * 48 * 32 and bounce == shadow == 0
    assert camera % 32 == 0 and 0 < camera < 256 * 48 * 32
    assert rays([0, 9, 0]).tolist() == [16 * 48 * 32, 0, 0]
