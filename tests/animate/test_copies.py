"""Copies, and what the rest of the renderer makes of them and of deformers."""
import numpy
import pytest

from support.check import assert_near
from support.gltf import Gltf
from support.mesh_caches import SQUARE, SQUARE_TRIANGLES, square, strands
from support.motion import linear
from support.physics import ball, states, world

BOX = {"shape": "box", "size": 0.2}
CARD = {"vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], "faces": [[0, 1, 2]]}


def matrices(objects, name):
    copies = [node for key, node in objects.items() if key.rpartition(".")[0] == f"{name}/copy"]
    return numpy.array([node["matrix"][:3] for node in copies])


def copied(**entries):
    return {name: {"mesh": CARD, "copies": copies} for name, copies in entries.items()}


def test_lines_grids_and_rings_are_where_their_keys_say(tweenray):
    objects = copied(line={"count": 3, "step": [0, 2, 0], "turn": [0, 90, 0], "translation": [1, 0, 0], "stagger": 1},
                     grid={"layout": "grid", "count": [2, 1, 2], "spacing": [2, 9, 4]},
                     ring={"layout": "ring", "count": 4}, none={"count": 0},
                     dial={"layout": "ring", "count": 2, "axis": "z", "arc": 180, "align": False})
    tracks = [linear("ring", "copies.radius", [[0, 0], [4, 4]]), linear("line", "copies.scale", [[0, 0], [4, 4]])]
    objects = tweenray.evaluate({"objects": objects, "tracks": tracks}, 3, "--vertices")
    assert_near(matrices(objects, "line")[..., 3], [[1, 0, 0], [0, 2, -1], [-1, 4, 0]])
    assert_near(matrices(objects, "line")[:, 1, 1], [3, 2, 1])
    assert_near(matrices(objects, "grid")[..., 3], [[-1, 0, -2], [1, 0, -2], [-1, 0, 2], [1, 0, 2]])
    assert_near(matrices(objects, "ring")[..., 3], [[0, 0, 3], [3, 0, 0], [0, 0, -3], [-3, 0, 0]])
    assert_near(matrices(objects, "ring")[..., 2], matrices(objects, "ring")[..., 3] / 3)
    assert_near(matrices(objects, "dial")[..., 2:], [[[0, 0], [0, 1], [1, 0]], [[0, -1], [0, 0], [1, 0]]])
    assert "vertices" not in objects["none"] and "vertices" not in objects["ring"]


def test_scattering_and_variation_are_even_and_follow_the_seed(tweenray):
    scatter = {"layout": "scatter", "surface": "ground", "count": 600, "variation": {"scale": 0.5}}
    objects = copied(many=scatter, few={**scatter, "count": 5}, other={**scatter, "count": 5, "seed": 1})
    objects["ground"] = {"mesh": {"shape": "box", "size": 1}, "scale": [1, 1, 4]}
    objects = tweenray.evaluate({"objects": objects}, 1)
    many = matrices(objects, "many")
    sizes = numpy.linalg.norm(many[..., 1], axis=1)
    normals = many[..., 1] / sizes[:, None]
    assert_near((many[..., 3] * normals).sum(1), abs(normals) @ [0.5, 0.5, 2])
    assert_near(abs(normals).mean(0), [4 / 9, 4 / 9, 1 / 9], 0.06)
    assert_near(numpy.quantile(sizes, [0, 0.25, 0.5, 1]), [0.5, 0.75, 1, 1.5], 0.06)
    assert numpy.array_equal(matrices(objects, "few"), many[:5])
    assert not numpy.isclose(matrices(objects, "other"), many[:5]).all(axis=(1, 2)).any()


def test_scattered_copies_ride_on_a_moving_wave(tweenray):
    sea = {"mesh": {"shape": "plane"}, "deformers": [{"type": "wave", "wavelength": 2, "speed": 1}]}
    scene = {"objects": {**copied(it={"layout": "scatter", "surface": "sea", "count": 9}), "sea": sea},
             "tracks": [linear("sea", "translation.y", [[1, 0], [7, 3]])]}
    copies = matrices(tweenray.evaluate(scene, 7), "it")
    angle = numpy.pi * (copies[:, 0, 3] - 0.5)
    assert_near(copies[:, 1, 3], 3 + 0.1 * numpy.cos(angle))
    assert_near(copies[:, 0, 1] / copies[:, 1, 1], 0.1 * numpy.pi * numpy.sin(angle))


def test_each_copy_of_an_asset_plays_its_clip_with_its_own_skin_and_deformers(tweenray):
    gltf = Gltf()
    card = gltf.square(JOINTS_0=gltf.accessor([[0, 0, 0, 0]] * 4, "u1"), WEIGHTS_0=gltf.accessor([[1, 0, 0, 0]] * 4))
    gltf.add("nodes", name="card", mesh=gltf.add("meshes", primitives=[card]), skin=gltf.add("skins", joints=[1]))
    gltf.add("nodes", name="joint")
    gltf.animate((1, "translation"), [0, 1], [[0, 0, 0], [0, 0, 2]])
    tweenray.write("it.glb", gltf.glb())
    alone = {"asset": "it.glb", "deformers": [{"type": "twist", "angle": 40}]}
    objects = {"plain": {"asset": "it.glb"}, "alone": alone, "it": {**alone, "copies": {"count": 2, "step": [5, 1, 0]}}}
    objects = tweenray.evaluate({"objects": objects}, 13, "--vertices")
    twisted = numpy.array(objects["alone/card"]["vertices"])
    assert abs(twisted - objects["plain/card"]["vertices"]).max() > 0.1 and twisted[:, 2].min() > 0.3
    assert_near([objects[f"it/copy.{i}/card"]["vertices"] for i in (0, 1)], [twisted, twisted + [5, 1, 0]])
    assert "vertices" not in objects["it/card"]


def test_each_copy_is_a_body_and_bodies_and_particles_feel_a_deformed_floor(tweenray):
    rise = {"mesh": {"shape": "plane", "size": 8, "segments": 2}, "deformers": [{"type": "lattice", "resolution": 1}]}
    rain = {"emitter": {"count": 1, "start": 0, "end": 0, "radius": 0.1, "restitution": 0}, "translation": [-2, 1, 1]}
    boxes = {"mesh": BOX, "translation": [0, 0.3, 1], "rigid_body": {}, "copies": {"count": 2, "step": [1, 0.5, 0]}}
    scene = world({"rise": rise, "ball": ball([-1, 0.2, 1]), "rain": rain, "boxes": boxes}, floor=False,
                  tracks=[linear("rise", "deformers.0.offsets.0", [[0, [0, 0, 0]], [24, [0, 0.5, 0]]])])
    objects, = states(tweenray, scene, [2], "--particles")
    heights = [objects[name]["position"][1] for name in ("ball", "boxes/copy.0", "boxes/copy.1")]
    assert_near([*heights, objects["rain"]["particles"][0]["position"][1]], 0.6, 0.01)


def test_deformers_and_staggered_copies_blur_like_the_same_move_of_an_object(tweenray):
    def blurred(path, **keys):
        objects = {"eye": {"camera": {"type": "orthographic", "size": 2}, "translation": [0, 0, 5]},
                   "it": {"mesh": {"shape": "box", "size": 0.5, "segments": 1}, **keys}}
        render = {"width": 16, "height": 16, "samples": 16, "shutter": 1, "transparent": True}
        track = linear("it", path, [[0, [-2, 0, 0]], [4, [2, 0, 0]]])
        return tweenray.picture({"objects": objects, "render": render, "tracks": [track]}, frame=2)[..., 3]
    moved = blurred("translation")
    assert 0.3 < moved.max() < 0.8
    assert_near(blurred("deformers.0.offsets.0", deformers=[{"type": "lattice", "resolution": 1}]), moved, 0.07)
    assert_near(blurred("copies.translation", copies={"count": 2, "step": [0, 9, 0], "stagger": 1}), moved, 0.07)


@pytest.mark.parametrize("position", ["center", "start"])
def test_a_cache_is_deformed_and_blurred_like_the_same_mesh_written_out(tweenray, position):
    tweenray.write("square.twc", square())
    tweenray.write("strand.twc", strands([[[0, 0, 0], [0, 4, 0]]], 0.1, "tubes"))
    tweenray.write("leaning.twc", strands([[[0, 0, 0], [-2, 4, 0]]], 0.1, "tubes"))
    lean = [{"type": "lattice", "resolution": [1, 2, 1], "offsets": [[0, 0, 0], [-2, 0, 0]],
             "min": [0, 0, 0], "max": [0, 4, 0]}]

    def picture(content, strand):
        objects = {"eye": {"camera": {"type": "orthographic", "size": 2}, "translation": [0, 0, 5]},
                   "it": {**content, "material": "dark", "deformers": [{"type": "taper"}]},
                   "strand": {**strand, "translation": [0, -1, 1]}}
        render = {"width": 16, "height": 16, "samples": 16, "shutter": 1, "shutter_position": position}
        tracks = [linear("it", "deformers.0.scale", [[1, 0], [3, 3]])]
        return tweenray.picture({"objects": objects, "render": render, "tracks": tracks, "world": {"color": 1},
                                 "materials": {"dark": {"base_color": 0.1}}}, frame=2)
    expected = picture({"mesh": {"vertices": SQUARE, "faces": SQUARE_TRIANGLES}}, {"cache": [{"mesh": "leaning.twc"}]})
    assert numpy.ptp(expected) > 0.4
    assert_near(picture({"cache": [{"mesh": "square.twc"}]}, {"cache": [{"mesh": "strand.twc"}], "deformers": lean}),
                expected, 0.05)
