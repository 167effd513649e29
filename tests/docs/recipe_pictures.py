#!/usr/bin/python3
"""Renders the recipes of docs/shader-graphs.md into docs/recipes/: tests/docs/recipe_pictures.py build/tweenray"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scenes").symlink_to(ROOT / "scenes")
        page = (ROOT / "docs/shader-graphs.md").read_text()
        for name, text in re.findall(r"```json\n// (\w+)\.json\n(.*?)```", page, re.S):
            Path(folder, "recipe.json").write_text(text)
            picture = ROOT / f"docs/recipes/{name}.jpg"
            subprocess.run([sys.argv[1], "render", f"{folder}/recipe.json", "-q", "-f", "1", "-o", picture], check=True)
