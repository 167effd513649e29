"""Volumes against the law of Beer and Lambert, the keeping of energy, and integrals along the ray."""
import math

import numpy
import pytest

from support.shots import GROUND, front_view, radiance, shot, top_view

WHITE_SKY = {"color": 1}
SLAB = {"mesh": {"shape": "box", "size": [4, 4, 1]}, "material": "fog"}
DEPTH = {"node": "separate_xyz", "vector": {"node": "coordinates", "output": "object"}, "output": "z"}
SMALL = {"width": 8, "height": 8, "samples": 256}


def fog(**volume):
    return {"alpha": 0, "volume": volume}


def varying(mean, swing=1):
    """Runs in a line from the back of the slab to its front."""
    return {"node": "math", "operation": "multiply_add", "a": DEPTH, "b": 2 * swing * mean, "c": mean}


def mean_light(tweenray, objects, materials, world=None, **render):
    scene = shot({"camera": front_view(1), **objects}, materials, world, **{**SMALL, **render})
    return radiance(tweenray, scene).mean(axis=(0, 1))


@pytest.mark.parametrize("density", [1.5, varying(1.5)], ids=["even", "varying"])
def test_black_fog_dims_by_beers_law(tweenray, density):
    light = mean_light(tweenray, {"slab": SLAB}, {"fog": fog(density=density, color=0)}, WHITE_SKY)
    assert light == pytest.approx([math.exp(-1.5)] * 3, abs=0.006)


def test_a_sheet_finer_than_the_probes_dims_by_its_whole_mass(tweenray):
    inside = {"node": "math", "operation": "compare", "a": DEPTH, "b": 0.1234, "c": 0.001}
    sheet = fog(density={"node": "math", "operation": "multiply", "a": inside, "b": 500}, color=0)
    light = mean_light(tweenray, {"slab": SLAB}, {"fog": sheet}, WHITE_SKY, samples=128)
    assert light[0] == pytest.approx(math.exp(-1), abs=0.02)


@pytest.mark.parametrize("density", [2, varying(2)], ids=["even", "varying"])
def test_coloured_scattering_vanishes_under_an_even_sky(tweenray, density):
    shader = {"node": "add_shader",
              "a": {"node": "volume_scatter", "color": [0.2, 0.6, 1], "density": density, "anisotropy": 0.6},
              "b": {"node": "volume_scatter", "color": [0.5, 0.1, 0], "anisotropy": -0.4}}
    ring = {"mesh": {"shape": "torus"}, "material": "haze", "rotation": [50, 0, 0], "scale": 0.5}
    light = mean_light(tweenray, {"slab": SLAB, "ring": ring}, {"fog": fog(shader=shader), "haze": fog(color=1)},
                       {"color": 0.5}, bounces=200, samples=128)
    assert light == pytest.approx([0.5] * 3, abs=0.012)


@pytest.mark.parametrize("emission", [0.8, varying(0.8)], ids=["even", "varying"])
def test_glowing_fog_shines_in_its_own_shade(tweenray, emission):
    z = numpy.linspace(-0.5, 0.5, 1001)
    expected = (0.8 * (1 + (0 if emission == 0.8 else 2 * z)) * numpy.exp(2 * (z - 0.5))).mean()
    light = mean_light(tweenray, {"slab": SLAB}, {"fog": fog(density=2, color=0, emission=emission)})
    assert light == pytest.approx([expected] * 3, abs=0.006)


def test_volumes_add_where_they_overlap_and_may_hold_the_camera(tweenray):
    """The ball is traced, and is mirrored. The world's fog fills the space between the camera and the wall."""
    objects = {"slab": SLAB, "ball": {"mesh": {"shape": "sphere"}, "material": "thin", "scale": [-20, 20, 20]},
               "wall": {"mesh": {"shape": "box", "size": [4, 4, 1]}, "translation": [0, 0, -1.5],
                        "material": "luminous"}}
    materials = {"fog": fog(density=varying(0.5), color=0),
                 "thin": fog(shader={"node": "volume_absorption", "color": [1, 0.5, 0], "density": 0.1})}
    light = mean_light(tweenray, objects, materials, {"volume": {"density": 0.05, "color": 0}})
    assert light == pytest.approx(numpy.exp(-0.5 - 6 * (0.05 + numpy.array([0, 0.05, 0.1]))), abs=0.006)


def phase(cosine, g):
    return (1 - g * g) / (4 * math.pi * (1 + g * g - 2 * g * cosine) ** 1.5)


@pytest.mark.parametrize("lamp", [{"type": "point"}, {"type": "spot", "cone": 60, "blend": 0},
                                  {"type": "point", "radius": 0.1}], ids=["point", "spot", "bulb"])
def test_a_lamp_in_fog_gives_the_integral_of_single_scattering_with_little_noise(tweenray, lamp):
    density, g, power, height = 0.2, 0.4, 100, 0.5
    objects = {"camera": front_view(0.001),
               "lamp": {"light": {"power": power, **lamp}, "translation": [0, height, 0], "rotation": [-90, 0, 0]}}
    scene = shot(objects, world={"volume": {"density": density, "color": 1, "anisotropy": g}}, width=8, height=8,
                 samples=32)
    z = numpy.linspace(-45, 5, 200001)
    distance = numpy.hypot(z, height)
    intensity = power / (4 * math.pi) * (height / distance > math.cos(math.pi / 6) if "cone" in lamp else 1)
    along = intensity / distance**2 * density * phase(z / distance, g) * numpy.exp(-density * (5 - z + distance))
    light = radiance(tweenray, scene)[..., 0]
    assert light.mean() == pytest.approx(along.mean() * 50, rel=0.03)
    assert light.std() < 0.07 * light.mean()


@pytest.mark.parametrize("density", [0.7, varying(0.7)], ids=["even", "varying"])
def test_fog_shades_the_sun_and_a_catcher_measures_that(tweenray, density):
    objects = {"camera": top_view(1, height=1), "sun": {"light": {"type": "sun"}, "rotation": [-90, 0, 0]},
               "slab": {**SLAB, "rotation": [90, 0, 0], "translation": [0, 2, 0]}, "ground": GROUND}
    scene = shot(objects, {"fog": fog(density=density, color=0)}, **SMALL)
    assert radiance(tweenray, scene).mean() == pytest.approx(0.5 / math.pi * math.exp(-0.7), rel=0.02)
    objects.update(camera=top_view(1), ground={**GROUND, "shadow_catcher": True})
    alpha = tweenray.picture(scene, "--set", "render.transparent=true")[..., 3]
    assert alpha.mean() == pytest.approx(1 - math.exp(-1.4), abs=0.01)


@pytest.mark.parametrize("flags", [[], ["--set", "render.denoise=true"]], ids=["plain", "denoised"])
def test_alpha_is_the_share_of_light_that_fog_stops(tweenray, flags):
    scene = shot({"camera": front_view(1), "slab": SLAB}, {"fog": fog(density=varying(1))}, WHITE_SKY,
                 transparent=True, width=16, height=16, samples=32)
    assert tweenray.picture(scene, *flags)[..., 3].mean() == pytest.approx(1 - math.exp(-1), abs=0.01)


def test_a_tinted_pane_tints_only_the_fog_behind_it(tweenray):
    objects = {"slab": SLAB, "pane": {"mesh": {"shape": "plane", "size": 4}, "rotation": [90, 0, 0],
                                      "material": "pane"}}
    materials = {"fog": fog(density=0, emission=varying(0.8, 1e-3)),
                 "pane": {"surface": {"node": "transparent", "color": [1, 0.5, 0]}}}
    assert mean_light(tweenray, objects, materials) == pytest.approx([0.8, 0.6, 0.4], abs=0.012)


def test_fog_in_glass_glows_through_it(tweenray):
    glass = {"base_color": 1, "transmission": 1, "roughness": 0, "ior": 1,
             "volume": {"density": 1, "color": 0, "emission": 1}}
    light = mean_light(tweenray, {"slab": SLAB}, {"fog": glass}, bounces=4)
    assert light[0] == pytest.approx(1 - math.exp(-1), abs=0.01)


PUFF = {"emitter": {"count": 1, "end": 1, "radius": 0.8, "gravity_scale": 0}, "material": "fog"}


def test_a_puff_falls_off_as_the_square_of_a_parabola(tweenray):
    scene = shot({"camera": front_view(2), "puff": PUFF}, {"fog": fog(density=2, color=0)}, WHITE_SKY, samples=32)
    across = (numpy.arange(32) - 15.5) / 16 / 0.8
    depth = 2 * 0.8 * 16 / 15 * (1 - across[:, None]**2 - across**2).clip(0) ** 2.5
    error = radiance(tweenray, scene, frame=2)[..., 0] - numpy.exp(-depth)
    assert abs(error.mean()) < 0.004 and error.std() < 0.03


def test_a_small_fire_lights_the_ground_by_the_inverse_square_with_little_noise(tweenray):
    radius, emission, height = 0.05, 20000, 2
    fire = {**PUFF, "emitter": {**PUFF["emitter"], "radius": radius}, "translation": [0, height, 0]}
    scene = shot({"camera": top_view(0.01, height=1), "fire": fire, "ground": GROUND},
                 {"fog": fog(density=0, emission=emission)}, width=8, height=8)
    intensity = emission * 32 / 105 * math.pi * radius**3
    light = radiance(tweenray, scene, frame=2)[..., 0]
    assert light.mean() == pytest.approx(0.5 / math.pi * intensity / height**2, rel=0.03)
    assert light.std() < 0.15 * light.mean()


def test_a_flame_brightens_by_plancks_law(tweenray):
    def luminance(kelvin):
        light = mean_light(tweenray, {"slab": SLAB}, {"fog": fog(density=0, temperature=kelvin, glow=0.2)}, samples=1)
        return light @ [0.2126, 0.7152, 0.0722]
    assert luminance(1500) == pytest.approx(0.2, rel=0.03)
    assert luminance(1350) / 0.2 == pytest.approx(math.exp(1.4388e-2 / 555e-9 * (1 / 1500 - 1 / 1350)), rel=0.05)


def test_buoyancy_fades_as_a_puff_cools(tweenray):
    emitter = {**PUFF["emitter"], "lifetime": 48, "buoyancy": 3, "over_life": {"temperature": [1, 0]}}
    scene = {"frames": {"start": 1, "end": 48}, "objects": {"puff": {"emitter": emitter}}}
    particle, = tweenray.evaluate(scene, 25, "--particles")["puff"]["particles"]
    assert particle["velocity"][1] == pytest.approx(3 * 0.75, rel=1e-3)


def test_an_open_mesh_cannot_hold_a_volume(tweenray):
    scene = shot({"sheet": {"mesh": {"shape": "plane"}, "material": "fog"}}, {"fog": fog()})
    message = tweenray.run("validate", scene, expect=2).stderr
    assert 'the volume of the material "fog" needs a closed mesh, but that of "sheet" is open along 4 edges' in message


@pytest.mark.parametrize("preset", ["campfire", "dust", "steam"])
def test_a_preset_shows_without_a_warning_and_gives_way_to_the_scenes_own_keys(tweenray, preset):
    scene = {"world": {"color": 0.1}, "frames": {"end": 9}, "render": {"width": 16, "height": 16, "samples": 4},
             "objects": {"it": {"emitter": {"preset": preset}}, "sun": {"light": {"type": "sun", "strength": 5}}}}
    assert radiance(tweenray, scene, "--strict", frame=9).max() > 0.13
    scene["objects"]["it"]["emitter"].update(count=3, start=8, end=8)
    assert len(tweenray.evaluate(scene, 9, "--particles")["it"]["particles"]) == 3


def test_every_instruction_set_and_thread_count_gives_the_same_bits(tweenray):
    glass = {"transmission": 1, "roughness": 0.1}
    objects = {"camera": front_view(3), "slab": {**SLAB, "scale": 0.4, "material": "cloud"},
               "ring": {"mesh": {"shape": "torus"}, "material": "fog", "rotation": [50, 0, 0]},
               "fire": {**PUFF, "material": "flame", "translation": [0.7, 0, 0]},
               "glass": {"mesh": {"shape": "box"}, "material": "glass", "translation": [-1, -1, 0]},
               "ice": {"mesh": {"shape": "box"}, "material": "ice", "translation": [-0.7, -0.8, 0.2]},
               "lamp": {"light": {"type": "spot", "radius": 0.1, "power": 100}, "translation": [0, 1, 3]}}
    materials = {"fog": fog(), "cloud": fog(density=varying(2)), "flame": fog(temperature=1600, detail=0.5),
                 "glass": glass, "ice": {**glass, "ior": 1.3}}
    scene = shot(objects, materials, {"color": 0.3, "volume": {"density": 0.05, "ceiling": 2}}, samples=3, bounces=5,
                 width=24, height=16, exr_precision="float")
    tweenray.run("render", scene, "-f", 2, "-o", "wide.exr", "-t", 2)
    tweenray.run("render", scene, "-f", 2, "-o", "narrow.exr", "-t", 1, "--isa", "sse2")
    assert (tweenray.folder / "wide.exr").read_bytes() == (tweenray.folder / "narrow.exr").read_bytes()
