"""Projections, depth of field, motion blur and the pixel filter."""
import math

import numpy
import pytest

from support.shots import GROUND, front_view, radiance, shot, top_view


def dot_at(place, radius=0.05, **more):
    return {"mesh": {"shape": "sphere", "radius": radius}, "material": "luminous", "translation": place, **more}


def moments(light):
    """The centre of the light in pixels, right and down, and its variance along each."""
    weights = light[..., 0] / light[..., 0].sum()
    places = numpy.indices(weights.shape)[::-1] + 0.5
    centre = (places * weights).sum(axis=(1, 2))
    return centre, ((places - centre[:, None, None]) ** 2 * weights).sum(axis=(1, 2))


def linear_track(name, path, first, last):
    return {"object": name, "property": path, "interpolation": "linear",
            "keys": [{"frame": 1, "value": first}, {"frame": 3, "value": last}]}


@pytest.mark.parametrize("camera, expected", [
    ({"focal_length": 36}, [32 + 64 * 0.25, 16 - 64 * 0.125]),
    ({"focal_length": 36, "shift": [0.125, 0.0625]}, [32 + 64 * 0.125, 16 - 64 * 0.0625]),
    ({"type": "orthographic", "size": 2}, [32 + 8, 16 - 4]),
    ({"type": "equirectangular"},
     [32 + 32 * math.atan(0.25) / math.pi, 16 - 32 * math.atan(0.25 / math.hypot(0.5, 2)) / math.pi]),
], ids=["perspective", "shifted", "orthographic", "equirectangular"])
def test_a_point_shows_where_the_projection_puts_it(tweenray, camera, expected):
    scene = shot({"camera": {"camera": camera}, "dot": dot_at([0.5, 0.25, -2], 0.15)}, width=64)
    assert moments(radiance(tweenray, scene))[0] == pytest.approx(expected, abs=0.2)


def test_the_circle_of_confusion_is_that_of_a_thin_lens(tweenray):
    def spread(**focus):
        camera = {"camera": {"focal_length": 100, "f_stop": 1, **focus}}
        return moments(radiance(tweenray, shot({"camera": camera, "dot": dot_at([0, 0, -2], 0.04)}, samples=512)))[1]
    radius = 0.05 * (1 / 0.5 - 1 / 2) * 32 * 100 / 36
    assert spread(focus_distance=0.5) - spread(focus="dot") == pytest.approx([radius**2 / 4] * 2, rel=0.04)


@pytest.mark.parametrize("mover", ["dot", "camera"])
def test_straight_motion_blurs_evenly_over_the_shutter(tweenray, mover):
    objects = {"camera": front_view(2), "dot": dot_at([0, 0, 0], 0.15)}
    tracks = [linear_track(mover, "translation.x", -1, 1)]
    sharp, blurred = (radiance(tweenray, shot(objects, tracks=tracks, shutter=shutter), frame=2) for shutter in (0, 1))
    assert blurred.sum() == pytest.approx(sharp.sum(), rel=0.02)
    assert moments(blurred)[1] - moments(sharp)[1] == pytest.approx([16**2 / 12, 0], abs=0.5)


def test_a_particle_blurs_along_its_velocity(tweenray):
    jet = {"emitter": {"count": 1, "end": 1, "radius": 0.15, "velocity": [0, 24, 0]}, "material": "luminous",
           "translation": [0, -1, 0]}
    scene = {**shot({"camera": front_view(2), "jet": jet}), "gravity": [0, 0, 0]}
    sharp, blurred = (radiance(tweenray, scene, "--set", f"render.shutter={shutter}", frame=2) for shutter in (0, 1))
    assert moments(blurred)[1] - moments(sharp)[1] == pytest.approx([0, 16**2 / 12], abs=0.5)


@pytest.mark.parametrize("copies", [0, 60], ids=["copied", "instanced"])
def test_a_wheel_blurs_round(tweenray, copies):
    spares = {f"spare{i}": dot_at([0, 50 + i, 0], 0.1) for i in range(copies)}
    objects = {"camera": front_view(2), "wheel": {}, "dot": dot_at([0.75, 0, 0], 0.1, parent="wheel"), **spares}
    scene = shot(objects, tracks=[linear_track("wheel", "rotation.z", 0, 720)], shutter=1, samples=256, shading="flat")
    light = radiance(tweenray, scene, frame=2)
    centre, variance = moments(light)
    assert centre == pytest.approx([16, 16], abs=0.3)
    assert variance == pytest.approx([12**2 / 2 + 1.6**2 / 4] * 2, rel=0.03)
    assert light[10:22, 10:22].max() == 0


def test_a_moving_lamp_smears_its_light(tweenray):
    lamp = {"light": {"type": "point", "power": 30}, "translation": [0, 1, 0]}
    scene = shot({"camera": top_view(0.01), "ground": GROUND, "lamp": lamp}, shutter=2,
                 tracks=[linear_track("lamp", "translation.x", -1, 1)])
    expected = 30 / (4 * math.pi) * math.sqrt(0.5) * 0.5 / math.pi
    assert radiance(tweenray, scene, frame=2).mean() == pytest.approx(expected, rel=0.015)


def test_the_default_filter_is_a_blackman_harris_window_three_pixels_wide(tweenray):
    wall = {"mesh": {"shape": "box", "size": [4, 4, 1]}, "material": "luminous", "translation": [2, 0, 0]}
    light = radiance(tweenray, shot({"camera": front_view(2), "wall": wall}, filter="blackman_harris", samples=256))
    angle = 2 * math.pi * (numpy.arange(3000) + 0.5) / 3000
    window = 0.35875 - 0.48829 * numpy.cos(angle) + 0.14128 * numpy.cos(2 * angle) - 0.01168 * numpy.cos(3 * angle)
    spill = window[:1000].sum() / window.sum()
    assert light[:, 14:18, 0].mean(axis=0) == pytest.approx([0, spill, 1 - spill, 1], abs=0.005)


def test_adaptive_sampling_spends_its_rays_where_the_noise_is(tweenray):
    ball = {"mesh": {"shape": "sphere", "radius": 0.2}, "material": "lambert", "translation": [0, 0.2, 0]}

    def render(**options):
        scene = shot({"camera": top_view(3), "ground": GROUND, "ball": ball}, world={"color": [1, 1, 1]}, **options)
        done = tweenray.run("render", scene, "-f", 1, "-o", "#.png", "--stats")
        rays = float((done.stdout + done.stderr).split(" M camera")[0].split()[-1])
        return rays, tweenray.picture(scene)
    full_rays, full = render(samples=1024)
    adaptive_rays, adaptive = render(samples=1024, noise_threshold=0.005)
    assert adaptive_rays < full_rays / 3
    assert numpy.sqrt(((adaptive - full) ** 2).mean()) < 0.005
