#!/usr/bin/python3
"""Renders the pictures in docs/recipes/, or only those named: tests/docs/recipe_pictures.py build/tweenray [NAME...]"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(?:(?://|#) (\S+\.\w+)\n)?(.*?)^```|<!-- setup: (.*?) -->", re.S | re.M)
WIDTH = 640


def is_wanted(name):
    return len(sys.argv) == 2 or name in sys.argv[2:]


def render_materials(folder):
    page = (ROOT / "docs/shader-graphs.md").read_text()
    for name, text in re.findall(r"```json\n// (\w+)\.json\n(.*?)```", page, re.S):
        if is_wanted(name):
            (folder / "recipe.json").write_text(text)
            picture = ROOT / f"docs/recipes/{name}.jpg"
            subprocess.run([sys.argv[1], "render", folder / "recipe.json", "-q", "-f", "1", "-o", picture], check=True)


def follow_recipes(folder):
    """A recipe's commands write the picture that it shows, as a JPEG or a PNG."""
    build = Path(sys.argv[1]).resolve().parent
    environment = {**os.environ, "PATH": f"{build}:{Path(sys.executable).parent}:{os.environ['PATH']}",
                   "PYTHONPATH": str(ROOT / "src/python"), "TWEENRAY_LIBRARY": str(build / "libtweenray.so")}
    for recipe in (ROOT / "docs/recipes.md").read_text().split("\n## ")[1:]:
        name, = re.findall(r"\]\(recipes/(\w+)\.jpg\)", recipe)
        if not is_wanted(name):
            continue
        for kind, file, text, setup in BLOCK.findall(recipe):
            if file:
                (folder / file).write_text(text)
            elif kind == "sh" or setup:
                subprocess.run(["bash", "-e", "-c", setup or text], cwd=folder, env=environment, check=True)
        picture = Image.open(next(folder.glob(f"{name}.[jp][pn]g"))).convert("RGB")
        picture.thumbnail((WIDTH, WIDTH))
        picture.save(ROOT / f"docs/recipes/{name}.jpg", quality=88)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "scenes").symlink_to(ROOT / "scenes")
        render_materials(Path(scratch))
        follow_recipes(Path(scratch))
