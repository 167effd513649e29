"""Runs the built program as a user would."""
import json
import os
import subprocess
from pathlib import Path

import numpy
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("TWEENRAY", ROOT / "build/tweenray")).resolve()


def read_png(path):
    """Display values from 0 to 1, as [row, column, channel]."""
    with Image.open(path) as image:
        return numpy.asarray(image) / 255


def to_linear(display):
    return numpy.where(display > 0.04045, ((display + 0.055) / 1.055) ** 2.4, display / 12.92)


class Program:
    """A scene is a path, or a dictionary that is written to the scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            content = json.dumps(content, indent=1)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *arguments, expect=0, **options):
        words = [self.write("scene.json", word) if isinstance(word, dict) else word for word in arguments]
        result = subprocess.run([PROGRAM, *map(str, words)], cwd=self.folder, capture_output=True,
                                encoding="utf-8", errors="replace", timeout=600, **options)
        assert result.returncode == expect, result.stdout[-500:] + result.stderr[-2000:]
        return result

    def evaluate(self, scene, frame, *flags):
        """The objects at one frame."""
        return json.loads(self.run("eval", scene, "-f", frame, *flags).stdout)["objects"]

    def picture(self, scene, *flags, frame=1):
        self.run("render", scene, "-f", frame, "-o", "picture/#.png", *flags)
        return read_png(self.folder / f"picture/{frame}.png")
