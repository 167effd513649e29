"""Fingerprints, and the resuming and verifying that rest on them."""
import json
import shutil

import pytest
from PIL import Image

from support.sequences import bouncing_shot, contents


def needed(tweenray, scene, *flags, output="frames/#.png"):
    """The frames that a resumed render would do, each with the state of its file."""
    lines = tweenray.run("render", scene, "-o", output, "--resume", "--dry-run", "--progress", "json", *flags)
    events = map(json.loads, lines.stdout.splitlines())
    return {event["frame"]: event["state"] for event in events if event["event"] == "needed"}


@pytest.fixture
def rendered(tweenray):
    shot = bouncing_shot(3)
    Image.new("RGB", (2, 2), "red").save(tweenray.folder / "paint.png")
    shot["materials"].update(clay={"textures": {"base_color": "paint.png"}}, spare={})
    shot["objects"]["ghost"] = {"mesh": {"shape": "box"}, "visible": False}
    shot["objects"]["marker"] = {}
    tweenray.run("render", tweenray.write("shot.json", shot), "-o", "frames/#.png")
    return "shot.json"


@pytest.mark.parametrize("change", [
    "render.samples=3", "render.seed=1", "render.exposure=1", "render.shutter=0.5", "render.denoise=true",
    "render.png_depth=16", "render.overlay.trails=true", "world.strength=2", "gravity=[0,-5,0]",
    "frames.fps=30", "materials.clay.roughness=0.4", "objects.camera.camera.fov=36",
    "objects.camera.translation=[0,1.5,5.0001]", "objects.sun.light.strength=3.1",
    "objects.sun.rotation=[-50,31,0]", "objects.floor.mesh.size=21", "objects.floor.material=clay",
    "objects.ball.visible_to.shadow=false", "objects.ghost.visible=true", "objects.hail.material=clay",
    "objects.hail.emitter.radius=0.031",
])
def test_what_decides_pixels_makes_a_frame_stale(tweenray, rendered, change):
    assert needed(tweenray, rendered, "--set", change, "-f", 3) == {3: "stale"}


@pytest.mark.parametrize("flags", [
    ["-t", 1], ["--isa", "sse2"], ["--checkpoints", "states"], ["--set", "materials.spare.metallic=1"],
    ["--set", "objects.ghost.translation=[0,1,0]"], ["--set", "objects.marker.scale=2"],
    ["--set", "render.jpeg_quality=50"], ["--set", "render.video_quality=50"],
    ["--set", "golden.samples=9"], ["--set", "render.guide_rays=false"],
], ids=str)
def test_what_leaves_pixels_alone_leaves_frames_current(tweenray, rendered, flags):
    assert needed(tweenray, rendered, *flags) == {}


def later_key(name, path, value):
    keys = [[8, 0], [9, value]]
    return f"tracks.1={json.dumps({'object': name, 'property': path, 'keys': keys})}"


@pytest.mark.parametrize("shutter", [0, 0.5])
@pytest.mark.parametrize("changes", [
    ['objects.extra={"mesh": {"shape": "sphere", "radius": 0.5}, "visible": false}'],
    ["objects.ghost=null"], [later_key("floor", "translation.y", 1)], [later_key("floor", "rotation.x", 9)],
], ids=str)
def test_a_hidden_mesh_or_a_later_key_leaves_frames_current_and_rightly_so(tweenray, changes, shutter):
    shot = bouncing_shot(3)
    shot["objects"] = {"ghost": {"mesh": {"shape": "box"}, "visible": False}, **shot["objects"]}
    shot["render"]["shutter"] = shutter
    flags = [word for change in changes for word in ("--set", change)]
    tweenray.run("render", shot, "-o", "frames/#.png")
    assert needed(tweenray, shot, *flags) == {}
    tweenray.run("render", shot, "-o", "again/#.png", *flags)
    assert contents(tweenray.folder / "again") == contents(tweenray.folder / "frames")


@pytest.mark.parametrize("shading", ["flat", "smooth"])
def test_a_later_key_on_a_blend_shape_leaves_frames_current(tweenray, shading):
    shot = bouncing_shot(3)
    shot["objects"]["ball"]["mesh"] = {"vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1]], "shading": shading,
                                       "faces": [[0, 1, 2], [2, 1, 3]], "shapes": {"bump": {"3": [0, 0, 1]}}}
    tweenray.run("render", shot, "-f", 3, "-o", "frames/#.png")
    assert needed(tweenray, shot, "-f", 3, "--set", later_key("ball", "shape_weights.bump", 1)) == {}


def test_a_hidden_copy_of_a_large_mesh_leaves_frames_current_and_a_visible_one_does_not(tweenray):
    ground = {"mesh": {"shape": "plane", "segments": 280}}
    shot = {"objects": {"camera": {"camera": {}, "translation": [0, 1, 3]}, "ground": ground},
            "render": {"width": 8, "height": 8, "samples": 1}}
    tweenray.run("render", shot, "-o", "frames/#.png")
    for visible, expected in ((False, {}), (True, {1: "stale"})):
        copy = json.dumps({**ground, "visible": visible})
        assert needed(tweenray, shot, "--set", f"objects.copy={copy}") == expected


def test_the_names_that_are_seeds_count(tweenray):
    shot = bouncing_shot(3)
    shot["tracks"][0]["modifiers"] = [{"type": "noise"}]
    tweenray.run("render", shot, "-f", 3, "-o", "frames/#.png")
    for name in ("hail", "ball"):
        assert needed(tweenray, json.loads(json.dumps(shot).replace(name, "other")), "-f", 3) == {3: "stale"}


def test_an_image_counts_by_its_contents_and_nothing_by_its_name(tweenray, rendered):
    text = (tweenray.folder / rendered).read_text()
    renamed = text.replace("paint", "coat").replace('"clay"', '"mud"').replace('"ball"', '"globe"')
    tweenray.write("elsewhere/other.json", renamed)
    shutil.copy(tweenray.folder / "paint.png", tweenray.folder / "elsewhere/coat.png")
    assert needed(tweenray, "elsewhere/other.json") == {}
    Image.new("RGB", (2, 2), "blue").save(tweenray.folder / "paint.png")
    assert needed(tweenray, rendered) == {1: "stale", 2: "stale", 3: "stale"}


@pytest.mark.parametrize("shutter, stale", [(0, [5, 6]), (0.5, [4, 5, 6])])
def test_an_edited_key_redoes_the_frames_whose_shutter_sees_it(tweenray, shutter, stale):
    shot = bouncing_shot(6)
    del shot["objects"]["hail"]
    shot["render"]["shutter"] = shutter
    keys = shot["tracks"][0]["keys"] = [{"frame": frame, "value": frame / 8} for frame in (0, 4, 8)]
    tweenray.run("render", shot, "-o", "frames/#.png")
    keys[2]["value"] = 2
    assert list(needed(tweenray, shot)) == stale
    tweenray.run("render", shot, "-o", "frames/#.png", "--resume")
    tweenray.run("render", shot, "-o", "fresh/#.png")
    assert contents(tweenray.folder / "frames") == contents(tweenray.folder / "fresh")


def test_a_still_frame_under_another_number_is_stale(tweenray):
    shot = {"objects": {"ball": {"mesh": {"shape": "sphere"}}}, "render": {"width": 8, "height": 8}}
    tweenray.run("render", shot, "-f", 1, "-o", "frames/2.png")
    assert needed(tweenray, shot, "-f", 2) == {2: "stale"}


@pytest.mark.parametrize("extension", ["png", "jpg", "exr"])
def test_verify_tells_missing_damaged_and_stale_apart_and_resume_mends_them(tweenray, extension):
    output = f"frames/#.{extension}"
    tweenray.run("render", bouncing_shot(7), "-o", output)
    good = contents(tweenray.folder / "frames")
    files = {frame: tweenray.folder / output.replace("#", str(frame)) for frame in range(1, 8)}
    flipped = bytearray(files[4].read_bytes())
    flipped[-40] ^= 1
    files[2].unlink()
    files[3].write_bytes(files[3].read_bytes()[:-1])
    files[4].write_bytes(flipped)
    files[5].write_bytes(b"")
    files[6].write_bytes(files[1].read_bytes())
    kept = files[7].stat().st_ino

    listed = tweenray.run("verify", "scene.json", "-o", output, expect=1).stdout.splitlines()
    assert [line.split()[1:3] for line in listed[:-1]] == [
        ["2:", "missing"], ["3:", "damaged"], ["4:", "damaged"], ["5:", "damaged"], ["6:", "stale"]]
    tweenray.run("render", "scene.json", "-o", output, "--resume")
    assert contents(tweenray.folder / "frames") == good and files[7].stat().st_ino == kept
    tweenray.run("verify", "scene.json", "-o", output)


def test_a_dry_run_writes_nothing(tweenray):
    assert needed(tweenray, bouncing_shot(2)) == {1: "missing", 2: "missing"}
    assert not (tweenray.folder / "frames").exists()


def test_a_resumed_contact_sheet_shows_kept_and_new_frames_alike(tweenray):
    tweenray.run("render", bouncing_shot(), "--contact-sheet", "direct.png")
    assert not (tweenray.folder / "out").exists()
    tweenray.run("render", "scene.json", "-f", "2,3,6")
    tweenray.run("verify", "scene.json", "--contact-sheet", "early.png", expect=1)
    tweenray.run("render", "scene.json", "--resume", "--contact-sheet", "resumed.png")
    sheets = contents(tweenray.folder)
    assert sheets["resumed.png"] == sheets["direct.png"] and "early.png" not in sheets
