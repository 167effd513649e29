"""The gallery keeps up with the scenes."""
import re

from support.program import ROOT


def test_every_scene_has_its_picture_in_the_gallery():
    scenes = {path.stem for path in (ROOT / "scenes").glob("*.json")}
    assert set(re.findall(r"\(gallery/(\w+)\.jpg\)", (ROOT / "docs/gallery.md").read_text())) == scenes


def test_every_recipe_shows_the_picture_that_its_commands_make():
    """test_examples.py runs those commands, and recipe_pictures.py keeps their pictures."""
    recipes = (ROOT / "docs/recipes.md").read_text().split("\n## ")[1:]
    assert recipes
    for recipe in recipes:
        name, = re.findall(r"\]\(recipes/(\w+)\.jpg\)", recipe)
        assert re.search(rf"```\w+\n[^`]*\b{name}\.(jpg|png)", recipe) and "```sh" in recipe
