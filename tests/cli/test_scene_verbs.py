"""The verbs validate, info, schema and new."""
import json

import jsonschema
import pytest

from support.program import ROOT
from support.scene_text import read_scene

EVERYTHING = ROOT / "tests/load/files/everything.json"
SUN = {"light": {"type": "sun"}}
BOX = {"mesh": {"shape": "box"}}


def warnings_of(tweenray, objects, **more):
    return tweenray.run("validate", {"objects": objects, **more}).stderr


def test_validate_lists_every_problem_of_every_scene(tweenray):
    tweenray.write("bad.json", {
        "render": {"samples": 0}, "materials": {"m": {"metalic": 1}},
        "tracks": [{"object": "c", "property": "scale"}],
        "objects": {"a": {"asset": "gone.glb"}, "b": {"parent": "a/hand", "scale": "big"}}})
    result = tweenray.run("validate", "bad.json", "gone.json", EVERYTHING, expect=2)
    assert all(word in result.stderr for word in "samples metalic gone.glb big \"c\" gone.json".split())
    assert "a/hand" not in result.stderr
    assert result.stdout.splitlines() == ["bad.json: 5 errors", "gone.json: 1 error", f"{EVERYTHING}: ok"]


def test_validate_warns_of_a_scene_with_no_light_and_fails_on_that_only_if_strict(tweenray):
    assert "no light" in warnings_of(tweenray, {"box": BOX, "sun": {**SUN, "visible": False}})
    tweenray.run("validate", "scene.json", "--strict", expect=2)
    assert not warnings_of(tweenray, {"box": BOX}, world={"color": 1})
    assert not warnings_of(tweenray, {"box": {**BOX, "material": "m"}}, materials={"m": {"emission": 1}})
    sunrise = {"object": "sun", "property": "light.strength", "keys": [[5, 0], [9, 1]]}
    assert not warnings_of(tweenray, {"box": BOX, "sun": SUN}, tracks=[sunrise])


@pytest.mark.parametrize("place, scale, is_seen", [
    ([0, 0, -5], 1, True), ([0, 0, 5], 1, False), ([50, 0, -5], 1, False),
    ([0, -9, -5], 1, False), ([0, 0, 0], 99, True)])
def test_validate_warns_when_nothing_is_in_view(tweenray, place, scale, is_seen):
    objects = {"camera": {"camera": {}}, "sun": SUN, "box": {**BOX, "translation": place, "scale": scale}}
    assert ("nothing is in view" not in warnings_of(tweenray, objects)) == is_seen


def test_validate_decodes_the_images(tweenray):
    tweenray.write("sky.png", b"\x89PNG\r\n\x1a\n")
    assert "sky.png" in tweenray.run("validate", {"world": {"image": "sky.png"}}, expect=2).stderr


def test_info_lists_the_same_things_as_text_and_as_json(tweenray):
    info = json.loads(tweenray.run("info", EVERYTHING, "--json").stdout)
    assert {"name": "rig/fore", "parent": "rig/upper"} in info["bones"]
    assert info["morph_targets"] == [{"name": "tall", "object": "skin"}]
    assert sorted(clip["frames"] for clip in info["clips"]) == [4, 12]
    assert sorted(file["path"].split("/")[-1] for file in info["files"]) == [
        "dot.png", "everything.json", "library.json", "stroll.bvh"]
    text = tweenray.run("info", EVERYTHING).stdout
    assert all(item["name"] in text for name in ("objects", "bones", "clips") for item in info[name])


def test_the_bounds_cover_the_whole_frame_range_and_odd_names_stay_text(tweenray):
    name = 'a"\n\x1b'
    scene = {"objects": {name: BOX},
             "tracks": [{"object": name, "property": "translation.x", "keys": [[1, 0], [9, 5]]}]}
    info = json.loads(tweenray.run("info", scene, "--json").stdout)
    assert (info["bounds"]["min"], info["bounds"]["max"]) == ([-1, -1, -1], [6, 1, 1])
    assert info["objects"][0]["name"] == name
    assert "\x1b" not in tweenray.run("info", scene).stdout


@pytest.fixture
def validator(tweenray):
    schema = json.loads(tweenray.run("schema").stdout)
    return jsonschema.Draft7Validator(schema)


def test_every_scene_of_the_project_suits_the_schema(validator):
    jsonschema.Draft7Validator.check_schema(validator.schema)
    paths = [EVERYTHING, *ROOT.glob("scenes/**/*.json"), *ROOT.glob("tests/golden/*.json")]
    problems = [f"{path}: {error.json_path}: {error.message[:200]}"
                for path in paths for error in validator.iter_errors(read_scene(path.read_text()))]
    assert not problems and len(paths) > 1


@pytest.mark.parametrize("scene", [
    {"object": {}}, {"render": {"samples": 0}}, {"render": {"filter": "gauss"}}, {"world": {"color": "blue"}},
    {"objects": {"a": {"translation": [1, 2]}}}, {"objects": {"a": {"rotation": {"axis": [0, 1, 0]}}}},
    {"objects": {"a": {"light": {"watts": 1}}}}, {"tracks": [{"keys": []}]},
    {"materials": {"m": {"textures": {"normal": 5}}}}], ids=json.dumps)
def test_the_schema_and_the_reader_refuse_the_same_mistakes(tweenray, validator, scene):
    assert not validator.is_valid(scene)
    tweenray.run("validate", scene, expect=2)


def test_new_writes_a_scene_that_is_valid_and_never_replaces_a_file(tweenray, validator):
    tweenray.run("new")
    tweenray.run("validate", "scene.json", "--strict")
    validator.validate(read_scene(tweenray.run("new", "-").stdout))
    mine = tweenray.write("mine.json", "mine")
    assert "already" in tweenray.run("new", mine, expect=2).stderr and mine.read_text() == "mine"
