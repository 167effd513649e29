"""The Python module, beside the program and the C headers."""
import ctypes
import importlib
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading

import numpy
import pytest

from support.exr import render_exr
from support.program import ROOT
from support.python_module import ENVIRONMENT, needs_plain_library
from support.sequences import bouncing_shot, contents

pytestmark = needs_plain_library


@pytest.fixture
def module(monkeypatch, tweenray):
    monkeypatch.setenv("TWEENRAY_LIBRARY", ENVIRONMENT["TWEENRAY_LIBRARY"])
    monkeypatch.syspath_prepend(ENVIRONMENT["PYTHONPATH"])
    monkeypatch.chdir(tweenray.folder)
    return importlib.import_module("tweenray")


def test_the_manuals_example_prints_what_it_says(tweenray):
    page = (ROOT / "docs/python.md").read_text()
    code, printed = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.S).groups()
    assert subprocess.check_output([sys.executable, "-B", "-c", code], env=ENVIRONMENT, text=True) == printed


def test_every_struct_is_laid_out_as_in_the_headers(module, tweenray):
    names = {"Problem": "error", "BlenderOptions": "blender_options", "LoadOptions": "load_options",
             "EngineOptions": "engine_options", "JsonOptions": "json_options", "RenderOptions": "render_options",
             "Frames": "frames", "SequenceOptions": "sequence_options", "Node": "node", "FrameRange": "frame_range"}
    structs = {name: kind for name, kind in vars(module._library).items()
               if isinstance(kind, type) and issubclass(kind, ctypes.Structure) and name != "Sized"}
    checks = [f"_Static_assert(offsetof(tw_{names[name]}, {field}) == {getattr(kind, field).offset} && "
              f'sizeof(((tw_{names[name]} *)0)->{field}) == {getattr(kind, field).size}, "");'
              for name, kind in structs.items() for field, _ in kind._fields_]
    source = tweenray.write("layout.c", "\n".join(["#include <tweenray/tweenray.h>", *checks]))
    subprocess.run(["cc", "-fsyntax-only", "-I", ROOT / "include", source], check=True)


def test_it_gives_the_programs_numbers_pixels_and_files(module, tweenray):
    shot = bouncing_shot()
    shot["render"].update(denoise=True, transparent=True, exr_precision="float",
                          passes={"depth": True, "object": True, "normal": True})
    printed = json.loads(tweenray.run("eval", shot, "-f", 2.5, "--boxes", "--vertices").stdout)
    png, exr = tweenray.picture(shot, frame=2), render_exr(tweenray, shot, frame=2)
    with module.load(tweenray.folder / "scene.json", threads=2) as scene:
        assert (scene.width, scene.height, scene.fps, scene.frames) == (48, 32, 24, range(1, 7))
        assert scene.evaluate(2.5, boxes=True, vertices=True) == printed
        assert (scene.vertices(2.5, "ball") == numpy.float32(printed["objects"]["ball"]["vertices"])).all()
        picture = scene.render_passes(2)
        assert (scene.render(2) / 255 == png).all() and (picture.color / 255 == png).all()
        assert (scene.render(2, linear=True) == exr.layer("", "RGBA")).all()
        assert (picture.linear == exr.layer("", "RGBA")).all()
        assert picture.passes.keys() == {"depth", "object", "normal"}
        assert (picture.passes["normal"] == exr.layer("normal", "XYZ")).all()
        assert (picture.passes["depth"] == exr.channels["Z"]).all()
        assert scene.object_names()[picture.passes["object"][16, 22]] == "ball"
        scene.save("saved/#.png", [2])
    assert contents(tweenray.folder / "saved") == contents(tweenray.folder / "picture")
    with pytest.raises(module.InputError, match="closed"):
        scene.render()


def test_a_dictionary_may_hold_arrays_and_paths_and_an_overrides_text_stays_text(module, tweenray):
    model = tweenray.write("models/null.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    objects = {"a": {"asset": model.relative_to(model.parent), "translation": numpy.float32([1, 2, 3])},
               "12": {"camera": {}}}
    scene = module.load({"objects": objects}, folder="models", overrides={"render.camera": "12"})
    state = scene.evaluate(numpy.int64(1))
    assert state["objects"]["a"]["position"] == [1, 2, 3] and state["camera"]["name"] == "12"


def test_errors_are_exceptions_with_their_place_and_warnings_are_warnings(module, tweenray):
    path = tweenray.write("bad.json", '{"render": {"samples": -1},\n "wrold": {}}')
    with pytest.raises(ValueError) as caught:
        module.load(path)
    assert caught.value.file == str(path) and caught.value.line > 0 and len(caught.value.problems) == 2
    idle = {"render": {"look": "punchy", "width": 4, "height": 4}, "world": {"color": 1}}
    with pytest.warns(module.SceneWarning, match="look"):
        scene = module.load(idle)
    for attempt in (lambda: module.load(idle, strict=True), lambda: module.load("none.json"),
                    lambda: module.load("bad.json\0x"), lambda: module.load({"world": {"color": float("nan")}}),
                    lambda: scene.render(float("inf")), lambda: scene.vertices(1, "nobody")):
        with pytest.raises(module.InputError):
            attempt()
    with pytest.raises(module.SystemFailure):
        scene.save("bad.json/#.png")


def test_ctrl_c_stops_a_render_and_the_scene_works_afterwards(module):
    scene = module.load(bouncing_shot(width=512, height=512, samples=1 << 20))
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        scene.render()
    assert scene.evaluate(1)["frame"] == 1


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_can_render_its_parents_scene(module):
    scene = module.load(bouncing_shot(), threads=2)
    expected = scene.render(1)

    def render_and_close():
        with scene:
            sys.exit(int((scene.render(1) != expected).any()))
    child = multiprocessing.get_context("fork").Process(target=render_and_close)
    child.start()
    child.join()
    assert child.exitcode == 0
