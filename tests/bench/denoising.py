"""The part that measures the denoiser, on scenes that it was not trained on."""
import json

import numpy
from PIL import Image

from harness import PROGRAM, ROOT, output_of, print_table
from shots import rms

FRAMES = {"cornell_box": 1, "demo": 52, "materials": 1, "spinning_top": 1}
PIXELS, SAMPLES, MANY_SAMPLES, REFERENCE_SAMPLES = 320 * 180, 16, 128, 2048


class Frame:
    def __init__(self, harness, name):
        self.harness, self.name, self.scene = harness, name, ROOT / f"scenes/{name}.json"
        size = json.loads(output_of(PROGRAM, "info", self.scene, "--json"))["render"]
        self.percentage = 100 * (harness.size(PIXELS, 48 * 27) / size["width"] / size["height"]) ** 0.5

    def render(self, samples, denoise=False, repeats=3, **settings):
        """Display values, and the seconds of the whole process."""
        settings.update(samples=samples, denoise=denoise)
        path = self.harness.folder / f"{self.name}_{'_'.join(map(str, settings.values()))}.png"
        settings.update(percentage=self.percentage, noise_threshold=0, dither=False)
        flags = [f"--set=render.{key}={json.dumps(value)}" for key, value in settings.items()]
        cost = self.harness.measure(PROGRAM, "render", self.scene, "-f", FRAMES[self.name], "-o", path, *flags,
                                    repeats=repeats)
        with Image.open(path) as image:
            return numpy.asarray(image) / 255, cost.seconds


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
