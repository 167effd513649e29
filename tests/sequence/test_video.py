"""Videos and contact sheets, as ffprobe, ffmpeg and Pillow read them."""
import json
import os
import subprocess
from fractions import Fraction

import numpy
import pytest
from PIL import Image

from support.program import read_png, to_linear

COLORS = numpy.array([[200, 40, 30], [30, 180, 60], [20, 60, 220], [128, 128, 128]])


def slides(fps=24, end=4, **render):
    """Each frame is one of the colours."""
    keys = [{"frame": i + 1, "value": to_linear(color / 255).tolist()} for i, color in enumerate(COLORS)]
    return {"frames": {"start": 1, "end": end, "fps": fps}, "objects": {"camera": {"camera": {}}},
            "render": {"width": 33, "height": 17, "samples": 1, **render},
            "tracks": [{"property": "world.color", "interpolation": "step", "keys": keys}]}


def probe(path):
    text = subprocess.check_output(["ffprobe", "-v", "error", "-of", "json", "-show_streams", path])
    return json.loads(text)["streams"][0]


def fake_ffmpeg(tweenray, script):
    """An environment in which ffmpeg is this shell script."""
    tweenray.write("bin/ffmpeg", f"#!/bin/sh\n{script}\n").chmod(0o755)
    return {**os.environ, "PATH": f"{tweenray.folder / 'bin'}:{os.environ['PATH']}"}


@pytest.mark.parametrize("name, codec, width, height", [("-a b;$(c)%d.mp4", "h264", 34, 18),
                                                        ("http:shot.WEBM", "vp9", 33, 17)])
def test_a_video_has_the_right_rate_tags_and_colors_under_any_name(tweenray, name, codec, width, height):
    tweenray.run("render", slides("30000/1001"), "-o", f"film/{name}")
    path = tweenray.folder / "film" / name
    assert os.listdir(path.parent) == [name]
    stream = probe(path)
    assert (stream["codec_name"], stream["width"], stream["height"]) == (codec, width, height)
    assert Fraction(stream["r_frame_rate"]) == Fraction(30000, 1001)
    tags = [stream[f"color_{tag}"] for tag in ("space", "primaries", "transfer", "range")]
    assert tags == ["bt709", "bt709", "iec61966-2-1", "tv"]
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-pix_fmt", "rgb24",
                                   "-f", "rawvideo", "-"])
    frames = numpy.frombuffer(raw, numpy.uint8).reshape(len(COLORS), height * width, 3)
    assert abs(frames - COLORS[:, None]).max() <= 5


def test_a_gif_loops_at_the_right_rate(tweenray):
    tweenray.run("render", slides(25), "-o", "shot.gif")
    with Image.open(tweenray.folder / "shot.gif") as gif:
        assert (gif.size, gif.n_frames, gif.info["loop"], gif.info["duration"]) == ((33, 17), 4, 0, 40)
        for index, color in enumerate(COLORS):
            gif.seek(index)
            assert abs(numpy.asarray(gif.convert("RGB")) - color).max() <= 2


def test_webm_keeps_alpha(tweenray):
    tweenray.run("render", slides(transparent=True), "-o", "shot.webm")
    assert {key.lower() for key in probe(tweenray.folder / "shot.webm")["tags"]} >= {"alpha_mode"}


def test_without_ffmpeg_the_message_says_what_to_install(tweenray):
    result = tweenray.run("render", slides(), "-o", "shot.mp4", expect=3, env={**os.environ, "PATH": "/none"})
    assert "install ffmpeg" in result.stderr


@pytest.mark.parametrize("script", ["echo half a video; echo no such encoder >&2; exit 1",
                                    "cat >/dev/null; echo half a video; echo no such encoder >&2; exit 1"])
def test_a_failed_encoding_gives_its_reason_and_spares_the_old_video(tweenray, script):
    old = tweenray.write("film/shot.mp4", "the old video")
    result = tweenray.run("render", slides(width=400, height=200), "-o", old, expect=3,
                          env=fake_ffmpeg(tweenray, script))
    assert "no such encoder" in result.stderr
    assert os.listdir(old.parent) == ["shot.mp4"] and old.read_text() == "the old video"


@pytest.mark.parametrize("script, words", [
    ("cat >/dev/null; echo half; echo 'Error writing trailer: No space left on device' >&2", "No space left"),
    ("echo half", "before the video was complete"), ("cat >/dev/null", "before the video was complete"),
    ("kill -KILL $$", "ended by a signal (Killed)"), ("exit 7", "status 7"),
])
def test_a_video_that_cannot_be_written_says_why_and_never_that_the_status_was_0(tweenray, script, words):
    result = tweenray.run("render", slides(width=400, height=400), "-o", "shot.mp4", expect=3,
                          env=fake_ffmpeg(tweenray, script))
    assert "shot.mp4" in result.stderr and words in result.stderr and "status 0" not in result.stderr


def test_a_contact_sheet_shows_the_frames_in_reading_order(tweenray):
    tweenray.run("render", slides(width=100, height=100), "--contact-sheet", "sheet.png")
    sheet = 255 * read_png(tweenray.folder / "sheet.png")
    height, width, _ = sheet.shape
    centers = [sheet[height * row // 4, width * column // 4] for row in (1, 3) for column in (1, 3)]
    assert numpy.allclose(centers, COLORS, atol=1)


def test_a_long_shot_is_sampled_from_its_first_frame_to_its_last(tweenray):
    scene = slides(end=1000, width=8, height=8)
    scene["tracks"][0]["keys"] = [{"frame": 1, "value": [1, 0, 0]}, {"frame": 2, "value": [0, 1, 0]},
                                  {"frame": 1000, "value": [0, 0, 1]}]
    tweenray.run("render", scene, "--contact-sheet", "sheet.png")
    sheet = read_png(tweenray.folder / "sheet.png")
    assert [(sheet == color).all(axis=2).sum() / 64 for color in numpy.eye(3)] == [1, 98, 1]
