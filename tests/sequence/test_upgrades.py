"""What earlier versions stored. Each folder of stored/ holds the files that its version made of its shot.json."""
import shutil
from pathlib import Path

import pytest

from support.sequences import contents

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def old(tweenray):
    shutil.copytree(STORED / "0.1.0", tweenray.folder, dirs_exist_ok=True)
    return tweenray


def test_a_frame_of_an_earlier_edition_is_whole_but_stale_and_is_made_again(old):
    assert "12: stale" in old.run("verify", "shot.json", "-f", 12, "-o", "plain/#.png", expect=1).stdout
    old.run("render", "shot.json", "-f", 12, "-o", "again/#.png", "--isa", "sse2")
    old.run("compare", "plain", "again", "--threshold", 0.01)
    old.run("render", "shot.json", "-f", 12, "-o", "plain/#.png", "--resume")
    assert contents(old.folder / "again") == contents(old.folder / "plain")


def test_a_frame_of_an_earlier_denoiser_is_stale(old):
    result = old.run("verify", "shot.json", "-f", 12, "-o", "denoised/#.png", "--set", "render.denoise=true", expect=1)
    assert "stale" in result.stdout + result.stderr


def test_a_checkpoint_is_used_and_is_the_very_one_that_this_version_makes(old):
    def files():
        return {path.name: path.stat().st_ino for path in (old.folder / "checkpoints").iterdir()}
    before = files()
    for folder in ("checkpoints", "again"):
        old.run("render", "shot.json", "-f", 12, "-o", "#.png", "--checkpoints", folder)
    assert files() == before and contents(old.folder / "again") == contents(old.folder / "checkpoints")


def test_a_golden_reference_passes(old):
    assert "1 passed" in old.run("golden", ".", "--isa", "sse2").stdout
