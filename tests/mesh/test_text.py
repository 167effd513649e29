"""Text as a mesh, against the metrics of its fonts."""
import hashlib
import shutil

import numpy
import pytest

from support.check import assert_near
from support.fonts import collection, font, font_file

LEFT = {"align": "left", "anchor": "baseline"}


def vertices_of(tweenray, **meshes):
    objects = tweenray.evaluate({"objects": {name: {"mesh": mesh} for name, mesh in meshes.items()}}, 1, "--vertices")
    return {name: numpy.array(objects[name].get("vertices", [])) for name in meshes}


def letters_of(objects, name):
    """Where each stands, in the order of reading."""
    return numpy.array([node["position"] for key, node in objects.items() if key.startswith(f"{name}/")])


def titles(**texts):
    return {"objects": {name: {"mesh": {**LEFT, **mesh}, "letters": {}} for name, mesh in texts.items()}}


def test_the_default_font_gives_the_same_bits_with_every_version_of_the_libraries(tweenray):
    """This was taken with FreeType 2.12 and HarfBuzz 6, and holds with FreeType 2.13 and HarfBuzz 10."""
    text = "AVfi Ǻq\u0301 (שָׁלוֹם) لا سَلام 12\nЖΩ"
    points = vertices_of(tweenray, it={"text": text, "bevel": 0.01, "bevel_segments": 1})["it"]
    assert hashlib.sha256(points.astype("<f4").tobytes()).hexdigest()[:16] == "58d973bf3eeac9f6"


def test_pairs_are_kerned_and_ligatures_are_one_letter(tweenray):
    objects = tweenray.evaluate(titles(kerned={"text": "AV"}, plain={"text": "AV", "features": {"kern": False}},
                                       joined={"text": "fi"}, parted={"text": "fi", "features": {"liga": False}},
                                       spaced={"text": "fi", "letter_spacing": 0.5}, arabic={"text": "لا"}), 1)
    assert_near(letters_of(objects, "kerned")[1, 0] - letters_of(objects, "plain")[1, 0], -131 / 2048)
    assert [len(letters_of(objects, name)) for name in ("joined", "parted", "arabic")] == [1, 2, 1]
    assert_near(letters_of(objects, "spaced")[1, 0] - letters_of(objects, "parted")[1, 0], 0.5)


def test_mixed_directions_are_ordered_as_unicode_says(tweenray):
    objects = tweenray.evaluate(titles(latin={"text": "a אב 12 ג b"}, hebrew={"text": "א ab ב!"},
                                       forced={"text": "a!", "direction": "right_to_left"}), 1)
    orders = [list(numpy.argsort(letters_of(objects, name)[:, 0])) for name in ("latin", "hebrew", "forced")]
    assert orders == [[0, 5, 3, 4, 2, 1, 6], [4, 3, 1, 2, 0], [1, 0]]


def test_lines_are_wrapped_aligned_and_anchored(tweenray):
    """Each B fills 0.4 of the em that it advances by. The font has no H, so its capitals count as 0.7 high."""
    tweenray.write("it.ttf", font_file(font()))
    lines = {"text": "BBB\r\n\nB", "font": ["it.ttf", "default"], "size": 2}
    points = vertices_of(tweenray, left={**lines, **LEFT}, middle=lines,
                         right={**lines, "align": "right", "anchor": "bottom", "line_spacing": 1.5},
                         top={**lines, "text": "B B  BBBB B", "width": 5.5, "align": "left", "anchor": "top"})
    boxes = {name: [*each.min(0)[:2], *each.max(0)[:2]] for name, each in points.items()}
    assert_near(boxes["left"], [0, -4, 4.8, 0.8])
    assert_near(boxes["middle"], [-3, -2.7, 1.8, 2.1])
    assert_near(boxes["right"], [-6, 0, -1.2, 6.8])
    assert_near(boxes["top"], [0, -5.4, 6.8, -0.6])


def test_a_font_is_chosen_by_fallback_index_and_axis_and_its_overlaps_are_joined(tweenray):
    tweenray.write("pair.ttc", collection(font(), font(side=300)))
    points = vertices_of(tweenray, overlap={"text": "A", "font": "pair.ttc"},
                         second={"text": "B", "font": "pair.ttc", "font_index": 1},
                         wide={"text": "B", "font": "pair.ttc", "variations": {"wght": 650}},
                         fallback={"text": "\U0010FFFD", "font": ["default", "pair.ttc"]}, empty={"text": " "},
                         number={"text": 2024}, digits={"text": "2024"})
    assert len(points["overlap"]) == 8 and len(points["empty"]) == 0
    assert_near([numpy.ptp(points[name], axis=0) for name in ("second", "wide", "fallback")],
                [[0.3, 0.3, 0], [0.6, 0.4, 0], [0.4, 0.4, 0]])
    assert numpy.array_equal(points["number"], points["digits"])


def test_each_fault_is_named(tweenray):
    tweenray.write("it.ttf", font_file(font()))
    tweenray.write("cut.ttf", font_file(font())[:200])
    faults = {'U+6771 "東"': {"text": "a東"}, "U+0007;": {"text": "\a"}, "U+0043": {"text": "AC", "font": "it.ttf"},
              "no TrueType": {"text": "A", "font": "cut.ttf"}, "lost.ttf": {"text": "A", "font": "lost.ttf"},
              '"wght" from 400 to 900': {"text": "A", "font": "it.ttf", "variations": {"wght": 100}},
              "four letters": {"text": "A", "features": {"kerning": True}}, "20000 characters": {"text": "a" * 20001},
              "at most 0.05": {"text": "A", "depth": 0.1, "bevel": 0.06}}
    scene = {"objects": {str(index): {"mesh": mesh} for index, mesh in enumerate(faults.values())}}
    lines = tweenray.run("validate", scene, expect=2).stderr.splitlines()
    for index, words in enumerate(faults):
        assert f"objects.{index}.mesh" in lines[index] and words in lines[index]


def test_fonts_and_drawings_beside_included_files_are_told_apart_and_packed(tweenray):
    for name, side in [("a", 400), ("b", 300)]:
        tweenray.write(f"source/{name}/it.ttf", font_file(font(side)))
        tweenray.write(f"source/{name}/it.svg", f'<svg><rect width="1000" height="{side}"/></svg>')
        tweenray.write(f"source/{name}/part.json", {"objects": {name: {"mesh": {"text": "B", "font": "it.ttf"}},
                                                                f"{name}_logo": {"mesh": {"svg": "it.svg"}}}})
    tweenray.run("pack", tweenray.write("source/shot.json", {"include": ["a/part.json", "b/part.json"]}), "-o", "pack")
    shutil.rmtree(tweenray.folder / "source")
    objects = tweenray.evaluate("pack/shot.json", 1, "--vertices", "--root", "pack")
    assert_near([numpy.ptp(objects[name]["vertices"], axis=0)[1] for name in ("a", "a_logo", "b", "b_logo")],
                [0.4, 0.4, 0.3, 0.3])


def staggered(**letters):
    return {"objects": {"it": {"mesh": {"text": "ab c\nde", "line_spacing": 2, **LEFT},
                               "letters": {"stagger": 2, **letters}}},
            "tracks": [{"object": "it", "property": "letters.translation.z", "interpolation": "linear",
                        "keys": [[0, 0], [10, 10]]}]}


@pytest.mark.parametrize("letters, heights", [({}, [9, 7, 5, 3, 1]), ({"order": "backward"}, [1, 3, 5, 7, 9]),
                                              ({"order": "center"}, [5, 7, 9, 7, 5]), ({"by": "word"}, [9, 7, 5]),
                                              ({"by": "line"}, [9, 7])])
def test_each_letter_plays_the_keys_a_stagger_later(tweenray, letters, heights):
    assert_near(letters_of(tweenray.evaluate(staggered(**letters), 9), "it")[:, 2], heights)


def test_a_random_order_gives_each_turn_once_and_a_letter_may_have_its_own_keys(tweenray):
    scene = staggered(order="random", seed=1)
    heights = list(letters_of(tweenray.evaluate(scene, 9), "it")[:, 2])
    assert sorted(heights) == [1, 3, 5, 7, 9] and heights not in (sorted(heights), sorted(heights)[::-1])
    scene["tracks"].append({"object": "it/letter.4", "property": "translation.z", "keys": [[1, -4]]})
    assert_near(letters_of(tweenray.evaluate(scene, 9), "it")[:, 1:], [*zip([0, 0, 0, -2], heights), (-2, -4)])
    assert "end 18" in tweenray.run("info", scene).stdout


def test_letters_at_rest_are_the_whole_text(tweenray):
    mesh = {"text": "Hi\no", "depth": 0.1, "size": 2}
    objects = {"whole": {"mesh": mesh}, "it": {"mesh": mesh, "letters": {"pivot": "center"}}}
    objects = tweenray.evaluate({"objects": objects}, 1, "--vertices")
    parted = numpy.vstack([node["vertices"] for name, node in objects.items() if name.startswith("it/")])
    assert_near(numpy.sort(parted, axis=0), numpy.sort(objects["whole"]["vertices"], axis=0))
