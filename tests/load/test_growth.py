"""Very large scenes load, and those past a limit are refused, under caps on memory and processor time.

The caps are far above what linear work needs, and far below what quadratic work would.
"""
import json
import os
import resource

import pytest

from support.gltf import Gltf, image_bytes

pytestmark = pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ, reason="sanitizers exceed the caps")
MEBIBYTE = 1 << 20


def capped(tweenray, *arguments, mebibytes=800, seconds=20, **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (mebibytes * MEBIBYTE,) * 2)
        resource.setrlimit(resource.RLIMIT_STACK, (MEBIBYTE // 2,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)
    words = [tweenray.write("big.json", json.dumps(word)) if isinstance(word, dict) else word
             for word in arguments]
    return tweenray.run(*words, preexec_fn=cap, **options)


def position(tweenray, scene, frame, name):
    objects = json.loads(capped(tweenray, "eval", scene, "-f", frame, "-t", 1).stdout)["objects"]
    return objects[name]["position"]


def test_a_hundred_thousand_objects_with_their_own_materials_are_loaded_and_framed(tweenray):
    count = 100_000
    scene = {"materials": {f"m{i}": {} for i in range(count)},
             "objects": {f"o{i}": {"mesh": {"shape": "box"}, "material": f"m{i}", "translation": [i, 0, 0]}
                         for i in range(count)}}
    assert "max [1e+05, 1, 1]" in capped(tweenray, "info", scene).stdout


def test_a_million_keys_are_loaded(tweenray):
    keys = ",".join(f'{{"frame":{i},"value":{2 * i}}}' for i in range(1_000_000))
    track = f'{{"object": "a", "property": "translation.x", "interpolation": "linear", "keys": [{keys}]}}'
    path = tweenray.write("keys.json", f'{{"objects": {{"a": {{}}}}, "tracks": [{track}]}}')
    assert position(tweenray, path, 777_777.5, "a") == [1_555_555, 0, 0]


def test_a_hierarchy_ten_thousand_deep_needs_no_deep_stack(tweenray):
    depth = 10_000
    chain = {f"o{i}": {"parent": f"o{i + 1}", "translation": [1, 0, 0]} for i in range(depth)}
    assert position(tweenray, {"objects": {**chain, f"o{depth}": {}}}, 1, "o0") == [depth, 0, 0]
    ring = {"objects": {**chain, f"o{depth}": {"parent": "o0"}}}
    assert "cycle" in capped(tweenray, "validate", ring, expect=2).stderr


def test_includes_that_double_at_each_level_are_read_once_each(tweenray):
    for level in range(60):
        tweenray.write(f"{level}.json", {"include": [f"{level + 1}.json"] * 2, "objects": {f"o{level}": {}}})
    tweenray.write("60.json", {"objects": {"last": {"translation": [1, 2, 3]}}})
    assert position(tweenray, "0.json", 1, "last") == [1, 2, 3]


def test_a_flood_of_mistakes_stops_at_a_hundred(tweenray):
    scene = {"objects": {f"o{i}": {"parent": f"p{i}"} for i in range(20_000)}}
    lines = capped(tweenray, "validate", scene, expect=2).stderr.splitlines()
    assert len(lines) == 101 and "more errors" in lines[-1]


def spawning(generations, count):
    return {f"e{i + 1}": {"emitter": {"spawn": {"from": f"e{i}", "count": count}}} for i in range(generations)}


@pytest.mark.parametrize("scene, words", [
    ({"render": {"width": 2**31}}, "width"),
    ({"render": {"width": 30_000, "percentage": 200}}, "limit"),
    ({"render": {"samples": 1e9}}, "samples"),
    ({"render": {"bounces": 1e6}}, "bounces"),
    ({"frames": {"end": 1e18}}, "end"),
    ({"objects": {"x" * 2000: {}}}, "1024"),
    ({"objects": {"a": {"emitter": {"count": 1e15}}}}, "count"),
    ({"objects": {"a": {"emitter": {"steps_per_frame": 1e9}}}}, "steps_per_frame"),
    ({"objects": {"a": {"mesh": {"shape": "box", "subdivisions": 30}}}}, "subdivisions"),
    ({"objects": {"a": {"mesh": {"shape": "sphere", "segments": 1e9}}}}, "segments"),
    ({"objects": {"a": {"mesh": {"shape": "sphere", "segments": 60_000, "rings": 60_000}}}}, "faces"),
    ({"objects": {"a": {"mesh": {"shape": "sphere", "segments": 200, "subdivisions": 6}}}}, "faces"),
    ({"objects": {"a": {"mesh": {"vertices": [[i, 0, 0] for i in range(5000)], "faces": [list(range(5000))]}}}},
     "4096"),
    ({"objects": {"e0": {"emitter": {}}, **spawning(9, 1)}}, "chain"),
    ({"objects": {"e0": {"emitter": {}}, **spawning(4, 1000)}}, "descendants"),
    ({"objects": {"a": {"controls": {f"c{i}": 0 for i in range(5000)}}},
      "tracks": [{"object": "a", "property": "controls.c7", "keys": [[1, 0]]}]}, "by name"),
    ({"extras": json.loads("[" * 300 + "]" * 300)}, "200"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_scene_past_a_limit_is_refused_at_once(tweenray, scene, words):
    assert words in capped(tweenray, "validate", scene, mebibytes=64, seconds=2, expect=2).stderr


def test_a_frame_too_many_steps_away_is_refused_at_once(tweenray):
    scene = {"objects": {"a": {"emitter": {"count": 1, "steps_per_frame": 1000}}}}
    assert "time steps" in capped(tweenray, "eval", scene, "-f", 1_000_000, "-t", 1, seconds=2, expect=2).stderr


def test_a_stale_path_of_two_thousand_folders_is_searched_at_once(tweenray):
    tweenray.write("sky.png", image_bytes([[[0, 0, 0]]]))
    capped(tweenray, "validate", {"world": {"image": "./" * 2000 + "gone/SKY.png"}}, mebibytes=64, seconds=2)


def test_a_few_bytes_cannot_claim_gigabytes_of_pixels(tweenray):
    one_colour = bytes([9, 9, 9, 128, 1, 1, 1, 254, 1, 1, 1, 255])
    tweenray.write("sky.hdr", b"#?RADIANCE\n\n-Y 8192 +X 65535\n" + one_colour * 8192)
    scene = {"world": {"image": "sky.hdr"}, "render": {"width": 4, "height": 4}}
    refusal = capped(tweenray, "render", scene, "-f", 1, "-t", 1, "-o", "#.png", seconds=2, expect=2)
    assert "too short" in refusal.stderr


def long_name_on_many_instances(gltf):
    scales = gltf.add("accessors", componentType=5126, count=100_000, type="VEC3")
    gltf.mesh_node(name="n" * 100_000, extensions={"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": scales}}})


def many_keys_in_a_shared_mesh(gltf):
    gltf.mesh_node()
    gltf.document["meshes"][0].update({f"key{i}": 0 for i in range(50_000)})
    gltf.document["nodes"] *= 50_000


def more_vertices_than_can_be_counted(gltf):
    gltf.mesh_node({"POSITION": gltf.add("accessors", componentType=5126, count=10**12, type="VEC3")})


@pytest.mark.parametrize("fill", [long_name_on_many_instances, many_keys_in_a_shared_mesh,
                                  more_vertices_than_can_be_counted])
def test_a_gltf_file_that_multiplies_its_own_size_is_refused_at_once(tweenray, fill):
    gltf = Gltf()
    fill(gltf)
    path = tweenray.write("model.glb", gltf.glb())
    assert "limit" in capped(tweenray, "validate", path, mebibytes=128, seconds=2, expect=2).stderr


def test_a_huge_file_is_refused_unread(tweenray):
    with open(tweenray.folder / "huge.glb", "wb") as file:
        file.truncate(9 << 30)
    assert "8 GiB" in capped(tweenray, "validate", "huge.glb", mebibytes=64, seconds=2, expect=2).stderr


def test_running_out_of_memory_is_a_failure_of_the_system(tweenray):
    scene = {"extras": [0] * 2_000_000}
    assert "out of memory" in capped(tweenray, "validate", scene, mebibytes=64, expect=3).stderr
