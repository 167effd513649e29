"""Steady denoising, and the same noise in every frame."""
import json

import numpy
import pytest

from support.program import read_png
from support.sequences import bouncing_shot, contents

STEADY = {"denoise": True, "steady": True}


def steady_shot(frames=6, width=24, height=16, **render):
    shot = bouncing_shot(frames, width, height)
    shot["render"].update(STEADY, guide_rays=False, **render)
    return shot


def stage(objects, tracks=(), **render):
    return {"frames": {"start": 1, "end": 4},
            "render": {"width": 48, "height": 32, "samples": 8, "bounces": 4, **STEADY, **render},
            "world": {"color": [0.05, 0.06, 0.09]},
            "materials": {"glass": {"transmission": 1, "roughness": 0}, "mirror": {"metallic": 1, "roughness": 0},
                          "red": {"base_color": [0.8, 0.1, 0.1]},
                          "spark": {"emission": [1, 0.6, 0.2], "emission_strength": 10}},
            "objects": {"camera": {"camera": {"fov": 25}, "translation": [0, 2, 6], "look_at": [0, 0.5, 0]},
                        "lamp": {"light": {"type": "area", "power": 150, "size": 1}, "translation": [-2, 4, 1],
                                 "look_at": [0, 0, 0]},
                        "floor": {"mesh": {"shape": "plane", "size": 20}}, **objects},
            "tracks": list(tracks)}


def slide(name, start, end):
    return {"object": name, "property": "translation", "interpolation": "linear",
            "keys": [{"frame": 1, "value": start}, {"frame": 4, "value": end}]}


def pictures(tweenray, scene, frames, *flags):
    tweenray.run("render", scene, "-f", ",".join(map(str, frames)), "-o", "some/#.png", *flags)
    return numpy.array([read_png(tweenray.folder / f"some/{frame}.png") for frame in frames])


def rms(difference):
    return numpy.sqrt(numpy.mean(difference ** 2))


def states(tweenray, scene):
    lines = tweenray.run("render", scene, "-o", "all/", "--resume", "--dry-run", "--progress", "json").stdout
    return [event["frame"] for event in map(json.loads, lines.splitlines()) if event["event"] == "needed"]


def test_a_still_glass_ball_does_not_flicker_at_all_and_little_while_something_else_moves(tweenray):
    ball = {"mesh": {"shape": "sphere", "radius": 0.7}, "material": "glass", "translation": [0, 0.7, 0]}
    scene = stage({"ball": ball, "far": {"mesh": {"shape": "box"}, "translation": [0, -5, 0]}})

    def flicker(*flags):
        return numpy.abs(numpy.diff(pictures(tweenray, scene, [1, 2, 3], *flags), axis=0)).mean()
    assert flicker() == 0
    scene["tracks"] = [slide("far", [0, -5, 0], [1, -5, 0])]
    assert flicker() < 0.15 * flicker("--set=render.steady=false")


@pytest.mark.parametrize("frame", [1, 2, 4])
def test_neighbours_are_found_along_the_motion_vectors(tweenray, frame):
    """The camera moves by 3 pixels a frame. Adaptive sampling changes nothing here, but leaves out the extra paths."""
    scene = stage({"camera": {"camera": {"type": "orthographic", "size": 4}, "rotation": [-90, 0, 0]},
                   "floor": {"mesh": {"shape": "plane", "size": 8}, "material": "checks"}},
                  [slide("camera", [0, 2, 0], [1.125, 2, 0])], samples=4, noise_threshold=0.001, guide_rays=False)
    scene["materials"]["checks"] = {"textures": {"base_color": {"type": "checker", "scale": 14}}}

    def noise(word):
        first, second = (pictures(tweenray, scene, [frame], f"--set=render.steady={word}", f"--set=render.seed={seed}")
                         for seed in (0, 1))
        return rms(first - second)
    assert noise("true") < 0.75 * noise("false")


@pytest.mark.parametrize("objects, start, end", [
    ({"mover": {"mesh": {"shape": "box", "size": 0.5}, "visible_to": {"camera": False}}}, [-1.5, 1, 0], [1.5, 1, 0]),
    ({"mover": {"mesh": {"shape": "sphere", "radius": 0.3}, "material": "red", "visible_to": {"camera": False}},
      "mirror": {"mesh": {"shape": "box", "size": [5, 3, 0.1]}, "material": "mirror"}}, [-1.5, 0.5, 1], [1.5, 0.5, 1]),
    ({"mover": {"mesh": {"shape": "sphere", "radius": 0.025}, "material": "spark"}}, [-1, 1.5, 0], [1, 1.5, 0]),
], ids=["shadow", "reflection", "spark"])
def test_what_the_vectors_do_not_follow_leaves_no_ghost(tweenray, objects, start, end):
    scene = stage(objects, [slide("mover", start, end)], bounces=1, samples=16, reflective_caustics=False)
    plain = ["--set=render.denoise=false", "--set=render.samples=128"]
    before, truth, after = pictures(tweenray, scene, [1, 2, 3], *plain)
    change = (before + after) / 2 - truth
    changed = numpy.abs(change).max(2) > 0.1
    error = pictures(tweenray, scene, [2])[0] - truth
    ghost = numpy.sum((error * change)[changed]) / numpy.sum(change[changed] ** 2)
    assert changed.sum() > 2 and ghost < 0.08  # a plain mean of the three would give 2/3


def test_a_frame_is_the_same_alone_in_a_shard_and_in_a_sequence_which_draws_each_film_once(tweenray):
    def camera_rays(*flags):
        lines = tweenray.run("render", shot, *flags, "--progress", "json").stdout.splitlines()
        return json.loads(lines[-1])["stats"]["camera_rays"]
    shot = steady_shot(noise_threshold=0.001, shutter=0.5)
    film = 24 * 16 * 2
    assert camera_rays("-o", "whole/", "-t", 5) == 6 * film
    assert camera_rays("-o", "parts/", "-f", 3, "-t", 1) == 3 * film
    assert camera_rays("-o", "parts/", "-f", "2,1") == 3 * film
    assert camera_rays("-o", "parts/", "--shard", "2/2") == 4 * film
    assert contents(tweenray.folder / "parts") == contents(tweenray.folder / "whole")


def test_regions_join_to_the_bytes_of_the_whole(tweenray):
    shot = steady_shot(width=12, height=250, transparent=True, png_depth=16)
    shot["tracks"].append(slide("camera", [0, 1.5, 5], [0, 2.2, 5]))
    tweenray.run("render", shot, "-f", 2, "-o", "whole/")
    for region in (1, 2):
        tweenray.run("render", shot, "-f", 2, "-o", "split/", "--region", f"{region}/2")
    tweenray.run("join", "split", "--remove")
    assert contents(tweenray.folder / "split") == contents(tweenray.folder / "whole")


def flash(frame):
    return {"object": "sun", "property": "light.strength", "interpolation": "step",
            "keys": [{"frame": at, "value": value} for at, value in ((frame - 1, 3), (frame, 3.1), (frame + 1, 3))]}


def test_an_edit_makes_the_frames_stale_that_draw_on_it(tweenray):
    shot = steady_shot(9, 8, 8)
    tweenray.run("render", shot, "-o", "all/")
    assert states(tweenray, shot) == []
    for frame, stale in {5: [4, 5, 6], 3: [1, 2, 3, 4], 9: [8, 9]}.items():
        assert states(tweenray, {**shot, "tracks": [*shot["tracks"], flash(frame)]}) == stale


@pytest.mark.parametrize("cut", [
    {"property": "render.camera", "keys": [{"frame": 1, "value": "camera"}, {"frame": 4, "value": "twin"}]},
    {"object": "camera", "property": "translation", "interpolation": "step",
     "keys": [{"frame": 1, "value": [0, 1.5, 5]}, {"frame": 4, "value": [2, 1.5, 4.6]}]},
], ids=["another camera", "a jump"])
def test_nothing_crosses_a_cut(tweenray, cut):
    shot = steady_shot()
    shot["objects"]["twin"] = shot["objects"]["camera"]
    shot["tracks"].append(cut)
    tweenray.run("render", shot, "-o", "all/")
    before = contents(tweenray.folder / "all")
    for frame, stale in {3: [1, 2, 3], 4: [4, 5, 6]}.items():
        edited = {**shot, "tracks": [*shot["tracks"], flash(frame)]}
        assert states(tweenray, edited) == stale
    tweenray.run("render", edited, "-o", "edited/", "-f", "1..4")
    after = contents(tweenray.folder / "edited")
    assert [name for name in after if after[name] != before[name]] == ["0004.png"]


def test_without_an_animated_seed_every_frame_has_the_same_noise(tweenray):
    scene = stage({}, denoise=False, samples=1)
    first, second = pictures(tweenray, scene, [1, 2])
    same = pictures(tweenray, scene, [1, 2], "--set=render.animated_seed=false")
    other = pictures(tweenray, scene, [1], "--set=render.animated_seed=false", "--set=render.seed=1")
    assert (first != second).any() and (same[0] == same[1]).all() and (same[0] != other[0]).any()
