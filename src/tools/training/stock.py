"""The textures, skies and meshes that the training scenes draw on. All come from a seed, and none from a file."""
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

Array = Any  # a NumPy array; NumPy's own hints lose the type in most arithmetic
Random = np.random.Generator

TEXTURES, RELIEFS, SKIES, MESHES = 48, 16, 40, 72
TEXTURE_SIDE = 256


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def colour(random: Random) -> Array:
    """A reflectance from near black to white, more often dull than vivid."""
    tint = random.random(3) ** (random.choice([0.03, 0.15, 0.5, 1.5]))
    value = random.uniform(0.2, 0.95) if random.random() < 0.7 else log_uniform(random, 0.01, 0.4)
    return tint / tint.max() * value


def clouds(random: Random, height: int, width: int, slope: float) -> Array:
    """Tiling noise of unit deviation, whose amplitude falls with frequency to the power of `slope`."""
    stretch = log_uniform(random, 0.15, 6) if random.random() < 0.3 else 1
    frequency = np.hypot(np.fft.fftfreq(height, 1)[:, None] * stretch, np.fft.fftfreq(width, 1)) + 1 / width
    field = np.fft.ifft2(np.fft.fft2(random.normal(size=(height, width))) / frequency ** slope).real
    return (field - field.mean()) / field.std()


def marks(random: Random) -> Array:
    """Lines, discs and boxes on a plain ground, each with a level from 0 to 3."""
    image = Image.new("L", (TEXTURE_SIDE, TEXTURE_SIDE))
    pen = ImageDraw.Draw(image)
    largest = log_uniform(random, 12, 200)
    for _ in range(int(log_uniform(random, 5, 150))):
        corner = random.uniform(-20, TEXTURE_SIDE, 2)
        box, level = [*corner, *(corner + random.uniform(2, largest, 2))], int(random.integers(4))
        if random.random() < 0.4:
            pen.line([*corner, *(corner + random.normal(0, largest, 2))], level, int(log_uniform(random, 1, 12)))
        else:
            [pen.ellipse, pen.rectangle][random.integers(2)](box, level)
    return np.asarray(image)


def levels(random: Random) -> Array:
    kind = random.integers(4)
    field = clouds(random, TEXTURE_SIDE, TEXTURE_SIDE, random.uniform(1.5, 3))
    if kind == 0:
        return np.digitize(field, np.sort(random.normal(size=3)))
    if kind == 1:
        rows = np.arange(TEXTURE_SIDE)[:, None] * random.integers(2, 24) / TEXTURE_SIDE
        return np.digitize((rows + field * random.uniform(0, 0.4)) % 1, np.sort(random.random(3)))
    return marks(random)


def texture(random: Random) -> Image.Image:
    palette = np.array([colour(random) for _ in range(4)])
    palette += (palette[0] - palette) * random.choice([0, 0, 0.6, 0.9])
    grain = clouds(random, TEXTURE_SIDE, TEXTURE_SIDE, random.uniform(0.3, 1.6))[..., None]
    linear = palette[levels(random)] * np.exp(grain * random.choice([0, 0.05, 0.15, 0.4]))
    return Image.fromarray((np.clip(linear, 0, 1) ** (1 / 2.2) * 255).astype(np.uint8))


def relief(random: Random) -> Image.Image:
    """A normal map."""
    height = clouds(random, TEXTURE_SIDE, TEXTURE_SIDE, random.uniform(1, 2.2))
    height = height + levels(random) * random.choice([0, 0.3, 2])
    slopes = np.stack([np.roll(height, 1, axis) - np.roll(height, -1, axis) for axis in (1, 0)], -1)
    normals = np.dstack([slopes / slopes.std() * log_uniform(random, 0.05, 0.4), np.ones_like(height)])
    return Image.fromarray((normals / np.linalg.norm(normals, axis=-1, keepdims=True) * 127 + 128).astype(np.uint8))


def sky(random: Random) -> Array:
    """Radiance, equirectangular: a clouded dome over a patchy ground, with a sun or some soft lamps."""
    height, width = 256, 512
    tilt, turn = np.meshgrid((np.arange(height) + 0.5) * np.pi / height, np.arange(width) * 2 * np.pi / width,
                             indexing="ij")
    way = np.stack([np.sin(tilt) * np.cos(turn), np.cos(tilt), np.sin(tilt) * np.sin(turn)], -1)
    zenith, horizon, ground = (0.15 + colour(random) for _ in range(3))
    up = way[..., 1:2]
    outline = clouds(random, height, width, 1.8)[..., None] * random.choice([0, 0.03, 0.2])
    light = np.where(up > outline, horizon + (zenith - horizon) * np.sqrt(np.abs(up)), ground * random.random())
    light = light * np.exp(clouds(random, height, width, random.uniform(1, 2))[..., None] * random.uniform(0, 0.6))
    is_sunny = random.random() < 0.65
    for _ in range(1 if is_sunny else random.integers(0, 6)):
        radius = log_uniform(random, 0.012, 0.05) if is_sunny else log_uniform(random, 0.05, 0.5)
        centre = way[random.integers(15, 115), random.integers(width)]
        irradiance = log_uniform(random, 0.7, 10) * (0.5 + colour(random))
        light = light + (way @ centre > np.cos(radius))[..., None] * irradiance / (np.pi * radius ** 2)
    return light


def write_hdr(path: Path, light: Array) -> None:
    exponent = np.frexp(np.maximum(light.max(-1, keepdims=True), 1e-9))[1]
    pixels = np.dstack([np.maximum(light * 256.0 / 2.0 ** exponent, 3), exponent + 128]).astype(np.uint8)
    path.write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n" % light.shape[:2] + pixels.tobytes())


def blob(random: Random, rings: int, segments: int) -> Array:
    """A grid of points round a dented ball."""
    tilt, turn = np.meshgrid(np.linspace(0.01, 3.13, rings), np.linspace(0, 2 * np.pi, segments), indexing="ij")
    way = np.stack([np.sin(tilt) * np.cos(turn), np.cos(tilt), np.sin(tilt) * np.sin(turn)], -1)
    dents: Array = 0
    profiles: Any = [np.abs, np.positive, np.tanh]
    for _ in range(8):
        pitch = log_uniform(random, 1, 16)
        wave = np.sin(way @ random.normal(0, pitch, 3) + random.uniform(0, 6))
        dents = dents + random.choice(profiles)(wave * 2) * random.uniform(0, 0.15) / pitch
    return way * np.exp(dents)[..., None] * random.uniform(0.5, 1, 3)


def tube(random: Random, rings: int, segments: int, radius: float) -> Array:
    """A grid of points round a winding line from the origin, sometimes ribbed."""
    along = np.linspace(0, 1, rings)[:, None]
    line = along * random.normal(0, 0.8, 3) + np.sin(along * random.uniform(1, 7, 3)) * random.normal(0, 0.25, 3)
    ahead = np.gradient(line, axis=0)
    side = np.cross(ahead, random.normal(size=3))
    axes = [axis / np.linalg.norm(axis, axis=-1, keepdims=True) for axis in (side, np.cross(ahead, side))]
    ribs = 1 + random.choice([0, 0, 0.15]) * np.sin(along * rings * 1.3)
    width = radius * ribs * np.minimum(np.sin(along * 3.1 + 0.02) * 3, 1)
    turn = np.linspace(0, 2 * np.pi, segments)[:, None]
    return line[:, None] + width[:, None] * (axes[0][:, None] * np.cos(turn) + axes[1][:, None] * np.sin(turn))


def grids(random: Random, is_coarse: bool) -> list[Array]:
    """A body with limbs and knobs, or a bare tangle of thin ones."""
    rings, segments = (random.integers(4, 9), random.integers(5, 10)) if is_coarse else (40, 14)
    is_tangle = random.random() < 0.15
    parts = [] if is_tangle else [blob(random, rings, segments if is_coarse else 56) * random.uniform(0.3, 0.9)]
    for _ in range(random.integers(6, 20) if is_tangle else random.integers(0, 7)):
        radius = log_uniform(random, 0.008, 0.05) if is_tangle else log_uniform(random, 0.03, 0.22)
        parts.append(tube(random, rings, segments, radius))
        if random.random() < 0.4:
            parts.append(blob(random, min(rings, 12), segments) * radius * 2.5 + parts[-1][-1, 0])
    return parts


def mesh_text(random: Random) -> str:
    """An OBJ file of a shape about two metres across, faceted or smooth."""
    is_coarse = random.random() < 0.35
    lines, first = [], 1
    for grid in grids(random, is_coarse):
        rings, segments = grid.shape[:2]
        normals = np.cross(np.gradient(grid, axis=1), np.gradient(grid, axis=0))
        normals /= np.linalg.norm(normals, axis=-1, keepdims=True) + 1e-20
        for row, column in np.ndindex(rings, segments):
            lines += ["v %.5f %.5f %.5f" % tuple(grid[row, column]), "vn %.4f %.4f %.4f" % tuple(normals[row, column]),
                      "vt %.4f %.4f" % (column / (segments - 1), row / (rings - 1))]
        for row, column in np.ndindex(rings - 1, segments - 1):
            corners = first + row * segments + column + np.array([0, 1, segments + 1, segments])
            lines.append("f " + " ".join(f"{i}/{i}" if is_coarse else f"{i}/{i}/{i}" for i in corners))
        first += rings * segments
    return "\n".join(lines) + "\n"


def write_stock(folder: Path) -> None:
    random = np.random.default_rng(0)
    for i in range(TEXTURES):
        texture(random).save(folder / f"texture{i}.png")
    for i in range(RELIEFS):
        relief(random).save(folder / f"relief{i}.png")
    for i in range(SKIES):
        write_hdr(folder / f"sky{i}.hdr", sky(random))
    for i in range(MESHES):
        (folder / f"mesh{i}.obj").write_text(mesh_text(random))
