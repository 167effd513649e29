"""What `tweenray golden` says of why a frame fails."""
import shutil

import pytest
from PIL import Image, PngImagePlugin

from support.program import Program
from support.suite import Suite, still_life

NOTE = "tweenray.state"


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    suite = Suite(Program(tmp_path_factory.mktemp("accepted")))
    suite.accept(still_life())
    return suite


@pytest.fixture
def suite(tweenray, accepted):
    shutil.copytree(accepted.folder, tweenray.folder / "suite")
    return Suite(tweenray)


def fail(suite, *overrides):
    return suite.run(*(word for override in overrides for word in ("--set", override)), expect=1)["shot"]


def causes(suite, *overrides):
    return [cause["text"] for cause in fail(suite, *overrides)["causes"]]


def retouch_reference(suite, edit_summary):
    """Spoils a pixel, and stores what `edit_summary` makes of the summary."""
    path = suite.folder / "golden/shot/0001.png"
    with Image.open(path) as image:
        notes = PngImagePlugin.PngInfo()
        if summary := edit_summary(image.text[NOTE]):
            notes.add_text(NOTE, summary)
        image.putpixel((0, 0), (255, 0, 255))
        image.save(path, pnginfo=notes)


@pytest.mark.parametrize(
    "override, told",
    [
        ("objects.crate.translation=[-1.03,0.5,0.04]", "crate moved 0.05 m"),
        ("objects.crate.rotation=[0,30,0]", "crate turned 30°"),
        ("objects.crate.scale=1.1", "crate was scaled by 1.1"),
        ("objects.crate.scale=[1,2,1]", "crate changed: scale 1 1 1 → 1 2 1"),
        ("objects.crate.mesh.size=0.8", "crate changed its shape"),
        ("objects.crate.visible=false", "crate changed: visible true → false"),
        ("objects.crate.material=spare", "crate changed: material clay → spare"),
        ("objects.lid.parent=arm", "lid changed: parent crate → arm"),
        ("objects.lid=null", "lid was removed"),
        ('objects.ball={"mesh":{"shape":"sphere"}}', "ball was added"),
        ("objects.arm.armature.bones.fore.rotation=[0,0,4]", "arm/fore turned 4°"),
        ("objects.sun.light.strength=2.5", "sun changed: light.strength 2 → 2.5"),
        ("objects.camera.camera.fov=41", "camera changed: camera.fov 40 → 41"),
        ("materials.clay.roughness=0.1", "material clay changed: roughness 0.5 → 0.1"),
        (
            "materials.clay.base_color=#2f7fd0",
            "material clay changed: base_color 0.6 0.2 0.1 → 0.0284 0.212 0.631",
        ),
        ("world.strength=2", "world changed: strength 1 → 2"),
        ("golden.samples=2", "render changed: samples 8 → 2"),
        ("golden.width=32", "render changed: width 64 → 32, height 48 → 24"),
    ],
)
def test_one_edit_gives_one_cause_and_not_its_consequences(suite, override, told):
    assert causes(suite, override) == [told]


def test_a_child_moves_in_metres_whatever_its_parents_scale(suite):
    scene = still_life()
    scene["objects"]["crate"]["scale"] = 2
    suite.accept(scene)
    assert causes(suite, "objects.lid.translation=[0.3,0.65,0]") == ["lid moved 0.4 m"]


def test_what_is_under_the_differing_pixels_is_named_and_its_change_comes_first(suite):
    case = fail(suite, "materials.spare.metallic=1", "materials.clay.base_color=[0,0.2,0.6]")
    assert [cause["text"].split(":")[0] for cause in case["causes"]] == [
        "material clay changed",
        "material spare changed",
    ]
    frame = case["frames"][0]
    assert frame["objects"][0]["name"] == "crate"
    assert sum(share["pixels"] for share in frame["objects"]) == frame["differing_pixels"]


def test_each_cause_is_told_once_with_the_first_frame_that_it_spoils(suite):
    suite.accept(still_life(golden={"frames": [1, 4, 8, 9]}))
    suite.write(
        "shot",
        still_life(
            golden={"frames": [1, 4, 8, 9]},
            tracks=[
                {
                    "object": "lid",
                    "property": "visible",
                    "keys": [{"frame": 1, "value": True}, {"frame": 4, "value": False}],
                },
                {
                    "object": "crate",
                    "property": "translation.z",
                    "interpolation": "linear",
                    "keys": [{"frame": 7, "value": 0}, {"frame": 9, "value": 1}],
                },
            ],
        ),
    )
    assert [(cause["first_frame"], cause["text"]) for cause in fail(suite)["causes"]] == [
        (4, "lid changed: visible true → false"),
        (8, "crate moved 0.5 m"),
    ]


def test_particles_that_a_change_deflects_come_after_that_change(suite):
    scene = still_life(golden={"frames": [9]})
    scene["objects"]["hail"] = {
        "emitter": {"count": 20, "end": 1, "radius": 0.1, "shape": "box", "size": [0.8, 0, 0.8]},
        "translation": [-1, 1.5, 0],
    }
    suite.accept(scene)
    assert causes(suite, "objects.crate.translation=[-1,0.3,0]") == [
        "crate moved 0.2 m",
        "the particles of hail changed",
    ]
    assert causes(suite, "objects.hail.emitter.restitution=0.5") == [
        "hail changed: emitter.restitution 1 → 0.5"
    ]


def test_a_change_inside_a_list_is_spelled_out(suite):
    scene = still_life()
    scene["objects"]["crate"]["constraints"] = [{"type": "copy_location", "target": "arm", "influence": 0.5}]
    suite.accept(scene)
    assert causes(suite, "objects.crate.constraints.0.influence=0.25")[0] == (
        "crate changed: constraints.0.influence 0.5 → 0.25"
    )


def test_hundreds_of_changes_are_cut_short_and_counted(suite):
    scene = still_life()
    scene["objects"].update({f"pebble{i}": {"mesh": {"shape": "box", "size": 0.1}} for i in range(300)})
    suite.write("shot", scene)
    told = causes(suite)
    assert len(told) == 40 and told[-1] == "261 more changes are not listed"


@pytest.mark.parametrize(
    "edit_summary, words",
    [
        (
            lambda text: text.replace("version=", "version=0.0.1-"),
            "the scene is the same, and the renderer's version differs",
        ),
        (lambda text: text, "the reference was edited"),
        (
            lambda text: text.replace("\tsun", "\tsun\tsome.later_key=1") + "later kind\tx\n",
            "the reference was edited",
        ),
        (lambda text: text.replace("state=#", "state=#0"), "something moved"),
        (lambda text: text.replace("state 1", "state 2"), "format that this version lacks"),
        (lambda text: text[:-3], "damaged"),
        (lambda text: None, "no summary"),
    ],
    ids=["version", "same", "later keys", "unlisted", "format", "cut", "none"],
)
def test_a_failure_in_an_unchanged_scene_says_what_is_known(suite, edit_summary, words):
    retouch_reference(suite, edit_summary)
    (told,) = causes(suite)
    assert words in told


def test_the_summary_leaves_out_defaults_and_holds_no_path(accepted):
    with Image.open(accepted.folder / "golden/shot/0001.png") as image:
        lines = image.text[NOTE].splitlines()
    assert "material\tspare" in lines and "material\tclay\tbase_color=0.6 0.2 0.1" in lines
    assert "suite" not in "".join(lines)
