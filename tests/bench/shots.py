"""A few frames of one of the project's scenes, set up alike for Tweenray and for Cycles."""
import json
import math

import numpy
from PIL import Image

from harness import BLENDER, HERE, PROGRAM, ROOT, TOOLS, Failure, output_of

BLOCK = 16  # pixels; pictures are compared block by block, so that noise drops out
MOST_DISAGREEMENT = 0.03  # the two programs' material models are not quite the same

# Both make the plain unbiased picture, and lose what the conversion does not carry over.
PLAIN_RENDER = {
    "denoise": False,
    "noise_threshold": 0,
    "clamp": 0,
    "shutter": 0,
    "dither": False,
    "view": "standard",
    "filter": "box",
    "percentage": 100,
    "transparent": False,
}
PLAIN_MATERIAL = {"textures": None, "sheen_color": None, "absorption_color": None}


def read_picture(path):
    with Image.open(path) as image:
        return numpy.asarray(image.convert("RGB")) / 255


def rms(values):
    return math.sqrt(numpy.mean(values**2))


def block_means(picture):
    """Averaged as light, since noise darkens an average of display values."""
    rows, columns = (side // BLOCK for side in picture.shape[:2])
    blocks = picture[:rows * BLOCK, :columns * BLOCK].reshape(rows, BLOCK, columns, BLOCK, 3)
    return numpy.mean(blocks**2.2, axis=(1, 3)) ** (1 / 2.2)


class Shot:
    """Its frames are those after the middle of the scene's range, where most is going on."""

    def __init__(self, harness, name, pixels, samples, frame_count):
        self.harness, self.name, self.pixels, self.samples = harness, name, pixels, samples
        self.scene = ROOT / f"scenes/{name}.json"
        self.folder = harness.folder / f"{name}_{pixels}_{samples}"
        self.folder.mkdir()
        self.blend = self.folder / "shot.blend"
        info = json.loads(output_of(PROGRAM, "info", self.scene, "--json"))
        frames, aspect = info["frames"], info["render"]["width"] / info["render"]["height"]
        self.width, self.height = round(math.sqrt(pixels * aspect)), round(math.sqrt(pixels / aspect))
        self.first = int(frames["start"] + frames["end"]) // 2
        self.last = self.first + frame_count - 1
        render = {**PLAIN_RENDER, "width": self.width, "height": self.height, "samples": samples}
        self.settings = [f"render.{key}={json.dumps(value)}" for key, value in render.items()]
        self.settings += [
            f"materials.{material['name']}.{key}={json.dumps(value)}"
            for material in json.loads(self.export(self.first))["materials"][1:]
            for key, value in PLAIN_MATERIAL.items()
        ]

    def export(self, last):
        return output_of(TOOLS / "bench_export_frames", self.scene, self.first, last, *self.settings)

    def ours(self, label, *flags, last=None, **render):
        """The command that renders the shot to files that picture(label) reads."""
        settings = self.settings + [f"render.{key}={value}" for key, value in render.items()]
        return [
            PROGRAM,
            "render",
            self.scene,
            "-s",
            self.first,
            "-e",
            last or self.last,
            "-o",
            self.folder / f"{label}_#.png",
            *(f"--set={setting}" for setting in settings),
            *flags,
        ]

    def cycles(self, label, last=None, seed=0):
        """Likewise. The conversion happens here, once, and so is never timed."""
        if not self.blend.exists():
            (self.folder / "frames.jsonl").write_text(self.export(self.last), encoding="utf-8")
            output_of(
                *BLENDER,
                "--python",
                HERE / "blender/build_shot.py",
                "--",
                self.folder / "frames.jsonl",
                self.blend,
            )
        reseed = ["--python-expr", f"import bpy; bpy.context.scene.cycles.seed = {seed}"] if seed else []
        return [
            *BLENDER,
            self.blend,
            *reseed,
            "-o",
            self.folder / f"{label}_#",
            "-e",
            last or self.last,
            "-a",
        ]

    def picture(self, label):
        return read_picture(self.folder / f"{label}_{self.first}.png")

    def disagreement(self, ours, theirs):
        """The mean difference between two labels' pictures. No time counts unless they show the same."""
        difference = numpy.mean(abs(block_means(self.picture(ours)) - block_means(self.picture(theirs))))
        if difference > MOST_DISAGREEMENT:
            raise Failure(f"the two pictures of {self.name} differ by {difference:.3f}; --keep keeps them")
        return difference
