"""The shot's name and the frame's number on the picture."""
import subprocess

import numpy

from support.exr import render_exr
from support.sequences import contents


def grey(**burn_in):
    return {"frames": {"start": 1, "end": 20}, "world": {"color": 0.2}, "objects": {"camera": {"camera": {}}},
            "render": {"width": 160, "height": 48, "samples": 1, "burn_in": {"size": 0.3, **burn_in}}}


def ink(picture):
    return picture[..., 0] > 0.6


def test_the_name_is_at_the_left_and_the_number_at_the_right_and_the_rest_is_untouched(tweenray):
    clean = tweenray.picture(grey())
    one, eight = (tweenray.picture(grey(), "--burn-in", "III", frame=frame) for frame in (11, 18))
    assert (one[:24] == clean[:24]).all() and (one[:, 50:100] == clean[:, 50:100]).all()
    assert (one[:, :145] == eight[:, :145]).all() and ink(eight[:, 145:]).sum() > ink(one[:, 145:]).sum() > 0
    strokes = numpy.diff(ink(one[:, :50]).any(0).astype(int)) == 1
    assert strokes.sum() == 3 and one[-1, 0, 0] < clean[-1, 0, 0] / 2
    linear = render_exr(tweenray, grey(), "--burn-in", "III", frame=11).layer()
    assert ((linear[..., 0] > 0.5) <= ink(one)).all() and linear.max() > 0.5


def test_any_name_stays_text_and_a_long_one_spares_the_number(tweenray):
    number = tweenray.picture(grey(frame=True))
    for name in ("null", "010", "%s%n'\"\\:;$(x)[a]\n\U0010FFFD", "long " * 999):
        picture = tweenray.picture(grey(), "--burn-in", name)
        assert (picture == tweenray.picture(grey(frame=True, shot=name))).all()
        assert (picture[:, :30] != number[:, :30]).any() and (picture[:, 125:] == number[:, 125:]).all()


def test_regions_join_to_the_same_bytes(tweenray):
    scene = grey(frame=True, shot="shot", size=0.5)
    scene["render"]["transparent"] = True
    tweenray.run("render", scene, "-f", 1, "-o", "whole/#.png")
    for region in ("1/3", "2/3", "3/3"):
        tweenray.run("render", scene, "-f", 1, "-o", "parts/#.png", "--region", region)
    tweenray.run("join", "parts")
    assert contents(tweenray.folder / "parts")["1.png"] == contents(tweenray.folder / "whole")["1.png"]


def test_a_review_can_be_made_of_clean_frames(tweenray):
    burnt = tweenray.picture(grey(frame=True, shot="v3"), frame=7)
    tweenray.run("render", grey(), "-f", 7, "-o", "final/#.png")
    review = grey(frame=True, shot="v3", video_only=True)
    tweenray.run("verify", review, "-f", 7, "-o", "final/#.png", "--video", "a.mov")
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", tweenray.folder / "a.mov", "-pix_fmt", "rgb24",
                                   "-f", "rawvideo", "-"])
    assert abs(numpy.frombuffer(raw, "u1").reshape(burnt.shape) / 255 - burnt).max() < 0.06
