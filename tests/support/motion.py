"""Short ways to write animated scenes and to read where things are."""
import json

import numpy

from support import rotations


def track(name, path, keys=None, **more):
    return {"object": name, "property": path, **({"keys": keys} if keys else {}), **more}


def linear(name, path, keys, **more):
    return track(name, path, keys, interpolation="linear", **more)


def turn(axis, degrees):
    """The rotation matrix about "x", "y" or "z"."""
    return rotations.turn(axis.upper(), degrees)[:3, :3]


class Shot:
    """A scene at several frames. Each method gives an array with one entry for each frame."""

    def __init__(self, program, times, objects, **more):
        output = program.run("eval", {"objects": objects, **more}, "-f", ",".join(map(str, times))).stdout
        self.frames = [json.loads(line)["objects"] for line in output.splitlines()]

    def position(self, name):
        return numpy.array([frame[name]["position"] for frame in self.frames])

    def tail(self, name):
        return numpy.array([frame[name]["tail"] for frame in self.frames])

    def axes(self, name):
        """The turn and scale, with the object's axes as columns."""
        return numpy.array([frame[name]["matrix"] for frame in self.frames])[:, :3, :3]


def refusal(program, objects, **more):
    return program.run("validate", {"objects": objects, **more}, expect=2).stderr
