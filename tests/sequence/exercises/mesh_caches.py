"""Mesh caches, and the attributes of objects."""
import numpy

from support.exercises import stage
from support.mesh_caches import SQUARE, array, cache, placed, square

VALUES = {"cache_entry.mesh": ["large.twc"], "cache_entry.instances": ["column.twc"], "cache_entry.frame": [4],
          "cache_entry.materials": [["blue"]]}


def scenes(tweenray):
    tweenray.write("small.twc", square())
    tweenray.write("large.twc", square(positions=numpy.array(SQUARE) * 2))
    tweenray.write("row.twc", cache(array("transforms", placed([[-1, 0, 0], [1, 0, 0]]))))
    tweenray.write("column.twc", cache(array("transforms", placed([[0, 0, 0], [0, 1, 0]]))))
    entries = [{"frame": 1, "mesh": "large.twc"},
               {"frame": 2, "mesh": "small.twc", "instances": "row.twc", "materials": ["red"]}]
    tiles = {"cache": entries, "shear": [0.2, 0, 0], "attributes": {"wear": {"value": [0.5, 0.5, 0.5], "alpha": 1}}}
    yield stage({"tiles": tiles}, materials={"red": {"base_color": [1, 0, 0]}, "blue": {"base_color": [0, 0, 1]}})
