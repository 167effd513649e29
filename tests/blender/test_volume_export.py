"""Exported volumes, against Cycles' pictures of the same shots."""
import shutil
import subprocess
from pathlib import Path

import pytest

from support.program import PROGRAM, read_png

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")
needs_openvdb = pytest.mark.skipif(not (PROGRAM.parent / "tweenray-vdb").exists(), reason="built without OpenVDB")


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("volumes")
    done = subprocess.run(["blender", "-b", "--factory-startup", "-t", "1", "--python-exit-code", "1", "-P",
                           Path(__file__).with_name("volume_shots.py"), "--", folder],
                          capture_output=True, errors="replace", timeout=600)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]
    return folder


def blocks(picture):
    return picture[..., :3].reshape(6, 4, 6, 4, 3).mean(axis=(1, 3))


@pytest.mark.parametrize("name", ["nodes", pytest.param("grid_file", marks=needs_openvdb),
                                  pytest.param("made_grid", marks=needs_openvdb), "fire"])
def test_a_volume_looks_as_in_cycles(tweenray, shots, name):
    if name == "fire" and not (shots / name).exists():
        pytest.skip("this Blender cannot simulate fluids")
    expected = blocks(read_png(shots / name / "cycles.png"))
    assert abs(expected - expected[0, 0]).max() > 0.1
    assert (shots / name / "warnings.txt").read_text() == ""
    assert blocks(tweenray.picture(shots / name / "scene.json", frame=8)) == pytest.approx(expected, abs=0.03)


def test_an_open_mesh_with_a_volume_gets_a_warning(shots):
    warnings = (shots / "leaky/warnings.txt").read_text()
    assert "object 'Cone': its volume needs a closed mesh, but that is open along 32 edges" in warnings
