"""Cloth and rigid bodies beside Blender's own solvers."""
import json
import math

import numpy

from harness import PROGRAM, Failure, output_of, print_table

MOST_HEIGHT_ERROR = 0.2  # of the mean height at the end, which is all that two chaotic runs share
BOX = 0.2


def sheet(cells, frames):
    """A metre of cotton falls on a ball that moves to and fro above a floor."""
    keys = [[1, 0], [frames / 2, 0.2], [frames, -0.1]]
    return {"frames": {"start": 1, "end": frames},
            "objects": {"floor": {"mesh": {"shape": "plane", "size": 10}},
                        "ball": {"mesh": {"shape": "sphere", "radius": 0.25}, "translation": [0, 0.3, 0]},
                        "cloth": {"mesh": {"shape": "plane", "size": 1, "segments": cells}, "translation": [0, 0.6, 0],
                                  "cloth": {}}},
            "tracks": [{"object": "ball", "property": "translation.x", "keys": keys}]}


def heap(count, frames):
    """Ten layers of tilted boxes fall on each other, and slump."""
    side = math.ceil(math.sqrt(count / 10))
    objects = {"floor": {"mesh": {"shape": "box", "size": [200, 1, 200]}, "translation": [0, -0.5, 0]}}
    for i in range(count):
        layer, row, column = i // side**2, i // side % side, i % side
        place = [1.4 * BOX * (column + layer % 2 / 2), BOX * (1 + 1.5 * layer), 1.4 * BOX * (row + layer // 2 % 2 / 2)]
        objects[f"box{i}"] = {"mesh": {"shape": "box", "size": BOX}, "translation": place, "rigid_body": {"mass": 1},
                              "rotation": [15 * math.sin(i), 15 * math.sin(2.3 * i), 15 * math.cos(1.7 * i)]}
    return {"frames": {"start": 1, "end": frames}, "objects": objects}


def mean_height(path, frames):
    objects = json.loads(output_of(PROGRAM, "eval", path, "-f", frames, "--vertices"))["objects"]
    points = objects["cloth"]["vertices"] if "cloth" in objects else [box["position"] for name, box in objects.items()
                                                                      if name != "floor"]
    return numpy.array(points)[:, 1].mean()


def compare(harness, name, workload, size, tenth, frames):
    def seconds(count):
        return harness.measure(PROGRAM, "eval", harness.write("physics.json", workload(count, frames)), "-f",
                               frames).seconds

    small, ours = seconds(tenth), seconds(size)
    path = harness.folder / "physics.json"
    theirs, height = harness.ask_blender("simulate.py", path), mean_height(path, frames)
    if not harness.quick and abs(height / theirs["height"] - 1) > MOST_HEIGHT_ERROR:
        raise Failure(f"{name} ends {height:.2f} m high, and Blender's {theirs['height']:.2f} m")
    return [name, f"{theirs['seconds']:.2f} s", f"{ours:.2f} s", f"{theirs['seconds'] / ours:.1f}×",
            f"{theirs['height']:.2f}:{height:.2f} m",
            f"{ours / small:.1f}×"]


def physics(harness):
    """cloth and a heap of bodies, against Blender's"""
    side, boxes, frames = harness.size((64, 2000, 48), (10, 40, 4))
    print_table(
        "Physics",
        f"{frames} frames of each, with both programs' default steps. The cloth collides with a moving ball, "
        "a floor and itself. Tweenray's time is the whole process, and Blender's leaves out its start-up. "
        "Growth is our time over that for a tenth of the vertices or bodies.",
        ["scene", "Blender", "Tweenray", "speed", "mean height at the end", "growth"],
        [compare(harness, f"cloth of {side}×{side} vertices", sheet, side - 1, round(side / math.sqrt(10)) - 1, frames),
         compare(harness, f"heap of {boxes:,} boxes", heap, boxes, boxes // 10, frames)])
