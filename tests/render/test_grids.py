"""Volumes from OpenVDB files and voxel files. A ray along Z sums a column of voxels.

files/ramp.vdb has voxels of 1/16 m. Its "density" is (x + 17) / 16 for x and y from -16 to 15 and z from -8 to 7, and
its "tile" is 2 all over one leaf at the origin, which it stores as a single value. Its "distance" is a level set,
and its "vast" is one value for 4096³ voxels.
"""
import math
import struct

import numpy
import pytest

from support.program import PROGRAM, ROOT
from support.shots import front_view, radiance, shot
from support.voxels import voxel_file

RAMP = ROOT / "tests/render/files/ramp.vdb"
needs_openvdb = pytest.mark.skipif(not (PROGRAM.parent / "tweenray-vdb").exists(), reason="built without OpenVDB")
BLACK_SMOKE = {"volume": {"color": 0}}
CUBE = numpy.ones((16, 16, 16))
CENTERED = (-15 / 32,) * 3


def cloud(grid, material=BLACK_SMOKE, sky=1, size=0.5, **keys):
    objects = {"camera": front_view(size), "cloud": {"grid": grid, "material": "smoke", **keys}}
    return shot(objects, {"smoke": material}, {"color": sky}, width=8, height=8, samples=256)


@needs_openvdb
def test_an_openvdb_grid_dims_by_the_sum_of_its_voxels(tweenray):
    light = radiance(tweenray, cloud(str(RAMP), size=1))[..., 0].mean(axis=0)
    x = (numpy.arange(8) - 3.5) * 2
    assert light == pytest.approx(numpy.exp(-(x + 17) / 16), abs=0.015)
    tile = cloud({"file": str(RAMP), "density": "tile"}, size=0.25, translation=[-0.25, -0.25, 0])
    assert radiance(tweenray, tile).mean() == pytest.approx(math.exp(-1), abs=0.01)


@needs_openvdb
@pytest.mark.parametrize("damage, keys, message", [
    (lambda data: data[:len(data) // 2], {}, "bad.vdb: error: it is damaged: it ends too soon"),
    (lambda data: data[:200] + b"\xff" * (len(data) - 200), {}, "bad.vdb: error: it is damaged"),
    (lambda data: b"GIF89a" + data, {}, "bad.vdb: error: it is no OpenVDB file"),
    (bytes, {"density": "smoke"}, 'it has no grid "smoke", only "density", "tile", "distance"'),
    (bytes, {"density": "distance"}, 'its grid "distance" is a level set'),
    (bytes, {"density": "vast"}, "numbers, which is past the limit of 268435456"),
], ids=["cut", "garbled", "foreign", "misnamed", "level set", "vast"])
def test_a_bad_openvdb_file_is_named_with_its_fault(tweenray, damage, keys, message):
    tweenray.write("bad.vdb", damage(RAMP.read_bytes()))
    assert message in tweenray.run("render", cloud({"file": "bad.vdb", **keys}), "-o", "#.png", expect=2).stderr


def test_a_grid_past_the_limit_of_its_span_is_refused(tweenray):
    data = bytearray(voxel_file(density=CUBE))
    struct.pack_into("<i", data, 128, 8192)
    tweenray.write("wide.voxels", bytes(data))
    message = tweenray.run("validate", cloud("wide.voxels"), expect=2).stderr
    assert "spans 8200 voxels, which is past the limit of 8192" in message


def test_a_sequence_shows_each_frame_its_file_and_nothing_beyond(tweenray):
    for number in (11, 12):
        tweenray.write(f"smoke/puff_{number:03}.voxels", voxel_file(origin=CENTERED, density=CUBE * (number - 10)))
    scene = cloud({"file": "smoke/puff_###.voxels", "frame_offset": 10, "density_scale": 0.25}, scale=[1, 1, 2])
    light = [radiance(tweenray, scene, frame=frame).mean() for frame in (1, 2, 3)]
    assert light == pytest.approx(numpy.exp([-0.5, -1, 0]), abs=0.01)
    tweenray.run("pack", scene, "packed")
    (tweenray.folder / "smoke/puff_012.voxels").unlink()
    packed = next((tweenray.folder / "packed").glob("*.json"))
    assert radiance(tweenray, packed, frame=2).mean() == light[1]


def test_nodes_read_grids_by_name(tweenray):
    tweenray.write("fire.voxels", voxel_file(origin=CENTERED, density=CUBE, flame=CUBE[..., None] * [0.8, 0.4, 0]))
    shader = {"node": "principled_volume", "color": 0, "density": 2, "emission_strength": 1,
              "emission_color": {"node": "attribute", "name": "flame"}}
    light = radiance(tweenray, cloud("fire.voxels", {"volume": {"shader": shader}}, sky=0)).mean(axis=(0, 1))
    assert light == pytest.approx(numpy.array([0.8, 0.4, 0]) * (1 - math.exp(-2)) / 2, abs=0.008)


def test_a_scene_with_only_a_grid_gets_a_camera_that_shows_it(tweenray):
    tweenray.write("far.voxels", voxel_file(origin=(40, 20, 0), density=CUBE * 30))
    scene = cloud("far.voxels")
    del scene["objects"]["camera"]
    light = radiance(tweenray, scene, "--set", "render.samples=4")[..., 0]
    assert light[4, 4] < 0.1 and light[0, 0] > 0.9
