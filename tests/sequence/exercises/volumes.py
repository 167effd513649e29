"""Fog in a mesh and in the world, an emitter's puffs, and a grid."""
import numpy

from support.exercises import boxes, stage
from support.voxels import voxel_file

SMOKE = {"alpha": 0, "volume": {"density": 2, "detail": 0.5, "temperature": 1500}}
PUFFS = {"count": 3, "radius": 0.6, "end": 2, "lifetime": 9, "buoyancy": 5, "over_life": {"temperature": [1, 0.5]}}
VALUES = {**{f"principled_volume_node.{role}_attribute": ["other"] for role in ("density", "color", "temperature")},
          **{f"grid.{role}": ["other"] for role in ("density", "color", "temperature")},
          "volume.color": [0.3], "world_volume.color": [0.3], "world_volume.shader": [{"node": "volume_scatter"}],
          "grid.file": ["smoke_4.voxels"]}


def scenes(tweenray):
    objects = {**boxes(cloud={"material": "cloud"}), "puffs": {"emitter": PUFFS, "material": "smoke"}}
    yield stage(objects, materials={"smoke": SMOKE, "cloud": {"volume": {"shader": {"node": "volume_scatter"}}}},
                world={"color": 0.3, "volume": {"density": 0.1, "ceiling": 2}})
    cube = numpy.ones((8, 8, 8))
    for number in range(1, 7):
        tweenray.write(f"smoke_{number}.voxels", voxel_file(0.2, density=cube * number, other=cube / 2))
    yield stage({"cloud": {"grid": {"file": "smoke_#.voxels"}, "material": "smoke"}}, materials={"smoke": SMOKE})
