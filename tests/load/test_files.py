"""Scenes as people save them, includes, the search for files, and the root."""
import json
import os
import unicodedata

import pytest
from PIL import Image

PLAIN = json.dumps({"objects": {"Bäll €": {"translation": [1.5, 2, 3]}}}, indent=1, ensure_ascii=False)


def files_of(tweenray, scene, *flags):
    info = json.loads(tweenray.run("info", scene, "--json", *flags).stdout)
    return [file["path"] for file in info["files"]]


def refusal(tweenray, scene, *flags):
    return tweenray.run("validate", scene, *flags, expect=2).stderr


def write_image(tweenray, name):
    Image.new("RGB", (2, 2), "white").save(tweenray.write(name, b""), "PNG")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_neither_values_nor_places(tweenray, encoding, line_end):
    text = ("// note\n" + PLAIN).replace("\n", line_end)
    path = tweenray.write("папка 1/场景 1.json", text.encode(encoding))
    assert tweenray.evaluate(path, 1)["Bäll €"]["position"] == [1.5, 2, 3]
    tweenray.write("typo.json", text.replace("translation", "translate").encode(encoding))
    assert refusal(tweenray, "typo.json").startswith("typo.json:5:4: error: objects.Bäll €: unknown key")


def test_a_scene_is_laid_over_its_includes_and_each_file_counts_once(tweenray):
    def move(axis):
        return [{"object": "a", "property": f"translation.{axis}", "add": True, "keys": [[1, 1]]}]
    write_image(tweenray, "sets/sky.png")
    tweenray.write("sets/base.json", {
        "world": {"image": "sky.png"}, "tracks": move("x"),
        "objects": {"a": {"scale": 2, "rotation": {"axis": [0, 1, 0], "angle": 9}}, "gone": {}}})
    tweenray.write("sets/left.json", {"include": "base.json", "Objects": {"a": {"Scale": 3}}})
    tweenray.write("right.json", {"include": ["./sets/base.json"], "objects": {"b": {"parent": "a"}}})
    tweenray.write("shot.json", {"include": ["sets\\left.json", "right.json"], "tracks": move("y"),
                                 "objects": {"a": {"rotation": {"quaternion": [1, 0, 0, 0]}}, "gone": None}})
    objects = tweenray.evaluate("shot.json", 1)
    assert objects["b"]["matrix"][:2] == [[3, 0, 0, 1], [0, 3, 0, 1]] and "gone" not in objects
    assert files_of(tweenray, "shot.json") == ["shot.json", "sets/left.json", "sets/base.json", "right.json",
                                               "sets/sky.png"]


def test_an_error_in_an_included_file_names_that_file(tweenray):
    tweenray.write("looks.json", '{"materials": {\n"clay": {"ruffness": 1}}}')
    assert "looks.json:2:10: error: materials.clay" in refusal(tweenray, {"include": "looks.json"})


def test_a_cycle_of_includes_is_refused_even_through_a_link(tweenray):
    tweenray.write("a.json", {"include": "b.json"})
    tweenray.write("b.json", {"include": "./a.json"})
    assert "cycle: a.json -> b.json -> a.json" in refusal(tweenray, "a.json")
    (tweenray.folder / "here").symlink_to(".")
    tweenray.write("loop.json", {"include": "here/loop.json"})
    assert "here/here" in refusal(tweenray, "loop.json")


@pytest.mark.parametrize("written", ["maps\\Wood.png", "MAPS/wood.PNG", "C:\\Users\\me\\maps\\Wood.png",
                                     "/gone/project/maps/Wood.png"])
def test_a_texture_is_found_by_the_path_that_another_machine_wrote(tweenray, written):
    write_image(tweenray, "shot/maps/Wood.png")
    tweenray.write("shot/a.json", {"materials": {"m": {"textures": {"base_color": written}}}})
    assert files_of(tweenray, "shot/a.json") == ["shot/a.json", "shot/maps/Wood.png"]


def test_a_texture_is_found_in_a_folder_beside_the_scenes_own(tweenray):
    write_image(tweenray, "maps/wood.png")
    tweenray.write("shot/a.json", {"world": {"image": "D:\\old\\maps\\wood.png"}})
    assert files_of(tweenray, "shot/a.json")[1] == "shot/../maps/wood.png"
    assert "cannot open" in refusal(tweenray, "shot/a.json", "--root", "shot")


@pytest.mark.parametrize("defined, used", [("NFC", "NFD"), ("NFD", "NFC")])
def test_accents_match_however_they_are_encoded(tweenray, defined, used):
    name, other = (unicodedata.normalize(form, "Bäll Čő ёй ώ ボパ 한국어") for form in (defined, used))
    write_image(tweenray, f"{name}.png")
    scene = {"world": {"image": f"{other}.png"}, "materials": {name: {}},
             "objects": {name: {"translation": [1, 2, 3]}, "child": {"parent": other, "material": other}}}
    assert tweenray.evaluate(scene, 1)["child"]["position"] == [1, 2, 3]


def test_a_missing_texture_is_an_error_unless_it_is_allowed(tweenray):
    scene = {"materials": {"m": {"textures": {"emission": "gone.png"}}}}
    assert 'cannot open "gone.png"' in refusal(tweenray, scene)
    warnings = tweenray.run("validate", scene, "--allow-missing-textures").stderr
    assert "gone.png" in warnings and "no light" in warnings


def test_an_override_names_files_from_the_working_folder_and_then_the_scenes(tweenray):
    write_image(tweenray, "near.png")
    write_image(tweenray, "shot/far.png")
    tweenray.write("shot/a.json", {})
    assert files_of(tweenray, "shot/a.json", "--set", "world.image=near.png")[1] == "near.png"
    assert files_of(tweenray, "shot/a.json", "--set", "world.image=far.png")[1] == "shot/far.png"


@pytest.fixture
def job(tweenray):
    """A folder to be the root, with files beside it that it must not reach."""
    for folder in ("job", "job2"):
        write_image(tweenray, f"{folder}/{folder}.png")
    tweenray.write("job2/other.json", {})
    tweenray.write("job2/other.mtl", "newmtl m\nKd 1 0 0\n")
    (tweenray.folder / "job/link.png").symlink_to("../job2/job2.png")
    (tweenray.folder / "job/door").symlink_to("../job2")
    return tweenray.folder / "job"


@pytest.mark.parametrize("name", ["../job2/job2.png", "{}2/job2.png", "link.png", "door/job2.png",
                                  "door/gone.png", "..\\job2\\job2.png"])
def test_no_image_is_read_outside_the_root(tweenray, job, name):
    tweenray.write("job/a.json", {"world": {"image": name.format(job)}})
    assert "outside the root" in refusal(tweenray, "job/a.json", "--root", "job")


def test_the_root_confines_the_scene_its_includes_and_the_search_but_not_its_own_files(tweenray, job):
    assert "outside the root" in refusal(tweenray, "job2/other.json", "--root", job)
    tweenray.write("job/a.json", {"include": "door/other.json"})
    assert "outside the root" in refusal(tweenray, "job/a.json", "--root", job)
    tweenray.write("job/a.json", {"world": {"image": "DOOR/JOB2.png"}})
    assert "cannot open" in refusal(tweenray, "job/a.json", "--root", job)
    tweenray.write("job/a.json", {"world": {"image": "../job/job.png"}})
    assert len(files_of(tweenray, "job/a.json", "--root", job)) == 2


def test_the_root_confines_what_assimp_reads(tweenray, job):
    tweenray.write("job/a.obj", "mtllib door/other.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    assert "job/door/other.mtl" in files_of(tweenray, "job/a.obj")
    assert files_of(tweenray, "job/a.obj", "--root", job, "--allow-missing-textures") == ["job/a.obj"]


def test_a_file_of_another_format_is_named_as_such(tweenray):
    assert "export it as glTF" in refusal(tweenray, tweenray.write("shot.max", b"\xd0\xcf\x11\xe0\0\0"))


def test_an_entry_of_materials_changes_an_assets_material_and_must_name_one(tweenray):
    tweenray.write("a.mtl", "newmtl paint\nKd 1 0 0\n")
    tweenray.write("a.obj", "mtllib a.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    scene = {"objects": {"a": {"asset": "a.obj"}},
             "materials": {"a.obj/paint": {"emission": 1}, "own/one": {}}}
    assert not tweenray.run("validate", scene).stderr
    assert 'did you mean "a.obj/paint"?' in refusal(tweenray, scene, "--set", "materials.a.obj/pant.alpha=1")


def test_a_pipe_or_a_folder_is_refused_without_waiting(tweenray):
    os.mkfifo(tweenray.folder / "pipe.json")
    assert "not a file" in refusal(tweenray, {"include": "pipe.json"})
    assert "a folder" in refusal(tweenray, ".")


def test_a_pack_reads_absolute_paths_inside_itself(tweenray):
    write_image(tweenray, "pack/files/skies/day.png")
    tweenray.write("pack/files/work/shot.json",
                   {"world": {"image": "/skies/old/../day.png"}, "objects": {"a": {}}})
    tweenray.write("pack/shot.json",
                   {"version": 1, "packed": "files/work/shot.json", "set": ["objects.a.scale=2"]})
    assert files_of(tweenray, "pack/shot.json", "--root", "pack")[2] == "pack/files/skies/day.png"
    assert tweenray.evaluate("pack/shot.json", 1)["a"]["matrix"][0][0] == 2
