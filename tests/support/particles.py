"""Small particle scenes, and their particles as arrays."""
import json
from typing import NamedTuple

import numpy

FPS = 24
GRAVITY = 9.81
FLOOR = {"mesh": {"shape": "plane", "size": 200}}
NO_GRAVITY = {"gravity": [0, 0, 0]}


class Swarm(NamedTuple):
    ids: numpy.ndarray
    positions: numpy.ndarray
    velocities: numpy.ndarray
    hash: str


def shot(emitter, at=(0, 0, 0), others=None, **top):
    """A scene whose emitter, "jet", by default lets one particle go at frame 0."""
    jet = {"translation": list(at), "emitter": {"count": 1, "start": 0, "end": 0, "radius": 0.1, **emitter}}
    return {"frames": {"start": 0, "end": 240}, "objects": {"jet": jet, **(others or {})}, **top}


def keyed(name, path, keys, interpolation="linear", **more):
    return {"object": name, "property": path, "interpolation": interpolation,
            "keys": [{"frame": frame, "value": value} for frame, value in keys], **more}


def swarm_of(objects, name="jet"):
    particles = objects[name]["particles"]
    assert len(particles) == objects[name]["particle_count"]
    ids, positions, velocities = (numpy.array([one[key] for one in particles])
                                  for key in ("id", "position", "velocity"))
    return Swarm(ids, positions, velocities, objects[name]["particle_hash"])


def history(tweenray, scene, frames, *flags):
    """The objects at each frame, from one run."""
    output = tweenray.run("eval", scene, "-f", ",".join(map(str, frames)), "--particles", *flags).stdout
    return [json.loads(line)["objects"] for line in output.splitlines()]


def after(tweenray, scene, seconds, name="jet"):
    return swarm_of(history(tweenray, scene, [seconds * FPS])[0], name)


def lengths(vectors):
    return numpy.linalg.norm(vectors, axis=-1)
