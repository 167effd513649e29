"""Whatever a file does to Assimp ends in an error of ours, and the files after it still load."""
import os
import re

import pytest

from support.program import PROGRAM

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def collada(libraries):
    return (f'<?xml version="1.0"?><COLLADA version="1.4.1">{libraries}<library_visual_scenes><visual_scene id="s">'
            '<node id="top"><instance_node url="#part"/></node></visual_scene></library_visual_scenes>'
            '<scene><instance_visual_scene url="#s"/></scene></COLLADA>')


ENDLESS = collada('<library_nodes><node id="part"><instance_node url="#part"/></node></library_nodes>')
HUGE = collada('<library_geometries><geometry id="g"><mesh><source id="p">'
               '<float_array id="a" count="900000000">0</float_array></source></mesh></geometry></library_geometries>')


@pytest.mark.parametrize("text, words", [(ENDLESS, "the library crashed"), (HUGE, "in 256 MB of memory")],
                         ids=["recursion", "memory"])
def test_a_file_that_breaks_assimp_is_refused(tweenray, text, words):
    names = [tweenray.write(*file) for file in (("a.obj", TRIANGLE), ("b.dae", text), ("c.obj", TRIANGLE))]
    scene = {"objects": {path.stem: {"asset": path.name} for path in names}}
    errors = [line for line in tweenray.run("validate", scene, expect=2).stderr.splitlines() if "error:" in line]
    assert len(errors) == 1 and "b.dae" in errors[0] and words in errors[0]


def test_a_library_that_cannot_be_loaded_is_a_failure_of_the_system(tweenray):
    with open(PROGRAM, "rb") as program:
        soname = re.search(rb"libassimp\.so\.\d+", program.read())[0].decode()
    folder = tweenray.write(f"libraries/{soname}", "").parent
    result = tweenray.run("validate", tweenray.write("a.obj", TRIANGLE), expect=3,
                          env={**os.environ, "LD_LIBRARY_PATH": str(folder)})
    assert "needs the Assimp library" in result.stderr and soname in result.stderr
