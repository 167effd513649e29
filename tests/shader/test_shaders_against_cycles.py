"""Every shader, over a range of its inputs, looks as the installed Cycles shows it. blender/balls.py builds them."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy
import pytest

BALLS = Path(__file__).parent / "blender/balls.py"
SAMPLES = 32
QUARTER = 8  # pixels

# Blender 3 walks among the facets of rough glass, and its stretched Beckmann highlight is not Blender 4's.
DIFFERENT_IN_BLENDER_3 = re.compile(r"(Transmission=1|Glass) distribution=MULTI_GGX.*Roughness=0\.|BECKMANN Anisotropy")

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


def quarters_in(path, sheet):
    """The square root of the light, as [ball, quarter, channel]."""
    planes = subprocess.check_output([
        "ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-"])
    light = numpy.frombuffer(planes, "<f4").reshape(3, -1, 2, QUARTER, sheet["columns"], 2, QUARTER).mean(axis=(3, 6))
    return numpy.sqrt(light.transpose(1, 3, 2, 4, 0).reshape(-1, 4, 3))


def test_each_ball_is_as_cycles_shows_it(tweenray):
    subprocess.run(["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", BALLS, "--",
                    tweenray.folder, str(SAMPLES)], check=True, stdout=subprocess.DEVNULL)
    tweenray.run("render", "balls.blend", "-f", 1, "-o", "ours.exr")
    sheet = json.loads((tweenray.folder / "balls.json").read_text())
    expected, actual = (quarters_in(tweenray.folder / name, sheet) for name in ("cycles.exr", "ours.exr"))
    errors = dict(zip(sheet["names"], abs(actual - expected).mean(axis=(1, 2))))
    wrong = {name: error for name, error in errors.items()
             if error > 0.015 and not (sheet["version"] < 4 and DIFFERENT_IN_BLENDER_3.search(name))}
    assert not wrong
    assert numpy.median(list(errors.values())) < 0.003
