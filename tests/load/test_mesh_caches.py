"""Mesh caches: what they show, what a frame reads, and how bad files are refused."""
import json
import shutil
import struct

import numpy
import pytest

from support.mesh_caches import SQUARE, SQUARE_TRIANGLES, array, cache, placed, square
from support.pictures import png_bytes
from support.shots import BLACK, front_view, radiance, shot

COLORS = {"red": {**BLACK, "emission": [1, 0, 0]}, "green": {**BLACK, "emission": [0, 1, 0]}}
PIXEL_AREA = (4 / 32) ** 2


def cached(entries, render=None, tracks=(), materials=None, **keys):
    entries = [{"materials": ["luminous"], **entry} for entry in entries]
    return shot({"camera": front_view(4), "thing": {"cache": entries, **keys}}, {**COLORS, **(materials or {})},
                tracks=tracks, **{"samples": 16, **(render or {})})


def area(light, channel=0):
    return light[..., channel].sum() * PIXEL_AREA


def moved(points, x):
    return numpy.array(points) + [x, 0, 0]


def test_a_cached_mesh_renders_as_the_same_mesh_written_out(tweenray):
    tweenray.write("square.twc", square())
    keys = {"rotation": [20, 30, 40], "scale": 2, "material": "lambert"}
    pictures = []
    for content in ({"cache": [{"mesh": "square.twc"}]}, {"mesh": {"vertices": SQUARE, "faces": SQUARE_TRIANGLES}}):
        pictures.append(radiance(tweenray, shot({"camera": front_view(4), "thing": {**content, **keys},
                                                 "sun": {"light": {"type": "sun", "strength": 3}}})))
    assert pictures[0].max() > 0.2 and (pictures[0] == pictures[1]).all()


def test_each_frame_shows_its_own_entries_and_reads_no_others(tweenray):
    tweenray.write("topology.twc", cache(array("triangles", SQUARE_TRIANGLES)))
    tweenray.write("small.twc", cache(array("positions", SQUARE)))
    tweenray.write("large.twc", cache(array("positions", numpy.array(SQUARE) * 2)))
    tweenray.write("half.twc", cache(array("positions", moved(SQUARE[:3], 1.5)), array("triangles", [[0, 1, 2]])))
    tweenray.write("broken.twc", b"no cache")
    scene = cached([{"frame": 2, "mesh": ["topology.twc", "small.twc"]},
                    {"frame": 4, "mesh": ["topology.twc", "large.twc"]}, {"frame": 4, "mesh": "half.twc"},
                    {"frame": 5}, {"frame": 6, "mesh": "broken.twc"}])
    areas = [area(radiance(tweenray, scene, frame=frame)) for frame in range(1, 6)]
    assert areas == pytest.approx([1, 1, 1, 4.5, 0], abs=0.02)
    for command in (["render", scene, "-f", 6, "-o", "a.png"], ["validate", scene]):
        assert "broken.twc" in tweenray.run(*command, expect=2).stderr


def test_frames_in_one_run_are_those_of_separate_runs(tweenray):
    tweenray.write("square.twc", square())
    for frame in (1, 2, 3):
        places = numpy.random.default_rng(frame).uniform(-2, 2, (40000 * frame - 39990, 3))
        tweenray.write(f"{frame}.twc", cache(array("transforms", placed(places, 0.01))))
    scene = cached([{"frame": frame, "mesh": "square.twc", "instances": f"{frame}.twc"} for frame in (1, 2, 3)],
                   {"samples": 1}, material="lambert")
    scene["objects"]["still"] = {"cache": [{"mesh": "square.twc", "materials": ["green"]}]}
    scene["world"] = {"color": 1}
    tweenray.run("render", scene, "-o", "all/#.png", "-t", 2)
    tweenray.run("render", scene, "-f", 3, "-o", "one/#.png")
    assert (tweenray.folder / "all/3.png").read_bytes() == (tweenray.folder / "one/3.png").read_bytes()


def test_slots_choose_materials_and_corners_have_their_own_uvs(tweenray):
    tweenray.write("halves.png", png_bytes(numpy.array([[[0, 0, 0], [255, 255, 255]]])))
    uvs = array("uvs", [[0.25, 0.5]] * 3 + [[0.75, 0.5]] * 3, "corner")
    tweenray.write("square.twc", cache(array("positions", SQUARE), array("corner_points", [0, 1, 2, 0, 2, 3]),
                                       array("triangles", [[0, 1, 2], [3, 4, 5]]), array("slots", [1, 0]), uvs))
    light = radiance(tweenray, cached([{"mesh": "square.twc", "materials": ["red", "green"]}], scale=4))
    assert light[28, 28].tolist() == [0, 1, 0] and light[3, 3].tolist() == [1, 0, 0]
    textured = {"map": {**BLACK, "textures": {"emission": {"image": "halves.png", "nearest": True}}}}
    light = radiance(tweenray, cached([{"mesh": "square.twc", "materials": ["map"] * 2}], materials=textured, scale=4))
    assert light[28, 28, 0] == 0 and light[3, 3, 0] == 1


def test_shear_slants_a_cache(tweenray):
    tweenray.write("square.twc", square())
    scene = cached([{"mesh": "square.twc"}], shear=[0.5, 0.25, 2], scale=[1, 2, 1])
    vertices = tweenray.evaluate(scene, 1, "--vertices")["thing"]["vertices"]
    assert vertices == pytest.approx(numpy.array([[x, 2 * (y + 0.5 * x), 0.25 * x + 2 * y] for x, y, _ in SQUARE]))


@pytest.mark.parametrize("side", [4, 320], ids=["copied", "instanced"])
def test_instances_cover_their_area(tweenray, side):
    places = [[4 * (x + 0.5) / side - 2, 4 * (y + 0.5) / side - 2, 0] for x in range(side) for y in range(side)]
    tweenray.write("square.twc", square())
    tweenray.write("places.twc", cache(array("transforms", placed(places, 2 / side) + placed([[0, 0, 0]], 0))))
    scene = cached([{"mesh": "square.twc", "instances": "places.twc"}], material="black")
    scene["world"] = {"color": 1}
    assert area(radiance(tweenray, scene)) == pytest.approx(12, rel=0.02)
    [thing] = [each for each in json.loads(tweenray.run("info", scene, "--json").stdout)["objects"]
               if each["type"] == "cache"]
    assert (thing["instances"], thing["triangles"]) == (side**2 + 1, 2 * side**2 + 2)


@pytest.mark.parametrize("mover", ["vertices", "instances", "object"])
@pytest.mark.parametrize("shutter", [0, 0.25, 0.5])
def test_motion_blurs_over_the_part_of_its_span_that_the_shutter_sees(tweenray, mover, shutter):
    entry, tracks = {"mesh": "square.twc"}, []
    steps = [moved(SQUARE, x) for x in (-1, 0, 1)] if mover == "vertices" else SQUARE
    tweenray.write("square.twc", square(positions=steps, span=0.5))
    if mover == "instances":
        entry["instances"] = "places.twc"
        tweenray.write("places.twc", cache(array("transforms", [placed([[x, 0, 0]]) for x in (-1, 1)], span=0.5)))
    if mover == "object":
        tracks = [{"object": "thing", "property": "translation.x", "interpolation": "linear",
                   "keys": [[0, -4], [2, 4]]}]
    profile = radiance(tweenray, cached([entry], {"shutter": shutter, "samples": 64}, tracks))[..., 0].sum(axis=0)
    x = (numpy.arange(32) + 0.5) / 8 - 2
    assert (profile * x).sum() / profile.sum() == pytest.approx(0, abs=0.01)
    assert (profile * x**2).sum() / profile.sum() == pytest.approx((1 + (4 * shutter) ** 2) / 12, abs=0.01)


def test_a_frame_is_stale_only_if_its_own_files_changed(tweenray):
    for name in ("1.twc", "2.twc"):
        tweenray.write(name, square())
    scene = cached([{"frame": frame, "mesh": f"{frame}.twc"} for frame in (1, 2)])
    tweenray.run("render", scene, "-f", "1..2", "-o", "out/#.png")
    tweenray.run("verify", cached([{"mesh": "2.twc"}]), "-f", "1..2", "-o", "out/#.png")
    tweenray.write("2.twc", square(positions=moved(SQUARE, 1)))
    tweenray.run("verify", scene, "-f", 1, "-o", "out/#.png")
    tweenray.run("verify", scene, "-f", 2, "-o", "out/#.png", expect=1)
    tweenray.run("verify", scene, "-f", 1, "-o", "out/#.png", "--set", "materials.luminous.emission=0.5", expect=1)


def test_a_pack_holds_the_files_of_every_frame(tweenray):
    for frame in (1, 2):
        tweenray.write(f"data/{frame}.twc", square(positions=numpy.array(SQUARE) * frame))
    tweenray.run("pack", cached([{"frame": frame, "mesh": f"data/{frame}.twc"} for frame in (1, 2)]), "packed")
    shutil.rmtree(tweenray.folder / "data")
    assert area(radiance(tweenray, "packed/scene.json", frame=2)) == pytest.approx(4, abs=0.02)


def test_a_golden_failure_names_the_object_whose_cache_changed(tweenray):
    tweenray.write("square.twc", square())
    tweenray.write("suite/shot.json", cached([{"mesh": "../square.twc"}]))
    tweenray.run("golden", "suite", "--update")
    tweenray.write("square.twc", square(positions=numpy.array(SQUARE) * 2))
    assert "thing" in tweenray.run("golden", "suite", expect=1).stdout


def test_a_scene_with_no_camera_gets_one_that_sees_its_cache(tweenray):
    tweenray.write("square.twc", square(positions=moved(SQUARE, 100)))
    scene = cached([{"mesh": "square.twc"}])
    del scene["objects"]["camera"]
    assert radiance(tweenray, scene).mean() > 0.1


def test_a_cache_outside_the_root_is_refused(tweenray):
    tweenray.write("square.twc", square())
    scene = tweenray.write("inside/shot.json", cached([{"mesh": "../square.twc"}]))
    assert "square.twc" in tweenray.run("validate", scene, "--root", "inside", expect=2).stderr


def header(role=1, domain=0, width=3, count=0, steps=1, span=0, name_size=0):
    return struct.pack("<5IfI", role, domain, width, count, steps, span, name_size)


@pytest.mark.parametrize("data, cause", [
    (b"", "not a mesh cache"),
    (cache(version=2), "has version 2"),
    (square()[:-1], "cut short"),
    (square() + b"\0", "goes on after"),
    (cache(*[header()] * 257), "the limit is 256"),
    (cache(header(count=2**32 - 1)), "the limit is 268435456"),
    (cache(header(role=11)), "unknown role"),
    (cache(header(domain=3)), "cannot have the domain"),
    (cache(header(width=2)), "cannot have the width"),
    (cache(header(steps=66, span=1)), "from 1 to 65"),
    (cache(header(steps=2)), "span must be above 0"),
    (cache(header(name_size=2000)), "longer than the limit"),
    (square(positions=[[numpy.nan, 0, 0]] * 4), "not finite"),
    (cache(array("positions", SQUARE)), "has no triangles"),
    (square(positions=SQUARE[:3]), "name number 3 of 3 points"),
    (square(array("normals", SQUARE[:2])), "normals for 2 points, but there are 4"),
    (square(array("attribute", [1], "triangle", "heat")), "an attribute for 1 triangles"),
    (square(array("slots", [0, 1])), "name number 1 of 1 materials"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_file_is_refused_with_its_name_and_cause(tweenray, data, cause):
    tweenray.write("bad.twc", data)
    message = tweenray.run("validate", cached([{"mesh": "bad.twc"}]), expect=2).stderr
    assert "bad.twc" in message and cause in message


@pytest.mark.parametrize("entries, cause", [
    ([{"mesh": "absent.twc"}], "absent.twc"),
    ([{"frame": 2}, {"frame": 1}], "in order of frame"),
    ([{"instances": "square.twc"}], 'needs a "mesh"'),
    ([{"mesh": "square.twc", "instances": "square.twc"}], "has no transforms"),
    ([{"mesh": ["square.twc"] * 9}], "the limit is 8"),
])
def test_a_bad_entry_is_refused(tweenray, entries, cause):
    tweenray.write("square.twc", square())
    assert cause in tweenray.run("validate", cached(entries), expect=2).stderr
