"""Renders the random scenes, each once clean and several times noisy."""
import functools
import json
import subprocess
from pathlib import Path
from typing import Callable

import numpy as np

import scenes
import stock
from scenes import Json
from stock import Array

Take = tuple[int, Array]  # a sample count and its pixels

# For each scene: what makes it, and how many times as often as the others it is drawn.
SCENES = [(scenes.random_scene, 1)] * 480 + [(scenes.throng, 3)] * 100 + [(scenes.bare, 2)] * 36
TAKES = 3
SAMPLES = [1, 2, 4, 4, 4, 8, 8, 16, 16, 16, 32, 32, 64, 128]
CLEAN = {"samples": 256, "seed": 1, "clamp": 6}  # the clamp keeps fireflies out of what the network aims for
LARGEST_HALF = 1e4


def render(exporter: Path, scene: Path, settings: Json) -> Array:
    overrides = [f"render.{key}={json.dumps(value)}" for key, value in settings.items()]
    output = subprocess.run([exporter, scene, "1", *overrides], stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(output, np.float32).reshape(scenes.SIDE, scenes.SIDE, -1).copy()


def cached(path: Path, make: Callable[[], Array]) -> Array:
    if not path.exists():
        np.save(path.with_suffix(".part.npy"), make())
        path.with_suffix(".part.npy").rename(path)
    return np.load(path)


def noisy_take(exporter: Path, scene: Path, clean: Array, settings: Json, brightness: float) -> Array:
    """Half floats: the clean colour, and then the noisy film, both exposed so that the picture is not dark or white."""
    stops = float(np.log2(brightness / (np.quantile(clean[..., :3].mean(-1), 0.8) + 0.01)))
    pixels = render(exporter, scene, {**settings, "exposure": stops})
    pixels[..., :4] = clean * ([2 ** stops] * 3 + [1])
    return pixels.clip(-LARGEST_HALF, LARGEST_HALF).astype(np.float16)


def takes_of(exporter: Path, folder: Path, index: int) -> list[Take]:
    """The noisy renders of one scene, repeated by its weight."""
    scene = folder / f"{index}.json"
    make_scene, weight = SCENES[index]
    scene.write_text(json.dumps(make_scene(index), default=lambda value: value.tolist()))
    clean = cached(folder / f"{index}.npy", lambda: render(exporter, scene, CLEAN))
    random, takes = np.random.default_rng([2, index]), []
    for take in range(TAKES):
        settings = {"denoise": True, "samples": int(random.choice(SAMPLES)) if take else 16, "seed": 2 + take,
                    "guide_rays": bool(random.random() < 0.82), "clamp": CLEAN["clamp"] * (random.random() < 0.3)}
        brightness = stock.log_uniform(random, 0.06, 0.9)
        make = functools.partial(noisy_take, exporter, scene, clean, settings, brightness)
        takes.append((settings["samples"], cached(folder / f"{index}-{take}.npy", make)))
    return takes * weight
