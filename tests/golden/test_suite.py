"""`tweenray golden` on a folder of scenes: references, updates, choice of scenes, and reports for CI."""
import json
import re
import subprocess
from xml.etree import ElementTree

import numpy
import pytest

from support.pictures import png_bytes
from support.program import PROGRAM, ROOT, read_png
from support.suite import Suite, still_life


@pytest.fixture
def suite(tweenray):
    return Suite(tweenray)


def stamps(suite):
    folder = suite.folder / "golden"
    return {str(path.relative_to(folder)): path.stat().st_ino for path in sorted(folder.rglob("*.*"))}


def verdicts(cases):
    return {name: case["verdict"] for name, case in cases.items()}


def test_a_missing_reference_fails_until_an_update_writes_the_first_middle_and_last(suite):
    suite.write("shot", still_life(golden={}))
    assert verdicts(suite.run(expect=1)) == {"shot": "missing"} and not stamps(suite)
    assert verdicts(suite.run("--update")) == {"shot": "updated"}
    assert list(stamps(suite)) == ["shot/0001.png", "shot/0005.png", "shot/0009.png"]
    assert verdicts(suite.run("--exact", "--threads", 3, "--isa", "sse2")) == {"shot": "passed"}


def test_a_reference_is_the_picture_that_render_makes_with_the_golden_settings(suite, tweenray):
    path = suite.write("shot", still_life(golden={"frames": [7, -2, 7], "width": 24, "samples": 3}))
    suite.run("--update")
    assert list(stamps(suite)) == ["shot/-0002.png", "shot/0007.png"]
    rendered = tweenray.picture(
        path, "--set", "render.width=24", "--set", "render.height=18", "--set", "render.samples=3", frame=7
    )
    assert (read_png(suite.folder / "golden/shot/0007.png") == rendered).all()


def test_an_update_rewrites_only_what_fails_and_says_which(suite, tweenray):
    scene = still_life(golden={"frames": [1, 5, 9]})
    suite.accept(scene)
    before = stamps(suite)
    scene["tracks"] = [
        {
            "object": "crate",
            "property": "translation.y",
            "keys": [{"frame": 5, "value": 0.5}, {"frame": 9, "value": 1}],
        }
    ]
    suite.write("shot", scene)
    text = tweenray.run("golden", "suite", "--update").stdout
    assert [name for name, stamp in stamps(suite).items() if stamp != before[name]] == ["shot/0009.png"]
    assert "0009.png updated" in text and "0005.png" not in text and "from frame 9: crate moved 0.5 m" in text
    suite.run()


def test_a_scene_has_its_own_tolerance_and_mask_unless_the_command_gives_one(suite, tweenray):
    suite.accept(still_life())
    suite.write("shot", still_life(golden={"frames": [1], "mode": "noise"}))
    suite.run("--set", "render.seed=5")
    suite.run("--set", "render.seed=5", "--max-pixels", 0, expect=1)
    suite.run("--set", "render.exposure=1", expect=1)
    mask = numpy.full((48, 64, 1), 255)
    mask[0] = 0
    tweenray.write("suite/sky.png", png_bytes(mask))
    suite.write("shot", still_life(golden={"frames": [1], "mask": "sky.png"}))
    suite.run("--set", "objects.crate.scale=0.9")
    suite.run("--set", "world.color=0.1", expect=1)


def test_the_noise_mode_allows_for_the_blotches_of_a_denoiser(suite):
    scene = still_life(golden={"frames": [1], "mode": "noise"})
    scene["render"]["denoise"] = True
    suite.accept(scene)
    suite.run("--set", "render.seed=5")
    suite.run("--set", "render.seed=5", "--set", "objects.crate.visible=false", expect=1)


def test_filters_choose_scenes_and_shards_share_them_out(suite):
    names = ["ball", "ball2", "ball10", "cube", "tall"]
    for name in names:
        suite.write(name, still_life(golden={"frames": [1], "width": 4}))
    suite.run("--update")
    assert list(suite.run("--filter", "all", "--exclude", "ball?")) == ["ball", "ball10", "tall"]
    assert list(suite.run("--filter", "c*", "--filter", "10")) == ["ball10", "cube"]
    assert [list(suite.run("--shard", f"{shard}/2")) for shard in (1, 2)] == [names[::2], names[1::2]]
    assert suite.run("--shard", "6/6") == {}


def test_leftovers_are_reported_and_pruning_deletes_nothing_else(suite, tweenray):
    for name, scene in {
        "shot": still_life(),
        "rests": still_life(golden={"skip": True}),
        "torn": "{",
    }.items():
        suite.write(name, scene)
    for name in ("shot/0044.png", "shot/notes.png", "gone/0001.png", "rests/0001.png", "torn/0001.png"):
        tweenray.write(f"suite/golden/{name}", "")
    elsewhere = tweenray.write("elsewhere/0001.png", "")
    (suite.folder / "golden/link").symlink_to(elsewhere.parent)
    cases = suite.run("--update", expect=2)
    assert verdicts(cases) == {"gone": "leftover", "rests": "skipped", "shot": "updated", "torn": "broken"}
    assert cases["shot"]["frames"][-1]["verdict"] == "leftover" and len(stamps(suite)) == 6
    suite.run("--exclude", "torn")
    suite.run("--prune", expect=2)
    assert list(stamps(suite)) == ["rests/0001.png", "shot/0001.png", "shot/notes.png", "torn/0001.png"]
    assert elsewhere.exists() and not (suite.folder / "golden/gone").exists()


def test_a_broken_scene_gives_its_place_and_stops_no_other(suite, tweenray):
    suite.accept(still_life())
    suite.write("broken", '{"objects":\n {"a": {"translaton": 1}}}')
    result = tweenray.run("golden", "suite", expect=2)
    assert "broken.json:2:" in result.stderr and "2 scenes: 1 passed, 1 broken" in result.stdout


def test_a_damaged_reference_is_named_and_an_update_mends_it(suite, tweenray):
    suite.accept(still_life())
    tweenray.write("suite/golden/shot/0001.png", "version https://git-lfs.example/spec/v1")
    assert "0001.png" in suite.run(expect=2)["shot"]["frames"][0]["reason"]
    suite.run("--update")
    suite.run()


def test_references_can_live_elsewhere_and_an_unwritable_place_is_a_failure(suite, tweenray):
    suite.write("shot", still_life())
    suite.run("--update", "--references", "kept")
    assert (tweenray.folder / "kept/shot/0001.png").exists() and not stamps(suite)
    suite.run("--update", "--references", "suite/shot.json", expect=3)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["gone"], "gone"),
        (["."], "no scene"),
        (["suite", "--filter", "x"], "filters"),
        (["suite", "--shard", "3/2"], "3/2"),
        (["suite", "--set", "golden.mode=exact", "--set", "golden.max_rms=1"], "no limits"),
        (["suite", "--set", "golden.width=32000"], "too large"),
    ],
)
def test_a_run_that_could_check_nothing_is_refused(suite, tweenray, arguments, words):
    suite.write("shot", still_life())
    assert words in tweenray.run("golden", *arguments, expect=2).stderr


def test_junit_json_and_the_terminal_keep_names_as_text(suite, tweenray):
    name, crate = "a<b>&\"c'\x1b[31m é", ']]><failure>"&amp;<!--'
    scene = still_life()
    scene["objects"][crate] = moved = scene["objects"].pop("crate")
    scene["objects"]["lid"]["parent"] = crate
    suite.write(name, scene)
    suite.write("fine", scene)
    suite.run("--update")
    moved["translation"][0] += 0.25
    suite.write(name, scene)
    suite.write("torn", "[")
    text = tweenray.run("golden", "suite", "--junit", "ci/junit.xml", expect=2).stdout
    assert (
        "\x1b" not in text
        and name in json.loads(tweenray.run("golden", "suite", "--json", expect=2).stdout)["cases"][0]["name"]
    )
    root = ElementTree.parse(tweenray.folder / "ci/junit.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert root[0].get("name") == name.replace("\x1b", "\ufffd")
    assert crate + " moved 0.25 m" in root.find(".//failure").text
    assert "torn.json" in root.find(".//error").get("message")


def test_the_manuals_ctest_snippet_fails_until_there_are_references(tweenray):
    snippet = re.search(r"```cmake\n(.*?)```", (ROOT / "docs/golden.md").read_text(), re.DOTALL)[1]
    tweenray.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(film NONE)\n" + snippet)
    tweenray.write("shots/shot.json", still_life())
    quiet = {"cwd": tweenray.folder, "capture_output": True}
    subprocess.run(["cmake", "-B", "build", f"-DCMAKE_PROGRAM_PATH={PROGRAM.parent}"], check=True, **quiet)
    assert subprocess.run(["ctest", "--test-dir", "build"], **quiet).returncode != 0
    tweenray.run("golden", "shots", "--update")
    assert subprocess.run(["ctest", "--test-dir", "build"], **quiet).returncode == 0
    assert (tweenray.folder / "build/golden_report/index.html").exists()
