"""The parser, the help and the ways of reporting."""
import json
import os
import pty
import random
import re
import subprocess

import pytest

from support.program import PROGRAM, ROOT, read_png
from support.sequences import bouncing_shot, contents


def verbs(tweenray):
    return re.findall(r"^  (-b|farm \w+|[a-z]+) ", tweenray.run("--help").stdout, re.M)


def test_the_order_of_arguments_never_matters(tweenray):
    tweenray.write("shot.json", bouncing_shot())
    parts = [["eval"], ["shot.json"], ["-f", "-2.5,3"], ["--set", "objects.ball.scale=2"], ["-t2"],
             ["--isa=sse2"], ["--particles"]]
    shuffler = random.Random(1)
    printed = {tweenray.run(*sum(shuffler.sample(parts, len(parts)), [])).stdout for _ in range(10)}
    assert [[json.loads(line)["frame"] for line in text.splitlines()] for text in printed] == [[-2.5, 3]]


@pytest.mark.parametrize("line, words", [
    ("rendr scene.json", 'did you mean "render"'), ("scene.json", "tweenray render scene.json"),
    ("render scene.json --resum", 'did you mean "--resume"'), ("farm sumbit", "farm submit"),
    ("render", "needs SCENE"), ("render scene.json more.json", 'unexpected "more.json"'),
    ("render scene.json -o", "-o needs a value"), ("render scene.json -o --resume", "-o needs a value"),
    ("render scene.json --resume=1", "takes no value"), ("render scene.json -t 1 -t 2", "given twice"),
    ("render scene.json -t many", "whole number"), ("render scene.json --isa mmx", "sse2|avx2|avx512"),
    ("render scene.json -f 1 -s 2", "either"), ("render scene.json -f 1.5", "not whole"),
    ("render scene.json -f 1-5", "10..20"), ("render scene.json -s 5 -e 2", "before their start"),
    ("render scene.json -j 0", "above 0"), ("render scene.json -f 1..900000000", "more than"),
    ("render scene.json --shard 0/4", "from 1 to N"), ("render scene.json --region 1/33", "32 rows"),
    ("render scene.json -o one.png", "####"), ("render scene.json -o a#.psd", '".psd"'),
    ("render scene.json -o a.mp4 --resume", "cannot be resumed"),
    ("render scene.json -o a.mp4 --shard 1/2", "whole shot"), ("eval scene.json -s nan", "a number"),
])
def test_a_mistake_is_named_and_nothing_is_written(tweenray, line, words):
    tweenray.write("scene.json", bouncing_shot())
    assert words in tweenray.run(*line.split(), expect=2).stderr
    assert os.listdir(tweenray.folder) == ["scene.json"]


@pytest.mark.parametrize("flags, names", [
    ("-f 7", ["out/scene/0007.png"]), ("-f 7 -o still.png", ["still.png"]), ("-f 7 -o a/", ["a/0007.png"]),
    ("-f -3,12345 -o a#/b##_###.JPG", ["a#/b##_-003.JPG", "a#/b##_12345.JPG"]),
    ("-s 2 -j 3 -o shot_", ["shot_0002.png", "shot_0005.png"]), ("-f 1 -f 2 -o a.#", ["a.1.png", "a.2.png"]),
    ("-f 7,12345 -o a%d/b_%04d.jpg", ["a%d/b_0007.jpg", "a%d/b_12345.jpg"]), ("-f 7 -o a.%03d", ["a.007.png"]),
    ("-f 7,8 -o %d", ["7.png", "8.png"]), ("-f 7 -o %04d_#.png", ["%04d_7.png"]),
    ("-f 7 -o 100%done_my%20dog%.png", ["100%done_my%20dog%.png"]),
])
def test_frames_are_named_by_the_pattern(tweenray, flags, names):
    tweenray.run("render", bouncing_shot(), "--set", "objects.hail=null", *flags.split())
    made = [str(path.relative_to(tweenray.folder)) for path in tweenray.folder.rglob("*") if path.is_file()]
    assert sorted(made) == sorted([*names, "scene.json"])


def test_the_look_options_stand_for_overrides(tweenray):
    tweenray.run("render", bouncing_shot(), "-f", 1, "-o", "a.png", "--flat", "--percent", 50,
                 "--overlay", "all", "--quality", "draft")
    overrides = ["quality=draft", "shading=flat", "percentage=50", "overlay.bones=true",
                 "overlay.trails=true"]
    tweenray.run("verify", "scene.json", "-f", 1, "-o", "a.png", *(f"--set=render.{it}" for it in overrides))
    assert read_png(tweenray.folder / "a.png").shape == (16, 24, 3)


def test_every_option_is_in_the_help_the_man_page_and_the_manual(tweenray):
    manual = (ROOT / "docs/command-line.md").read_text()
    man_page = tweenray.run("manual").stdout.replace("\\-", "-")
    assert len(verbs(tweenray)) > 15
    for verb in verbs(tweenray):
        text = tweenray.run(*verb.split(), "--help").stdout
        assert text.startswith(f"Usage: tweenray {verb}") and f"`{verb}" in manual
        options = re.findall(r"^  (?:-\w, |    )(--[\w-]+)", text, re.M)
        assert [option for option in options if option != "--help" and option not in man_page] == []
        if verb in ("render", "eval", "verify"):
            assert [option for option in options if option not in manual] == []


@pytest.mark.parametrize("words, offered", [
    ("ren", "render"), ("farm ret", "retry"), ("render a.json --dry", "--dry-run"),
    ("eval --isa avx5", "avx512"), ("farm submit --chu", "--chunk"),
])
def test_bash_completes_verbs_options_and_choices(tweenray, words, offered):
    script = (tweenray.run("completion", "bash").stdout + f"COMP_WORDS=(tweenray {words})\n"
              f"COMP_CWORD={len(words.split())}\n_tweenray_complete\necho \"${{COMPREPLY[@]}}\"")
    assert subprocess.check_output(["bash", "-c", script], text=True).split() == [offered]


def test_json_progress_is_one_event_a_line(tweenray):
    name = 'a "b"\né\udcff/#.png'
    result = tweenray.run("render", bouncing_shot(3), "-o", name, "--progress", "json", "--stats")
    events = [json.loads(line) for line in result.stdout.splitlines()]
    saved = [event for event in events if event["event"] == "saved"]
    assert [(it["frame"], it["done"], it["total"]) for it in saved] == [(n, n, 3) for n in (1, 2, 3)]
    assert saved[0]["path"] == 'a "b"\né\ufffd/1.png' and events[0]["event"] == "start"
    assert events[-1]["stats"]["camera_rays"] == 3 * 48 * 32 * 2
    assert "rays per second" in result.stderr and "peak memory" in result.stderr


def test_a_terminal_gets_a_bar_and_a_pipe_gets_plain_lines(tweenray):
    plain = tweenray.run("render", bouncing_shot(3)).stdout
    assert len(plain.splitlines()) == 4 and "\033" not in plain
    assert tweenray.run("render", "scene.json", "--quiet").stdout == ""
    ours, theirs = pty.openpty()
    subprocess.run([PROGRAM, "render", "scene.json"], cwd=tweenray.folder, stdout=theirs, check=True,
                   env={**os.environ, "TERM": "xterm"})
    assert re.match(rb"\r\[[= ]+\] +\d+%", os.read(ours, 1000))
    os.close(ours)
    os.close(theirs)


def test_output_that_cannot_be_printed_is_a_failure(tweenray):
    scene = tweenray.write("scene.json", bouncing_shot())
    with open("/dev/full", "w") as full:
        assert subprocess.run([PROGRAM, "eval", scene], stdout=full, stderr=subprocess.PIPE).returncode == 3


def test_a_name_that_starts_with_a_dash_follows_two(tweenray):
    tweenray.write("-shot.json", bouncing_shot(1))
    tweenray.run("render", "--", "-shot.json")
    assert list(contents(tweenray.folder / "out/-shot")) == ["0001.png"]
