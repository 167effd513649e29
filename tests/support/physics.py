"""Small scenes with bodies and cloth, and their motion as arrays."""
import json
import math

import numpy

from support.particles import FLOOR, FPS, GRAVITY


def world(objects, floor=True, **top):
    """Time 0 is frame 0."""
    return {"frames": {"start": 0, "end": 240}, "objects": {**({"floor": FLOOR} if floor else {}), **objects}, **top}


def body(mesh, at, place=None, **values):
    return {"mesh": mesh, "translation": list(at), "rigid_body": values, **(place or {})}


def ball(at, radius=0.1, **values):
    return body({"shape": "sphere", "radius": radius}, at, **values)


def crate(at, size=0.5, **values):
    return body({"shape": "box", "size": size}, at, **values)


def sheet(at, segments=12, size=1, **values):
    return {"mesh": {"shape": "plane", "size": size, "segments": segments}, "translation": list(at), "cloth": values}


def tilted(degrees):
    """The gravity on a floor that falls towards +X."""
    return [GRAVITY * math.sin(math.radians(degrees)), -GRAVITY * math.cos(math.radians(degrees)), 0]


def states(tweenray, scene, seconds, *flags):
    frames = ",".join(f"{FPS * time:.6f}" for time in seconds)
    return [json.loads(line)["objects"]
            for line in tweenray.run("eval", scene, "-f", frames, *flags).stdout.splitlines()]


def motion(tweenray, scene, name, seconds, key="position"):
    flags = ["--vertices"] if key == "vertices" else []
    return numpy.array([objects[name][key] for objects in states(tweenray, scene, seconds, *flags)])


def axes(tweenray, scene, name, seconds):
    return motion(tweenray, scene, name, seconds, "matrix")[:, :3, :3]


def period(values, seconds):
    """The mean time between the upward crossings of 0."""
    rises = numpy.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    return numpy.diff(seconds[rises] - values[rises] * (seconds[1] - seconds[0]) / numpy.diff(values)[rises]).mean()
