"""Every node, in every mode, gives what the installed Cycles gives. blender/cards.py builds the sheets."""
import json
import shutil
import subprocess
from pathlib import Path

import numpy
import pytest

CARDS = Path(__file__).parent / "blender/cards.py"
SCALE = 4  # a card shows a quarter of its value

# For each sheet: the block over which light is averaged, the error allowed, and the share of blocks that may exceed it.
# A flat card's pixel may fall on the other side of a step by rounding; a solid card has noise at its edges.
TOLERANCES = {"flat": (1, 0.002, 0.035), "solid": (4, 0.08, 0.1)}

# Cycles has its own fit of the colours of hot bodies.
LOOSER = {"Blackbody": 0.03}

# Cycles gives no finite number for 0 to a negative power, nor before 4.0 for a normal of no length.
UNDEFINED = {"Math POWER label=whole", "VectorMath REFLECT label=whole", "VectorMath REFRACT label=whole"}

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


def cards_in(path, sheet, block):
    """As [card, block, channel]."""
    planes = subprocess.check_output([
        "ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-"])
    columns, blocks = sheet["columns"], sheet["pixels"] // block
    light = numpy.frombuffer(planes, "<f4").reshape(3, -1, blocks, block, columns, blocks, block).mean(axis=(3, 6))
    return light.clip(0, None).transpose(1, 3, 2, 4, 0).reshape(-1, blocks * blocks, 3) * SCALE


def differences(folder, kind):
    block, tolerance, share = TOLERANCES[kind]
    sheet = json.loads((folder / "cards.json").read_text())
    expected, actual = (cards_in(folder / name, sheet, block) for name in ("cycles.exr", "ours.exr"))
    errors = (abs(actual - expected) / numpy.maximum(1, abs(expected - 2 * SCALE))).max(axis=2)
    for name, error in zip(sheet["names"], errors):
        wrong = (error > LOOSER.get(name.split()[0], tolerance)).mean()
        if wrong > share and name not in UNDEFINED:
            yield f"{name}: {wrong:.0%} of it differs, by up to {error.max():.3f}"


@pytest.mark.parametrize("kind", TOLERANCES)
def test_each_card_is_as_cycles_shows_it(tweenray, kind):
    subprocess.run(["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", CARDS, "--",
                    tweenray.folder, kind], check=True, stdout=subprocess.DEVNULL)
    tweenray.run("render", "cards.blend", "-f", 1, "-o", "ours.exr", "--set", "render.exr_precision=float")
    assert not list(differences(tweenray.folder, kind))
