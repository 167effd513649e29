"""Graphs in whole scenes: overrides, includes, images, packs, stale frames and the schema."""
import json

import jsonschema
import numpy
import pytest

from support.pictures import png_bytes
from support.program import ROOT, to_linear

MIX = {"node": "mix", "fac": 0.25, "a": 0.2, "b": 0.6}


def card(color, **more):
    """The colour as light, on a square that fills the picture."""
    return {"render": {"width": 4, "height": 4, "samples": 1, "filter": "box"},
            "materials": {"card": {"surface": {"node": "emission", "color": color}}},
            "objects": {"card": {"mesh": {"shape": "plane"}, "material": "card", "rotation": [90, 0, 0]},
                        "eye": {"camera": {"fov": 90}, "translation": [0, 0, 1]}}, **more}


def light(tweenray, scene, *flags, frame=1):
    return to_linear(tweenray.picture(scene, *flags, frame=frame)[..., :3])


def grey(level, depth=8):
    return png_bytes(numpy.full((2, 2, 3), level), depth)


def test_an_override_reaches_an_input_that_is_named_like_a_channel(tweenray):
    scene = card(0)
    scene["materials"]["card"] = {"base_color": 0, "specular": 0, "emission": MIX}
    assert light(tweenray, scene, "--set", "materials.card.emission.b=1") == pytest.approx(0.4, abs=0.005)


def test_a_node_with_a_type_replaces_an_included_one_and_one_without_adds_to_it(tweenray):
    tweenray.write("base.json", card(MIX))
    for color, expected in (({"fac": 1}, 0.6), ({"node": "invert", "color": 0.9}, 0.1)):
        scene = {"include": "base.json", "materials": {"card": {"surface": {"color": color}}}}
        assert light(tweenray, scene) == pytest.approx(expected, abs=0.005)


def test_a_driver_sets_an_input(tweenray):
    driver = {"object": "eye", "property": "translation.z", "range": [0, 2],
              "drives": [{"material": "card", "property": "surface.color.fac", "from": 0, "to": 1}]}
    assert light(tweenray, card(MIX, drivers=[driver])) == pytest.approx(0.4, abs=0.005)


def test_an_image_keeps_its_16_bits(tweenray):
    tweenray.write("deep.png", grey(100, 16))
    color = {"node": "math", "operation": "multiply", "b": 300,
             "a": {"node": "image", "image": "deep.png", "color_space": "linear"}}
    assert light(tweenray, card(color)) == pytest.approx(300 * 100 / 65535, abs=0.005)


def test_an_image_is_the_same_way_up_as_in_a_texture_slot(tweenray):
    tweenray.write("corner.png", png_bytes(numpy.array([[[255], [90]], [[30], [160]]])))
    slot = card(0)
    slot["materials"]["card"] = {"unlit": True, "textures": {"base_color": {"image": "corner.png", "nearest": True}}}
    graph = card({"node": "image", "image": "corner.png", "interpolation": "closest"})
    assert light(tweenray, graph) == pytest.approx(light(tweenray, slot), abs=0.005)


@pytest.mark.parametrize("loop, numbers", [(False, [7, 7, 8, 9, 9]), (True, [9, 7, 8, 9, 7])])
def test_a_sequence_shows_one_file_on_each_frame(tweenray, loop, numbers):
    for number in (7, 8, 9):
        tweenray.write(f"step_0{number}.png", grey(20 * number))
    scene = card({"node": "image", "image": "step_##.png", "length": 3, "first": 7, "start": 2, "loop": loop})
    assert [round(tweenray.picture(scene, frame=frame)[0, 0, 0] * 255 / 20) for frame in range(1, 6)] == numbers


def test_a_pack_holds_every_tile(tweenray):
    tweenray.write("tile.1001.png", grey(50))
    tweenray.write("tile.1012.png", grey(200))
    tweenray.run("pack", card({"node": "image", "image": "tile.<UDIM>.png", "vector": [1.5, 1.5, 0]}), "-o", "packed")
    (tweenray.folder / "tile.1012.png").unlink()
    assert tweenray.picture(next((tweenray.folder / "packed").glob("*.json")))[0, 0, 0] == 200 / 255


def test_a_frame_is_stale_when_an_object_that_lends_its_space_moves(tweenray):
    scene = card({"node": "coordinates", "object": "anchor"})
    scene["objects"]["anchor"] = {}
    tweenray.run("render", scene, "-f", 1, "-o", "frame_#.png")
    tweenray.run("verify", scene, "-f", 1, "-o", "frame_#.png")
    tweenray.run("verify", scene, "-f", 1, "-o", "frame_#.png", "--set", "objects.anchor.translation.x=1", expect=1)


def test_a_frame_is_stale_when_an_object_with_a_random_colour_is_renamed(tweenray):
    scene = card({"node": "object_info"})
    tweenray.run("render", scene, "-f", 1, "-o", "frame_#.png")
    scene["objects"]["renamed"] = scene["objects"].pop("card")
    tweenray.run("verify", scene, "-f", 1, "-o", "frame_#.png", expect=1)


def test_a_particle_knows_its_age_and_lifetime(tweenray):
    age, lifetime = ({"node": "particle_info", "output": name} for name in ("age", "lifetime"))
    scene = card({"node": "math", "operation": "divide", "a": age, "b": lifetime}, gravity=[0, 0, 0], frames={"end": 9})
    scene["objects"]["card"] = {"emitter": {"count": 1, "radius": 0.9, "lifetime": 10}, "material": "card"}
    assert light(tweenray, scene, frame=5)[1, 1] == pytest.approx(0.4, abs=0.005)


def test_a_golden_failure_names_the_input(tweenray):
    tweenray.write("suite/card.json", card(MIX))
    tweenray.run("golden", "suite", "--update")
    tweenray.write("suite/card.json", card({**MIX, "fac": 0.9}))
    result = tweenray.run("golden", "suite", expect=1)
    assert "surface.color.fac" in result.stdout + result.stderr


def test_every_instruction_set_gives_the_same_bits(tweenray):
    schema = json.loads(tweenray.run("schema").stdout)["definitions"]
    tweenray.write("dots.png", png_bytes(numpy.arange(60).reshape(3, 5, 4) * 4))
    wild = {"node": "vector_math", "operation": "multiply", "a": {"node": "geometry"}, "b": [3, -2, 1]}
    nodes = {"wild": wild, "sum 0": 0}
    for name in ("noise", "musgrave", "voronoi", "gabor", "white_noise", "wave", "magic", "brick", "gradient", "image",
                 "math", "vector_math", "mix", "mapping", "hue_saturation", "blackbody", "bump"):
        rows = schema[f"{name}_node"]["properties"]
        inputs = {key: "@wild" for key, row in rows.items() if "else" in row}
        inputs.update({"image": "dots.png"} if name == "image" else {})
        modes = [{key: word} for key, row in rows.items() for word in row.get("enum", [])]
        for mode in modes + [{"dimensions": count} for count in (2, 3) if "dimensions" in rows]:
            bounded = {"node": "vector_math", "operation": "fraction", "a": {"node": name, **inputs, **mode}}
            nodes[f"sum {len(nodes) - 1}"] = {"node": "vector_math", "a": f"@sum {len(nodes) - 2}", "b": bounded}
    scene = card(f"@sum {len(nodes) - 2}", render={"width": 21, "height": 13, "samples": 1, "exr_precision": "float"})
    scene["materials"]["card"]["nodes"] = nodes
    for isa in ("sse2", "avx2", "avx512"):
        tweenray.run("render", scene, "-f", 1, "-o", f"{isa}.exr", "--isa", isa)
    assert len({path.read_bytes() for path in tweenray.folder.glob("*.exr")}) == 1


def test_the_schema_takes_graphs_and_refuses_a_mistyped_input(tweenray):
    validator = jsonschema.Draft7Validator(json.loads(tweenray.run("schema").stdout))
    validator.validate(json.loads((ROOT / "scenes/procedural.json").read_text()))
    assert not validator.is_valid(card({"node": "noise", "scael": 2}))
