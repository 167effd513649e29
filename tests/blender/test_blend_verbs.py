"""The verbs and the add-on with Blender itself. Starting it is dear, so each test asks several things."""
import gzip
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy
import pytest

from support.program import read_png

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


def blender(folder, *arguments):
    return subprocess.run(["blender", "-b", "--python-exit-code", "1", *map(str, arguments)], cwd=folder,
                          env={**os.environ, "PWD": str(folder)}, capture_output=True, errors="replace", timeout=600)


def tile_at(x, width=32, height=20):
    """The picture that verb_shots.py describes."""
    picture = numpy.zeros((height, width, 3))
    picture[2:10, 12 + 4 * x:20 + 4 * x, 0] = 1
    return picture


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shots")
    done = blender(folder, "--factory-startup", "-P", Path(__file__).with_name("verb_shots.py"))
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(autouse=True)
def own_home(shots, tweenray, monkeypatch):
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tweenray.folder / "home"))
    for name in [name for name in os.environ if name.startswith(("BLENDER_USER_", "TWEENRAY_BLENDER"))]:
        monkeypatch.delenv(name)
    shutil.copytree(shots, tweenray.folder, dirs_exist_ok=True)


def test_after_an_edit_only_the_changed_frame_is_rendered_and_golden_names_the_object(tweenray):
    tweenray.write("suite/shot.blend", (tweenray.folder / "shot.blend").read_bytes())
    tweenray.run("render", "suite/shot.blend", "-o", "a/", "--strict")
    for frame in range(1, 5):
        assert numpy.allclose(read_png(tweenray.folder / f"a/000{frame}.png"), tile_at(frame - 3), atol=0.01)
    tweenray.run("golden", "suite", "--update", "--set", "golden.frames=[3,4]")
    shutil.copy(tweenray.folder / "edited.blend", tweenray.folder / "suite/shot.blend")
    log = tweenray.run("render", "suite/shot.blend", "-o", "a/", "--resume", "--progress", "blender").stdout
    assert re.findall(r"^Saved: '(.*)'", log, re.M) == ["a/0003.png"]
    assert "Red Tile" in tweenray.run("golden", "suite", "--set", "golden.frames=[3,4]", expect=1).stdout


def test_an_override_of_the_shutter_reaches_blender(tweenray):
    """The tile jumps at frame 2, and is smeared between its two places."""
    picture = tweenray.picture("shot.blend", "--set", "render.shutter=0.5", "--set", "render.samples=64", frame=2)
    assert all(0.2 < picture[2:10, left:left + 4, 0].mean() < 0.9 for left in (4, 12))


def test_scripts_in_a_file_run_only_when_they_are_allowed(tweenray):
    report = tweenray.run("validate", "rich.blend", "--strict", "-f", 1, expect=2).stderr
    assert "compositor" in report and "-y" in report and not (tweenray.folder / "script ran").exists()
    tweenray.write("setup.py", "import bpy, sys; bpy.context.scene.render.filepath = sys.argv[-1]")
    tweenray.run("-b", "-y", "rich.blend", "--scene", "Other", "-P", "setup.py", "-f", 1, "--", "//own/f#")
    assert (tweenray.folder / "script ran").exists() and read_png(tweenray.folder / "own/f1.png").shape[:2] == (10, 16)


def test_a_newer_file_a_damaged_one_and_a_failing_script_are_clear_errors(tweenray):
    whole = (tweenray.folder / "edited.blend").read_bytes()
    tweenray.write("newer.blend", gzip.compress(b"BLENDER-v907" + whole[12:], 1))
    tweenray.write("cut.blend", whole[:len(whole) // 2])
    assert "saved by Blender 9.7, which is newer" in tweenray.run("info", "newer.blend", expect=2).stderr
    assert "cut.blend: error: Blender cannot open it" in tweenray.run("info", "cut.blend", expect=2).stderr
    assert "ZeroDivisionError" in tweenray.run("-b", "shot.blend", "--python-expr", "1/0", "-a", expect=2).stderr
    assert not [path for path in (tweenray.folder / "home/tweenray").rglob("*") if path.is_file()]


# Renders with a border, then is cancelled at its first sample, and then fails.
MORE_RENDERS = """
import sys, bpy
scene = bpy.context.scene
render = scene.render
render.use_compositing, render.use_border, render.use_crop_to_border = False, True, True
render.border_min_x, render.border_min_y, render.filepath = 0.25, 0.5, '//border.png'
bpy.ops.render.render(write_still=True)
bpy.ops.wm.save_as_mainfile(filepath=bpy.path.abspath('//ours.blend'), copy=True)

engine = sys.modules['tweenray.addon.engine']
run_program, shares = engine.run_program, []
engine.run_program = lambda command, *_: run_program([*command, '--set', 'render.samples=1000000', '--set',
    'render.noise_threshold=0', '--percent', '1000'], shares.append, lambda: bool(shares))
bpy.ops.render.render()
print('cancelled at', shares[-1] < 1)

scene.tweenray.strict = render.use_freestyle = True
render.filepath = '//refused'
"""


def test_the_addon_renders_for_blender_which_composites_and_saves(tweenray):
    assert "addons/tweenray" in tweenray.run("install-addon").stdout
    done = blender(tweenray.folder, "rich.blend", "-E", "TWEENRAY", "-o", "//f#", "-s", 2, "-e", 3, "-a",
                   "--python-expr", MORE_RENDERS, "-f", 1)
    assert "cancelled at True" in done.stdout, done.stdout + done.stderr
    for frame in (2, 3):
        assert numpy.allclose(read_png(tweenray.folder / f"f{frame}.png")[..., :3], 1 - tile_at(frame - 3), atol=0.02)
    assert numpy.allclose(read_png(tweenray.folder / "border.png")[..., :3], tile_at(-2)[:10, 8:], atol=0.01)
    assert re.search(r"^Fra:3 .*Sample 2/2$", done.stdout, re.M)
    assert "Freestyle" in done.stdout and not list(tweenray.folder.glob("refused*")) and done.returncode == 1
    assert "EEVEE" not in tweenray.run("validate", "ours.blend", "-f", 1).stderr
