"""Exported hair and subsurface scattering, against Cycles' pictures of the same shots."""
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from support.mesh_caches import read_cache
from support.program import read_png

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hair")
    done = subprocess.run(["blender", "-b", "--factory-startup", "-t", "1", "--python-exit-code", "1", "-P",
                           Path(__file__).with_name("hair_shots.py"), "--", folder, "24", "128"],
                          capture_output=True, errors="replace", timeout=600)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]
    return folder


def blocks(picture):
    return picture[..., :3].reshape(4, 6, 4, 6, 3).mean(axis=(1, 3))


@pytest.mark.parametrize("name", ["blond", "dyed", "two_lobes", "painted", "tubes", "skin", "wax"])
def test_a_shot_looks_as_in_cycles(tweenray, shots, name):
    assert json.loads((shots / name / "warnings.json").read_text()) == []
    expected = blocks(read_png(shots / name / "cycles.png"))
    assert blocks(tweenray.picture(shots / name / "scene.json")) == pytest.approx(expected, abs=0.03)


def test_hair_moves_across_the_shutter_as_its_mesh_does(shots):
    entries = json.loads((shots / "blurred/scene.json").read_text())["objects"]["Sphere"]["cache"]
    mesh, hair = (read_cache((shots / "blurred" / entry["mesh"][-1]).read_bytes())["positions"] for entry in entries)
    travel = mesh[-1, 0] - mesh[0, 0]
    assert travel[0] > 0.5
    assert abs(hair[-1] - hair[0] - travel).max() < 1e-3
