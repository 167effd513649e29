"""A pack renders the frames of its scene, wherever it is moved."""
import shutil

import pytest
from PIL import Image

from support.sequences import bouncing_shot, contents


@pytest.fixture
def scattered(tweenray):
    """A scene whose files are named by absolute paths, by "..", by a link and from inside an asset."""
    source = tweenray.folder / "source"
    tweenray.write("source/models/slab.obj", "mtllib slab.mtl\nusemtl it\nv -1 0 -1\nv 1 0 -1\nv 0 2 -1\n"
                                             "vt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n")
    tweenray.write("source/models/slab.mtl", "newmtl it\nKd 1 1 1\nmap_Kd ../paint.png\n")
    for name, color in [("paint", "green"), ("real sky", "blue"), ("dusk", "orange")]:
        Image.new("RGB", (4, 2), color).save(source / f"{name}.png")
    (source / "sky.png").symlink_to("real sky.png")
    shot = bouncing_shot(2)
    shot["objects"]["slab"] = {"asset": "../models/slab.obj"}
    shot["world"] = {"image": str(source / "sky.png")}
    return tweenray.write("source/shots/shot.json", shot)


@pytest.mark.parametrize("flags", [[], ["--set", "world.image=source/dusk.png", "--percent", 50]])
def test_a_moved_pack_needs_nothing_outside_it(tweenray, scattered, flags):
    tweenray.run("render", scattered, "-o", "before/", *flags)
    tweenray.run("pack", scattered, "-o", "pack", *flags)
    shutil.rmtree(tweenray.folder / "source")
    (tweenray.folder / "pack").rename(tweenray.folder / "moved")
    tweenray.run("render", "moved/shot.json", "--root", "moved", "-o", "after/")
    assert contents(tweenray.folder / "after") == contents(tweenray.folder / "before") != {}


def test_a_pack_of_a_pack_adds_its_overrides(tweenray, scattered):
    tweenray.run("pack", scattered, "first", "--percent", 50)
    tweenray.run("pack", "first/shot.json", "second", "--set", "render.seed=3")
    shutil.rmtree(tweenray.folder / "first")
    tweenray.run("render", "second/shot.json", "-o", "frames/")
    tweenray.run("verify", scattered, "-o", "frames/", "--percent", 50, "--set", "render.seed=3")


def test_a_bare_asset_can_be_packed(tweenray, scattered):
    flags = ["-o", "frames/", "--percent", 5, "--set", "render.samples=1"]
    tweenray.run("pack", "source/models/slab.obj", "pack")
    tweenray.run("render", "pack/slab.json", *flags)
    tweenray.run("verify", "source/models/slab.obj", *flags)


def test_a_folder_that_is_in_use_is_left_alone(tweenray, scattered):
    precious = tweenray.write("pack/shot.json", "mine")
    assert "not empty" in tweenray.run("pack", scattered, "pack", expect=2).stderr
    assert precious.read_text() == "mine"
