"""Signals, full disks and long runs."""
import json
import os
import resource
import signal
import subprocess

import pytest

from support.program import PROGRAM
from support.sequences import bouncing_shot, contents


def start(tweenray, shot, *flags):
    command = [PROGRAM, "render", tweenray.write("shot.json", shot), "--progress", "json", *flags]
    return subprocess.Popen(command, cwd=tweenray.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def read_until(process, kind):
    assert any(json.loads(line)["event"] == kind for line in process.stdout)


@pytest.mark.parametrize("number, output", [(signal.SIGTERM, "frames/"), (signal.SIGINT, "frames/shot.mp4")])
def test_a_signal_stops_a_long_frame_and_leaves_nothing(tweenray, number, output):
    with start(tweenray, bouncing_shot(width=640, height=360, samples=50000), "-o", output, "-t", "2") as run:
        read_until(run, "progress")
        run.send_signal(number)
        read_until(run, "cancelled")
        assert run.stderr.read() == b"tweenray: cancelled\n"
    assert run.returncode == -number and contents(tweenray.folder / "frames") == {}


def test_killed_runs_leave_only_whole_frames(tweenray):
    shot = bouncing_shot(40)
    tweenray.run("render", shot, "-o", "whole/")
    whole = contents(tweenray.folder / "whole")
    for _ in range(4):
        with start(tweenray, shot, "-o", "frames/", "--resume") as run:
            run.stdout.readline()
            any(b'"saved"' in line for line in run.stdout)
            run.kill()
        assert all(path.read_bytes() == whole[path.name] for path in tweenray.folder.glob("frames/*.png"))
    tweenray.run("render", shot, "-o", "frames/", "--resume")
    tweenray.run("verify", shot, "-o", "frames/")


def test_a_write_that_fails_half_way_keeps_the_old_frame(tweenray):
    tweenray.run("render", bouncing_shot(), "-f", 1, "-o", "frames/")
    before = contents(tweenray.folder / "frames")
    result = tweenray.run("render", "scene.json", "-o", "frames/", "--set", "render.seed=1", expect=3,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
    assert "0001.png: error: cannot write it" in result.stderr
    assert contents(tweenray.folder / "frames") == before


@pytest.mark.parametrize("output", ["scene.json/#.png", "taken/#.png", "x" * 300 + "#", "scene.json/a.mp4"])
def test_an_unwritable_output_is_found_before_rendering(tweenray, output):
    (tweenray.folder / "taken/1.png").mkdir(parents=True)
    result = tweenray.run("render", bouncing_shot(), "-o", output, "--progress", "json", expect=3)
    assert [json.loads(line)["event"] for line in result.stdout.splitlines()] == ["error"]


def test_a_later_frame_that_cannot_be_written_fails_the_run_and_keeps_the_earlier(tweenray):
    (tweenray.folder / "frames/3.png").mkdir(parents=True)
    assert "3.png" in tweenray.run("render", bouncing_shot(), "-o", "frames/#.png", expect=3).stderr
    assert list(contents(tweenray.folder / "frames")) == ["1.png", "2.png"]


def test_a_file_of_the_scene_is_never_replaced(tweenray):
    tweenray.run("render", bouncing_shot(), "-f", 1, "-o", "sky.png")
    result = tweenray.run("render", "scene.json", "-f", 1, "-o", "./sky.png", "--set", "world.image=sky.png",
                          expect=2)
    assert "the scene reads this file" in result.stderr


@pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ, reason="a sanitizer holds freed memory back")
def test_memory_stays_flat_over_a_thousand_frames(tweenray):
    def peak(frames):
        shot = bouncing_shot(frames, width=16, height=16, samples=1)
        shot["objects"]["hail"]["emitter"].update(count=5 * frames, lifetime=20)
        lines = tweenray.run("render", shot, "--progress", "json").stdout.splitlines()
        return json.loads(lines[-1])["stats"]["peak_megabytes"]

    assert peak(1000) < peak(50) + 2
