"""Inferred rest poses, locked feet, and clips that follow a path."""
from support.exercises import stage
from support.walks import walk


def scenes(tweenray):
    figure = {"asset": walk(tweenray), "import": {"figure_radius": 0.2}}
    clip = {"file": walk(tweenray, "odd.bvh", travel=1, is_natural=False), "follow_path": True, "stride": 1}
    path = {"points": [[0, 0, 0], [0, 0, 1]], "forward": "z", "speed": 1}
    yield stage({"it": {**figure, "clips": [clip], "path": path}})
