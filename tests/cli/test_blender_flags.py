"""Blender's flags, its names for files and its log."""
import re
import subprocess

import pytest

from support.program import PROGRAM
from support.sequences import bouncing_shot, contents


@pytest.fixture
def blender(tweenray):
    tweenray.write("shots/shot.json", bouncing_shot(samples=4))
    return lambda line, expect=0: tweenray.run("-b", "shots/shot.json", *line.split(), expect=expect)


@pytest.mark.parametrize("line, names", [
    ("-o //x/f_### -F PNG -x 1 -s 2 -e 6 -j 2 -a",
     ["shots/x/f_002.png", "shots/x/f_004.png", "shots/x/f_006.png"]),
    ("-f 3 -o f_", ["f_0003.png"]), ("-f 3 -o x/", ["x/0003.png"]), ("-f 3 -o f.png", ["f.png0003.png"]),
    ("-f 3 -o f#.png", ["f3.png"]), ("-f 3 -o f#.png -F JPEG", ["f3.jpg"]), ("-f 3 -o f# -x 0", ["f3"]),
    ("-f 3 -o f.# -F OPEN_EXR_MULTILAYER", ["f.3.exr"]), ("-f 3 -o f#.exr", ["f3.exr"]),
    ("-o # -f +1,-1 -f 3..4", ["2.png", "5.png", "3.png", "4.png"]), ("-o # -s -1 -a", ["5.png", "6.png"]),
    ("-o v_ -F FFMPEG -e 2 -a", ["v_0001-0002.mp4"]), ("-f 1", ["out/shot/0001.png"]),
    ("-noaudio --factory-startup -y -E CYCLES -t 0 --render-output # --render-format PNG --use-extension 1 "
     "--frame-start 1 --frame-end 1 --frame-jump 1 --render-anim -- --cycles-device CPU", ["1.png"]),
])
def test_files_get_blenders_names(tweenray, blender, line, names):
    saved = re.findall(r"^Saved: '(.*)'", blender(line).stdout, re.M)
    assert [tweenray.folder / name for name in saved] == [tweenray.folder / name for name in names]
    assert all((tweenray.folder / name).is_file() for name in names)


def test_the_log_has_the_lines_that_farm_managers_parse(tweenray, blender):
    log = blender("-o a/ -f 1,2").stdout
    assert re.findall(r"^Fra:(\d).*Sample\s4/4$", log, re.M) == ["1", "2"]
    assert len(re.findall(r"Time: ([0-9:.]+)", log)) == 2 and "Error:" not in log and "Warning" not in log
    assert len(re.findall(r"^skipping existing frame", blender("-o a/ -e 3 -a --resume").stdout, re.M)) == 2
    tweenray.run("render", "shots/shot.json", "-e", 3, "-o", "b/")
    assert contents(tweenray.folder / "a") == contents(tweenray.folder / "b")
    assert "Error: " in blender("-o shots/shot.json/# -a", expect=3).stdout


def test_flamencos_stock_job_is_taken_and_its_frames_are_counted(blender):
    log = blender("-y --scene Scene --render-output a/###### --render-format PNG --render-frame 1..3").stdout
    assert [len(re.findall(pattern, log, re.M)) for pattern in (r"^Time: [0-9:.]+", r"^ Time: [0-9:.]+")] == [3, 3]


def test_under_blenders_name_it_gives_blenders_version_line(tweenray):
    (tweenray.folder / "blender").symlink_to(PROGRAM)
    line = subprocess.check_output([tweenray.folder / "blender", "--version"], text=True)
    assert re.match(r"Blender \d+\.\d+\.\d+ ", line)
    assert tweenray.run("--version").stdout.startswith("tweenray ")


@pytest.mark.parametrize("line, words", [
    ("-P setup.py -a", "-P or --python is refused"), ("--python-expr pass -a", "no Python"),
    ("--addons rigify -a", "factory settings"), ("-E BLENDER_EEVEE -a", "CYCLES"), ("-F IRIS -a", "IRIS"),
    ("-a -- --cycles-device CUDA", "CPU"), ("-o x", "nothing to render"), ("-f 1..", "cannot read"),
])
def test_a_flag_that_we_cannot_honour_is_an_error(blender, line, words):
    assert words in blender(line, expect=2).stderr
