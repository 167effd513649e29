"""Graphs on the world and on lamps, the physical sky, and IES profiles."""
import numpy
import pytest

from support.shots import DOWNWARDS, GROUND, radiance, shot, top_view

ALBEDO = 0.5
DIRECTION = {"node": "coordinates", "output": "generated"}
HEIGHT = {"node": "separate_xyz", "vector": DIRECTION, "output": "y"}
PANORAMA = {"camera": {"camera": {"type": "equirectangular"}}}


def irradiance(tweenray, objects=None, world=None, size=0.01, *flags, frame=1, **render):
    scene = shot({"ground": GROUND, "camera": top_view(size, 0.01), **(objects or {})}, world=world, **render)
    return radiance(tweenray, scene, *flags, frame=frame) * numpy.pi / ALBEDO


def lamp(**light):
    return {"lamp": {"light": light, "translation": [0, 1, 0], "rotation": DOWNWARDS}}


def ies(vertical, horizontal, rows, kind=1, multiplier=1):
    lines = [[1, 1000, multiplier, len(vertical), len(horizontal), kind, 2, 0, 0, 0], [1, 1, 20], vertical, horizontal,
             *rows]
    return "IESNA:LM-63-2002\n[TEST] made up\nTILT=NONE\n" + "".join(" ".join(map(str, line)) + "\n" for line in lines)


@pytest.mark.parametrize("power", [1, 400])
def test_a_graph_sky_lights_as_its_integral_and_a_bright_spot_gives_little_noise(tweenray, power):
    """A radiance of cos^n from the zenith gives an irradiance of 2π / (n + 2)."""
    above = {"node": "math", "operation": "maximum", "a": HEIGHT, "b": 0}
    world = {"color": {"node": "math", "operation": "power", "a": above, "b": power}, "strength": (power + 2) / 3}
    light = irradiance(tweenray, world=world, samples=16)
    assert light.mean() == pytest.approx(2 * numpy.pi / 3, rel=0.01)
    assert light.std() < 0.1 * light.mean()


def test_a_constant_graph_gives_the_very_pixels_of_a_plain_colour(tweenray):
    color = {"node": "combine_xyz", "x": 0.25, "y": 0.5, "z": 1}
    pictures = [irradiance(tweenray, lamp(color=each, radius=0.2), {"color": each, "strength": 0.5}, 2, samples=2)
                for each in (color, [0.25, 0.5, 1])]
    assert (pictures[0] == pictures[1]).all()


@pytest.mark.parametrize("world", [
    {"color": {"node": "math", "operation": "multiply_add", "b": 0.25, "c": 0.5,
               "a": {"node": "light_path", "output": "is_camera_ray"}}},
    {"color": 0.5, "backdrop": {"node": "math", "operation": "multiply", "a": HEIGHT, "b": -0.75}},
], ids=["light path", "backdrop"])
def test_a_graph_can_show_the_camera_another_sky(tweenray, world):
    objects = {"ground": {**GROUND, "mesh": {"shape": "plane", "size": 1}}, "camera": top_view(2)}
    picture = radiance(tweenray, shot(objects, world=world, samples=4))
    assert (picture[0, 0, 0], picture[16, 16, 0]) == pytest.approx((0.75, 0.25), abs=0.006)


# The irradiance on level ground in Cycles 3.4 and 4.3.
@pytest.mark.parametrize("keys, expected", [
    ({"sun_elevation": 60}, [137.2, 116.9, 99.39]),
    ({"sun_elevation": 6, "dust_density": 3}, [9.281, 7.355, 5.498]),
    ({"sun_elevation": 30, "sun_disc": False, "altitude": 2000, "ozone_density": 3}, [3.187, 5.232, 9.553]),
    ({"sun_elevation": -2}, [0.3116, 0.344, 0.4195])], ids=str)
def test_the_physical_sky_lights_the_ground_as_in_cycles_with_little_noise(tweenray, keys, expected):
    light = irradiance(tweenray, world={"color": {"node": "sky", **keys}, "strength": 1 / max(expected)}, samples=16)
    assert light.mean(axis=(0, 1)) * max(expected) == pytest.approx(expected, rel=0.03)
    assert light[..., 1].std() < 0.1 * light[..., 1].mean()


@pytest.mark.parametrize("keys, turn, row, column", [({"sun_rotation": 90}, 0, 5, 24), ({}, 90, 5, 8),
                                                     ({"sun_elevation": 146, "sun_rotation": 90}, 0, 5, 8)])
def test_the_sun_stands_where_it_is_put(tweenray, keys, turn, row, column):
    sky = {"node": "sky", "sun_elevation": 34, "sun_size": 20, **keys}
    picture = radiance(tweenray, shot(PANORAMA, world={"color": sky, "strength": 1e-4, "rotation": turn}, height=16))
    weights = picture[..., 1] * (picture[..., 1] > 0.01)
    centre = [((place + 0.5) * weights).sum() / weights.sum() for place in numpy.indices(weights.shape)]
    assert centre == pytest.approx([row, column], abs=0.2)


def test_a_keyed_sky_is_the_same_whatever_frames_came_before(tweenray):
    scene = shot({"ground": GROUND, "camera": top_view(1)}, world={"color": {"node": "sky"}, "strength": 0.05},
                 tracks=[{"property": "world.color.sun_elevation", "keys": [[1, 5], [2, 40]]},
                         {"property": "world.rotation", "keys": [[2, 0], [3, 70]]}], samples=1)
    tweenray.run("render", scene, "-o", "all/#.png")
    for frame in (2, 3):
        tweenray.picture(scene, frame=frame)
        in_order, alone = (tweenray.folder / name / f"{frame}.png" for name in ("all", "picture"))
        assert in_order.read_bytes() == alone.read_bytes()


@pytest.mark.parametrize("output, power", [("quadratic", 0), ("linear", 1), ("constant", 2)])
def test_a_lamps_graph_can_undo_its_falloff(tweenray, output, power):
    falloff = {"node": "light_falloff", "strength": 1, "output": output}
    light = irradiance(tweenray, lamp(power=4 * numpy.pi, color=[1, 0.5, 0], surface=falloff), None, 3, samples=4)
    distance = numpy.sqrt(1 + sum(place**2 for place in numpy.meshgrid(*[(numpy.arange(32) - 15.5) * 3 / 32] * 2)))
    assert light[..., 1] == pytest.approx(0.5 * distance ** (power - 3), abs=0.015)


def test_a_spot_projects_its_uvs_across_its_beam(tweenray):
    spot = lamp(type="spot", power=4 * numpy.pi, cone=90, blend=0, color={"node": "coordinates", "output": "uv"})
    light = irradiance(tweenray, spot, None, 1, samples=4)
    x, z = numpy.meshgrid(*[(numpy.arange(32) - 15.5) / 32] * 2)
    expected = numpy.dstack([0.5 + x / 2, 0.5 - z / 2]) * ((1 + x * x + z * z) ** -1.5)[..., None]
    assert light[..., :2] == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize("horizontal", [[0], range(0, 91, 15), range(0, 181, 15), range(0, 360, 15), range(0, 361, 15)])
def test_an_ies_profile_shapes_the_beam_with_every_symmetry(tweenray, horizontal):
    def candelas(down, around):
        return numpy.cos(down / 2) ** 8 * (1 - (len(horizontal) > 1) * (numpy.sin(down) * numpy.cos(around)) ** 2)

    vertical = range(0, 181, 10)
    tweenray.write("beam.ies", ies(vertical, horizontal, [candelas(numpy.radians(vertical), numpy.radians(angle))
                                                          for angle in horizontal], multiplier=300))
    x, z = numpy.meshgrid(*[(numpy.arange(32) - 15.5) * 3 / 32] * 2)
    expected = candelas(numpy.arctan(numpy.hypot(x, z)), numpy.arctan2(x, z)) * (1 + x * x + z * z) ** -1.5
    for keys in ({"power": 4 * numpy.pi, "ies": "beam.ies"},
                 {"power": 177.83 / 300, "color": {"node": "ies", "file": "beam.ies"}}):
        assert irradiance(tweenray, lamp(**keys), None, 3, samples=4)[..., 0] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("text, message", [
    ("not a profile", "no TILT line"),
    (ies([0, 90], [0], [[1]]), "the file ends"),
    (ies([90, 0], [0], [[1, 1]]), "bad.ies:6:4"),
    (ies([0, 90], [0], [[1, 1]], kind=7), "photometric type"),
    (ies([0, 90], [0], [[1, "inf"]]), '"inf"'),
    ("TILT=NONE\n1 1 1 99999 99999 1", "from 2 to 4096"),
])
def test_a_bad_profile_is_an_error_with_its_place(tweenray, text, message):
    tweenray.write("bad.ies", text)
    result = tweenray.run("validate", shot(lamp(ies="bad.ies")), expect=2)
    assert message in result.stdout + result.stderr


def test_every_instruction_set_gives_the_same_bytes(tweenray):
    tweenray.write("beam.ies", ies([0, 30, 90, 180], [0, 90], [[9, 5, 2, 0], [9, 1, 4, 1]]))
    noise = {"node": "noise", "output": "color", "vector": {"node": "coordinates", "output": "uv"}}
    lights = [{"bulb": "sphere", "radius": 1.5, "ies": "beam.ies"}, {"bulb": "disc", "radius": 0.3, "negative": True},
              {"type": "spot", "cone_scale": [2, 1], "color": noise, "visible_to": {"glossy": False}},
              {"type": "area", "shape": "disc", "spread": 30, "shadows": False, "visible_to": {"camera": True}},
              {"type": "sun", "angle": 20, "color": noise, "max_bounces": 1}]
    objects = {f"lamp{index}": {"light": light, "translation": [index - 2, 1.2, 0], "rotation": [-110, 0, 0]}
               for index, light in enumerate(lights)}
    objects.update(ground=GROUND, ball={"mesh": {"shape": "sphere", "radius": 0.5}},
                   camera={"camera": {}, "translation": [0, 1, 6]})
    scene = shot(objects, world={"color": {"node": "sky", "sun_size": 8}, "strength": 0.01, "rotation": 10},
                 samples=5, bounces=3, exr_precision="float")
    for isa in ("sse2", "avx2", "avx512"):
        tweenray.run("render", scene, "-f", 1, "--isa", isa, "-o", f"{isa}.exr")
    assert len({path.read_bytes() for path in tweenray.folder.glob("*.exr")}) == 1
