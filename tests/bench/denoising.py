"""The part that measures the denoiser, on scenes that it was not trained on."""
import json

import numpy
from PIL import Image

from harness import PROGRAM, ROOT, output_of, print_table
from shots import rms

FRAMES = {"cornell_box": 1, "demo": 52, "materials": 1, "spinning_top": 1}
PIXELS, SAMPLES, MANY_SAMPLES, REFERENCE_SAMPLES = 320 * 180, 16, 128, 2048
STEADY_FRAMES = 8


def read_picture(path):
    with Image.open(path) as image:
        return numpy.asarray(image) / 255


class Frame:
    def __init__(self, harness, name):
        self.harness, self.name, self.scene = harness, name, ROOT / f"scenes/{name}.json"
        size = json.loads(output_of(PROGRAM, "info", self.scene, "--json"))["render"]
        self.percentage = 100 * (harness.size(PIXELS, 48 * 27) / size["width"] / size["height"]) ** 0.5

    def render_frames(self, frames, samples, denoise=False, repeats=1, steady=False, **settings):
        """Display values, and the seconds of the whole process."""
        settings.update(samples=samples, denoise=denoise, steady=steady)
        stem = self.harness.folder / f"{self.name}_{'_'.join(map(str, settings.values()))}"
        settings.update(percentage=self.percentage, noise_threshold=0, dither=False)
        flags = [f"--set=render.{key}={json.dumps(value)}" for key, value in settings.items()]
        flags += [f"--set=frames.end={frames[-1]}"] if len(frames) > 1 else []
        cost = self.harness.measure(PROGRAM, "render", self.scene, "-s", frames[0], "-e", frames[-1], "-o",
                                    f"{stem}_#.png", *flags, repeats=repeats)
        return numpy.array([read_picture(f"{stem}_{frame}.png") for frame in frames]), cost.seconds

    def render(self, samples, denoise=False, repeats=3, **settings):
        pictures, seconds = self.render_frames([FRAMES[self.name]], samples, denoise, repeats, **settings)
        return pictures[0], seconds


def steady_row(harness, name):
    """Noise is the difference between two seeds, and flicker is how that changes from one frame to the next."""
    frame = Frame(harness, name)
    frames = range(FRAMES[name], FRAMES[name] + harness.size(STEADY_FRAMES, 2))

    def figures(steady):
        takes = [frame.render_frames(frames, SAMPLES, True, steady=steady, seed=seed) for seed in (0, 1)]
        noise = takes[0][0] - takes[1][0]
        return numpy.array([rms(noise), rms(numpy.diff(noise, axis=0)), takes[0][1] + takes[1][1]])
    return [name, *(f"{ratio:.2f}" for ratio in figures(True) / figures(False))]


def steady(harness):
    """what steady denoising gains over denoising each frame alone; it runs only when it is named"""
    print_table(
        "Steady denoising",
        f"With render.steady over without, in {STEADY_FRAMES} frames of {PIXELS:,} pixels at {SAMPLES} samples. Noise "
        "is the RMS difference between two seeds, and flicker is how that changes from frame to frame.",
        ["scene", "noise", "flicker", "time"],
        [steady_row(harness, name) for name in FRAMES],
    )


def denoise(harness):
    """the denoiser's error and time beside more samples; it runs only when it is named"""
    rows = []
    for name in FRAMES:
        frame = Frame(harness, name)
        reference, _ = frame.render(harness.size(REFERENCE_SAMPLES, MANY_SAMPLES), seed=1, repeats=1)
        takes = [frame.render(SAMPLES), frame.render(SAMPLES, True, guide_rays=False), frame.render(SAMPLES, True),
                 frame.render(2 * SAMPLES, True, guide_rays=False), frame.render(MANY_SAMPLES, repeats=1)]
        rows.append([name, *(f"{rms(picture - reference):.4f} in {seconds / takes[0][1]:.1f}×"
                             for picture, seconds in takes)])
    print_table(
        "Denoising",
        f"RMS error in display values against {REFERENCE_SAMPLES:,} samples of another seed, in one frame of "
        f"{PIXELS:,} pixels, and the time of the whole process beside that of {SAMPLES} samples.",
        ["scene", f"{SAMPLES} samples", f"{SAMPLES} denoised, no guide rays", f"{SAMPLES} denoised",
         f"{2 * SAMPLES} denoised, no guide rays", f"{MANY_SAMPLES} samples"],
        rows,
    )
