"""Materials with graphs in whole pictures."""
import math

import numpy
import pytest

from support.program import read_png, to_linear
from support.shots import BLACK, DOWNWARDS, GROUND, LAMBERT, front_view, radiance, shot, top_view

WHITE_SKY = {"color": [1, 1, 1]}
SUN = {"light": {"type": "sun", "strength": math.pi}, "rotation": DOWNWARDS}
SQUARE = {"mesh": {"shape": "plane", "size": 2}, "material": "it"}
POSITION = {"node": "geometry", "output": "position"}
X = {"node": "separate_xyz", "vector": POSITION}
RIGHT_HALF = {"node": "math", "operation": "greater_than", "a": X, "b": 0}


def node(kind, **keys):
    return {"node": kind, **keys}


def mix(fac, a, b):
    return node("mix_shader", fac=fac, a=a, b=b)


def roof(material, size=2000, height=1):
    return {"mesh": {"shape": "plane", "size": size}, "material": material, "translation": [0, height, 0]}


def square_of(material, world=None, objects=None, **render):
    return shot({"camera": top_view(2), "square": SQUARE, **(objects or {})}, {"it": material}, world, **render)


def under_roof(material, objects=None, size=2000, **render):
    return shot({"camera": top_view(0.1, 0.5), "ground": GROUND, "roof": roof("it", size), **(objects or {})},
                {"it": material}, **render)


def halves(light):
    return [light[:, :16].mean(), light[:, 16:].mean()]


@pytest.mark.parametrize("surface", [
    node("principled", base_color=1, metallic=0.5, roughness=0.6), node("glass", roughness=0.4),
    mix(RIGHT_HALF, node("translucent", color=1), node("transparent")), node("principled", base_color=1, alpha=0.4),
    node("add_shader", a=node("diffuse", color=0.5), b=node("transparent", color=0.5)),
], ids=["principled", "frosted", "paper", "sheer", "added"])
def test_a_white_ring_vanishes_under_an_even_sky(tweenray, surface):
    ring = {"mesh": {"shape": "torus", "segments": 96}, "material": "it", "rotation": [50, 0, 0]}
    scene = shot({"camera": front_view(2), "ring": ring}, {"it": {"surface": surface}}, {"color": 0.5}, bounces=64)
    blocks = radiance(tweenray, scene).reshape(4, 8, 4, 8, 3).mean(axis=(1, 3, 4))
    assert blocks == pytest.approx(numpy.full((4, 4), 0.5), abs=0.015)


def test_a_transparent_roof_tints_the_sun_and_the_sky_alike(tweenray):
    material = {"surface": node("transparent", color=[0.8, 0.4, 0.1])}
    for scene in under_roof(material, {"sun": SUN}), {**under_roof(material), "world": WHITE_SKY}:
        assert radiance(tweenray, scene).mean(axis=(0, 1)) == pytest.approx([0.4, 0.2, 0.05], rel=0.02)


@pytest.mark.parametrize("height, expected", [(2, [0.5, 0.5, 0.5]), (0.8, [0.4, 0.2, 0])], ids=["behind", "in front"])
def test_a_pane_tints_a_lamps_mirror_image_only_from_in_front(tweenray, height, expected):
    lamp = {"light": {"type": "area", "size": 1, "power": math.pi / 2}, "translation": [0, 1, 0], "rotation": DOWNWARDS}
    objects = {"ground": {**GROUND, "material": "mirror"}, "roof": roof("it", height=height), "lamp": lamp}
    scene = under_roof({"surface": mix(0.8, node("holdout"), node("transparent", color=[1, 0.5, 0]))}, objects)
    scene["materials"]["mirror"] = {"surface": node("glossy", color=1, roughness=0)}
    assert radiance(tweenray, scene).mean(axis=(0, 1)) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("output, expected", [("is_shadow_ray", 0.5), ("is_camera_ray", 0), ("is_diffuse_ray", 0)])
def test_a_shadow_ray_knows_that_it_is_one(tweenray, output, expected):
    material = {"surface": mix(node("light_path", output=output), node("holdout"), node("transparent"))}
    assert radiance(tweenray, under_roof(material, {"sun": SUN})).mean() == pytest.approx(expected, abs=0.005)


def test_a_mirror_shows_the_depth_of_its_rays(tweenray):
    glow = node("emission", color=0.3, strength=node("light_path", output="glossy_depth"))
    scene = under_roof({"surface": glow}, {"ground": {**GROUND, "material": "mirror"}})
    scene["materials"]["mirror"] = {"surface": node("glossy", color=1, roughness=0)}
    assert radiance(tweenray, scene).mean() == pytest.approx(0.3, abs=0.005)


@pytest.mark.parametrize("material", [
    {"surface": node("emission", color=100, strength=RIGHT_HALF)},
    {"surface": node("principled", base_color=0, emission_color=100, alpha=RIGHT_HALF)},
    {**BLACK, "emission": 100, "emission_strength": RIGHT_HALF}, {**BLACK, "emission": 100, "alpha": RIGHT_HALF},
], ids=["emission", "principled", "value", "alpha"])
def test_a_small_panel_whose_one_half_glows_is_sampled_as_a_light(tweenray, material):
    """Bounce rays alone would hit it in one of 300 samples, and leave most pixels black."""
    light = radiance(tweenray, under_roof(material, size=0.1, samples=32))
    assert light.mean() == pytest.approx(0.5 * 100 * 0.005 / math.pi, rel=0.03)
    assert light.min() > light.mean() / 2


def test_a_graph_on_a_value_gives_what_the_value_would(tweenray):
    values = {"base_color": [0.7, 0.4, 0.2], "metallic": 0.3, "roughness": 0.4, "specular": 0.8, "ior": 1.8,
              "specular_color": [1, 0.5, 0.5], "transmission": 0.5, "clearcoat": 0.6, "clearcoat_roughness": 0.2,
              "sheen_color": [0.2, 0.3, 0.4], "sheen_roughness": 0.6, "alpha": 0.8, "emission": [0.1, 0, 0.1],
              "absorption_color": [0.9, 0.2, 0.5], "absorption_distance": 0.7}
    graphs = {key: node("mix", fac=node("math", operation="greater_than", a=X, b=-9), a=0, b=value)
              for key, value in values.items()}
    ball = {"mesh": {"shape": "sphere"}, "material": "it"}
    plain, linked = (radiance(tweenray, shot({"camera": front_view(2), "ball": ball, "sun": SUN}, {"it": material},
                                             {"color": 0.3}, bounces=4)) for material in (values, graphs))
    assert linked == pytest.approx(plain, abs=0.012)


def test_a_holdout_shader_and_a_tinted_pane_give_a_picture_their_alpha(tweenray):
    surface = mix(RIGHT_HALF, mix(0.25, node("diffuse"), node("holdout")), node("transparent", color=[0.9, 0.6, 0.3]))
    alpha = tweenray.picture(square_of({"surface": surface}, transparent=True))[..., 3]
    assert halves(alpha) == pytest.approx([0.75, 0.4], abs=0.01)


def test_materials_of_all_kinds_side_by_side_do_not_disturb_each_other(tweenray):
    """Their paths share packets, and are sorted by their programs."""
    materials = {"own": {**LAMBERT, "base_color": 0.2}, "constant": {"surface": node("diffuse", color=0.4)},
                 "value": {**LAMBERT, "base_color": node("mix", fac=RIGHT_HALF, a=0.6, b=0.6)},
                 "program": {"surface": mix(RIGHT_HALF, node("diffuse", color=0.8), node("diffuse", color=0.8))}}
    strips = {f"strip{i}": {"mesh": {"shape": "plane", "size": [1 / 16, 2]}, "material": list(materials)[i % 4],
                            "translation": [(i - 15.5) / 16, 0, 0]} for i in range(32)}
    light = radiance(tweenray, shot({"camera": top_view(2), "sun": SUN, **strips}, materials, samples=1))
    assert light[..., 0] == pytest.approx(numpy.tile([0.2, 0.4, 0.6, 0.8], (32, 8)), abs=0.006)


def test_ambient_occlusion_is_the_share_of_the_sky_within_reach(tweenray):
    """Cosine-weighted rays reach a roof at a height of 1 within a distance of 2 in 3 of 4 cases."""
    for only_local, expected in (False, 0.25), (True, 1):
        shade = node("ambient_occlusion", distance=2, only_local=only_local, output="ao")
        scene = under_roof(BLACK, {"ground": {**GROUND, "material": "shade"}}, samples=4)
        scene["materials"]["shade"] = {"unlit": True, "base_color": shade}
        assert radiance(tweenray, scene).mean() == pytest.approx(expected, abs=0.01)


def test_a_bevel_turns_the_normal_half_way_at_an_edge_and_not_far_from_it(tweenray):
    box = {"mesh": {"shape": "box", "size": [2, 2, 9]}, "material": "it"}
    material = {"surface": node("emission", color=node("bevel", radius=0.5, samples=16))}
    scene = shot({"camera": top_view(2), "box": box}, {"it": material}, width=256, height=256, samples=1)
    normals = radiance(tweenray, scene).mean(axis=0)
    assert normals[128] == pytest.approx([0, 1, 0], abs=0.01)
    assert normals[255] == pytest.approx([0.707, 0.707, 0], abs=0.03)


SLOPE = node("displacement", height=X, midlevel=0, space="world")


@pytest.mark.parametrize("method, height", [("bump", 0), ("vertices", 1), ("both", 1)])
def test_a_displacement_tilts_the_normal_and_may_move_the_surface(tweenray, method, height):
    def seen(output):
        surface = node("emission", color=node("vector_math", operation="absolute", a=node("geometry", output=output)))
        return radiance(tweenray, square_of({"surface": surface, "displacement": SLOPE, "displacement_method": method},
                                            samples=4))
    assert seen("position")[:, 24, 1].mean() == pytest.approx(height * 8.5 / 16, abs=0.01)
    lit = square_of({**LAMBERT, "displacement": SLOPE, "displacement_method": method},
                    objects={"sun": {"light": SUN["light"], "translation": [-1, 1, 0], "look_at": [0, 0, 0]}})
    assert radiance(tweenray, lit).mean() == pytest.approx(0.5, abs=0.01)


def test_a_displaced_box_stays_closed_and_follows_its_keys(tweenray):
    """Its corners move along the diagonals."""
    material = {"surface": node("emission"), "displacement_method": "vertices",
                "displacement": node("displacement", height=0, midlevel=0)}
    track = {"material": "it", "property": "displacement.height", "keys": [[1, 0], [3, math.sqrt(3) / 4]]}
    scene = shot({"camera": front_view(2), "box": {"mesh": {"shape": "box", "size": 1}, "material": "it"}},
                 {"it": material}, tracks=[track], samples=4)
    covered = [radiance(tweenray, scene, frame=frame).mean() for frame in (1, 3)]
    assert covered == pytest.approx([0.25, 0.5625], abs=0.005)


def test_many_instances_of_a_mesh_share_its_displacement_from_frame_to_frame(tweenray):
    """The particles lie at one place, and their mesh grows from a radius of 0.5 to 0.75."""
    material = {"surface": node("emission"), "displacement_method": "both",
                "displacement": node("displacement", height=0, midlevel=0)}
    track = {"material": "it", "property": "displacement.height", "keys": [[1, 0], [3, 0.25]]}
    ball = {"mesh": {"shape": "sphere", "radius": 0.5, "segments": 64}, "material": "it", "visible": False}
    dust = {"emitter": {"count": 3, "gravity_scale": 0, "radius": 0.5, "instance": "ball"}}
    scene = shot({"camera": front_view(2), "ball": ball, "dust": dust}, {"it": material}, tracks=[track], samples=4)
    tweenray.run("render", scene, "-f", "1..3", "-o", "run/#.png")
    covered = [to_linear(read_png(tweenray.folder / f"run/{frame}.png")[..., 0]).mean() for frame in (1, 3)]
    assert covered[1] / covered[0] == pytest.approx(1.5 ** 2, rel=0.03)


def test_every_instruction_set_gives_the_same_bits(tweenray):
    noise = node("noise", scale=3)
    bump = node("bump", height=noise, distance=0.1)
    surfaces = [node("principled", coat_weight=1, sheen_weight=1, anisotropic=0.5, transmission_weight=0.3, alpha=0.8),
                node("principled_3", base_color=noise, normal=bump, emission=noise), node("diffuse", roughness=1),
                mix(noise, node("glass", roughness=0.3, distribution="beckmann"), node("transparent", color=[1, 0, 0])),
                node("glossy", color=node("ambient_occlusion", samples=2), normal=node("bevel", samples=2))]
    materials = {str(i): {"surface": surface} for i, surface in enumerate(surfaces)}
    materials["5"] = {"roughness": noise, "displacement": node("displacement", height=noise, scale=0.2),
                      "displacement_method": "both"}
    balls = {f"ball{name}": {"mesh": {"shape": "sphere", "radius": 0.5}, "material": name,
                             "translation": [int(name) % 3 - 1, 0.5, int(name) // 3 - 0.5]} for name in materials}
    scene = shot({"camera": top_view(3), "ground": GROUND, "sun": SUN, **balls}, materials, {"color": 0.2}, bounces=5,
                 samples=8, filter_glossy=1)
    for isa in "sse2", "avx2", "avx512":
        tweenray.run("render", scene, "-f", 1, "-o", f"{isa}.exr", "--isa", isa)
    assert len({(tweenray.folder / f"{isa}.exr").read_bytes() for isa in ("sse2", "avx2", "avx512")}) == 1
