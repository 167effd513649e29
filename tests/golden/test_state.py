"""What fails by a reference's stored state, where its pixels cannot tell."""
import re
import shutil
from pathlib import Path

import numpy
import pytest
from PIL import Image

from support.pictures import png_with_notes
from support.suite import Suite, still_life

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def suite(tweenray):
    return Suite(tweenray)


def turntable(turns=1, **more):
    """The first, middle and last frames show no turn, or half a turn."""
    scene = still_life(frames={"start": 1, "end": 49}, golden={"width": 32, "samples": 1}, **more)
    scene["objects"].update(table={}, helper={}, ghost={"mesh": {"shape": "box"}, "visible": False})
    scene["objects"]["crate"]["parent"] = "table"
    scene["tracks"] = [{"object": "table", "property": "rotation.y", "interpolation": "linear",
                        "keys": [[1, 0], [49, 360 * turns]]}]
    return scene


def blip(value, usual, **target):
    """A track that leaves the three pictures alone."""
    return {**target, "interpolation": "step", "keys": [[1, usual], [28, value], [44, usual]]}


def causes(cases):
    return [(cause["first_frame"], cause["text"]) for cause in cases["shot"]["causes"]]


@pytest.mark.parametrize("mode", [[], ["--noise"], ["--exact"], ["--threshold", 0.1]])
def test_a_turntable_that_turns_the_other_way_fails_until_it_is_updated(suite, mode):
    suite.accept(turntable())
    suite.run(*mode)
    suite.write("shot", turntable(-1))
    # By frame 6 it has made 5 / 48 of a turn, one way or the other.
    assert (6, "table turned 75°") in causes(suite.run(*mode, expect=1))
    suite.run("--update", *mode)
    suite.run(*mode)


@pytest.mark.parametrize("turns", [2, 4, 8, 12, 24])
def test_no_number_of_turns_hides_a_change_of_speed(suite, turns):
    suite.accept(turntable(0))
    suite.write("shot", turntable(turns))
    suite.run("--threshold", 0.1, expect=1)


@pytest.mark.parametrize("easing", ["bezier", "sine_in_out", "quad_in_out"])
def test_a_change_of_easing_fails(suite, easing):
    suite.accept(turntable())
    cases = suite.run("--set", f"tracks.0.interpolation={easing}", expect=1)
    assert "frame 6, which has no picture" in cases["shot"]["frames"][1]["reason"]


@pytest.mark.parametrize("track, is_seen", [
    (blip(False, True, object="lid", property="visible"), True),
    (blip(True, False, object="ghost", property="visible"), True),
    (blip(0.1, 0.5, material="clay", property="roughness"), True),
    (blip(3, 2, object="sun", property="light.strength"), True),
    (blip(30, 40, object="camera", property="camera.fov"), True),
    (blip(20, 0, object="arm/fore", property="rotation.z"), True),
    (blip(2, 1, property="world.strength"), True),
    (blip(1, 0, object="helper", property="translation.x"), False),
    (blip(1, 0, object="ghost", property="translation.x"), False),
    (blip(False, True, object="helper", property="visible"), False),
    (blip(False, True, object="floor", property="collide"), False),
    (blip(0.1, 0.5, material="spare", property="roughness"), False),
])
def test_a_change_between_the_pictures_fails_if_it_would_show(suite, track, is_seen):
    scene = turntable()
    suite.accept(scene)
    suite.write("shot", {**scene, "tracks": [*scene["tracks"], track]})
    assert [frame for frame, _ in causes(suite.run(expect=int(is_seen)))] == [30] * is_seen


def test_what_the_pictures_tolerate_is_tolerated_between_them(suite):
    suite.accept(turntable())
    for change in ["objects.lid.translation.x=0.11", "tracks.0.keys.0.1=1", "tracks.0.keys.1.1=361"]:
        suite.run("--set", change, "--max-rms", 0.05)


def test_listed_frames_are_all_that_is_checked(suite):
    suite.accept(turntable())
    suite.write("shot", turntable(-1))
    suite.run("--set", "golden.frames=[1, 25, 49]")


@pytest.mark.parametrize("denoise", [False, True])
def test_the_noise_mode_fails_what_the_state_shows_and_passes_other_sampling(suite, denoise):
    scene = still_life(golden={"frames": [6], "mode": "noise"})
    scene["render"].update(denoise=denoise)
    scene["objects"]["rain"] = {"translation": [0, 2, 0], "emitter": {"count": 20, "shape": "box", "radius": 0.01}}
    suite.accept(scene)
    for harmless in ["render.samples=12", "materials.spare.roughness=1", "objects.helper={}",
                     "objects.lid.translation.x=0.100001"]:
        suite.run("--set", "render.seed=4", "--set", harmless)
    for change, words in [("objects.rain.visible=false", "rain changed: visible"), ("objects.rain=null", "removed"),
                          ("objects.rain.emitter.seed=1", "emitter.seed"), ("gravity.y=-9", "gravity"),
                          ("objects.lid.translation.x=0.11", "lid moved")]:
        assert words in str(causes(suite.run("--set", "render.seed=4", "--set", change, expect=1)))


@pytest.fixture
def old(suite):
    """The scenes and references of 0.2.0, with three pixels as a later renderer might have them."""
    shutil.copytree(STORED / "0.2.0", suite.folder)
    for path in suite.folder.glob("golden/*/*.png"):
        with Image.open(path) as image:
            pixels, notes = numpy.array(image), dict(image.text)
        for row, column in [(20, 30), (31, 22), (25, 45)]:
            pixels[row, column] ^= 4
        path.write_bytes(png_with_notes(pixels, notes))
    return suite


def test_references_of_0_2_0_name_the_version_and_pass_in_the_noise_mode(old, tweenray):
    version = tweenray.run("--version").stdout.split()[-1]
    cases = old.run(expect=1)
    assert len(cases) == 3
    for case in cases.values():
        assert [cause["text"] for cause in case["causes"]] == [
            f"the scene is the same, and the renderer's version differs (0.2.0 → {version})"]
    old.run("--noise")
    old.run("--noise", "--set", "render.seed=7")


@pytest.mark.parametrize("change", ["objects.rain.visible=false", "objects.rain.emitter.seed=1"])
def test_references_of_0_2_0_show_a_changed_emitter_in_the_noise_mode(old, change):
    assert {case["verdict"] for case in old.run("--noise", "--set", change, expect=1).values()} == {"different"}


def test_digests_of_another_version_alone_fail_nothing(old):
    for path in old.folder.glob("golden/*/*.png"):
        with Image.open(path) as image:
            state = re.sub(r"=#\w+", "=#12345678", image.text["tweenray.state"]).replace("=0.2.0", "=0.0.1")
            path.write_bytes(png_with_notes(numpy.array(image), {"tweenray.state": state}))
    old.run("--noise")
