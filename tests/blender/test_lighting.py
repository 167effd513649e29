"""Exported lamps, worlds and views, against Cycles' pictures of the same shots."""
import shutil
import subprocess
from pathlib import Path

import pytest

from support.program import read_png

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lighting")
    done = subprocess.run(["blender", "-b", "--factory-startup", "-t", "1", "--python-exit-code", "1", "-P",
                           Path(__file__).with_name("lighting_shots.py"), "--", folder],
                          capture_output=True, errors="replace", timeout=600)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]
    return folder


def blocks(picture):
    return picture[..., :3].reshape(6, 4, 6, 4, 3).mean(axis=(1, 3))


@pytest.mark.parametrize("name", ["bulb", "spot", "sun", "soft_box", "profiled", "physical_sky", "graded"])
def test_a_shot_is_lit_and_shown_as_in_cycles(tweenray, shots, name):
    expected = blocks(read_png(shots / name / "cycles.png"))
    assert expected.max() > 0.4
    assert blocks(tweenray.picture(shots / name / "scene.json")) == pytest.approx(expected, abs=0.025)
