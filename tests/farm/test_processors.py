"""Every scene of ours gives the same particles and pixels on every processor."""
import json
import os
import platform
import shutil
import subprocess

import pytest

from support.program import PROGRAM, ROOT, read_png

SCENES = sorted((ROOT / "scenes").glob("*.json"))

# The frame, the width and the samples. An emulator is slow, so it draws less, and by default fewer scenes.
IS_THOROUGH = "TWEENRAY_THOROUGH" in os.environ
FULL = (24, 480, 4) if IS_THOROUGH else (12, 160, 2)
SMALL = (2, 32, 1)
EMULATED = [path for path in SCENES if IS_THOROUGH or path.stem in ("materials", "peg_board", "walk")]

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64" or "TWEENRAY_SANITIZE" in os.environ,
                                reason="it needs a plain build for x86-64")


def outcome(folder, scene, size, emulator=(), flags=()):
    """The picture, and the frame's fingerprint, which covers the exact poses and particles."""
    frame, width, samples = size
    path = folder / "frame.png"
    subprocess.run([*emulator, PROGRAM, "render", scene, "-f", str(frame), "-o", path, "--percent", "100",
                    "--set", f"render.width={width}", "--set", f"render.height={width * 9 // 16}",
                    "--set", f"render.samples={samples}", *flags], check=True, capture_output=True)
    return read_png(path), path.read_bytes().split(b"fingerprint=")[1][:32]


def assert_same(ours, theirs):
    differs = (ours[0] != theirs[0]).any(axis=2)
    assert ours[1] == theirs[1] and differs.sum() == 0


@pytest.mark.parametrize("scene", SCENES, ids=lambda path: path.stem)
def test_each_instruction_set_gives_the_same_frame(tweenray, scene):
    best = outcome(tweenray.folder, scene, FULL)
    for isa in ("sse2", "avx2"):
        assert_same(best, outcome(tweenray.folder, scene, FULL, flags=["--isa", isa]))
    if '"emitter"' in scene.read_text():
        states = [json.loads(tweenray.run("eval", scene, "-f", FULL[0], "--isa", isa).stdout)
                  for isa in ("sse2", "avx2", "avx512")]
        assert states[0] == states[1] == states[2]


@pytest.mark.skipif(not shutil.which("qemu-x86_64"), reason="qemu-user is not installed")
@pytest.mark.parametrize("scene", EMULATED, ids=lambda path: path.stem)
def test_older_processors_give_the_same_frame(tmp_path, scene):
    native = outcome(tmp_path, scene, SMALL)
    for processor in ("Nehalem", "Haswell"):
        assert_same(native, outcome(tmp_path, scene, SMALL, emulator=["qemu-x86_64", "-cpu", processor]))
