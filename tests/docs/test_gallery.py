"""The gallery keeps up with the scenes."""
import re

from support.program import ROOT


def test_every_scene_has_its_picture_in_the_gallery():
    scenes = {path.stem for path in (ROOT / "scenes").glob("*.json")}
    assert set(re.findall(r"\(gallery/(\w+)\.jpg\)", (ROOT / "docs/gallery.md").read_text())) == scenes
