"""Liquids, and emitters that follow travel and touches."""
from support.exercises import stage

VALUES = {"emitter.ignore": [["floor"]], "contact.points": [["eye"]], "contact.min_speed": [99],
          "emitter.per_meter": [3]}


def scenes(tweenray):
    water = {"liquid": {"viscosity": 0.1}, "count": 12, "end": 1, "radius": 0.25, "shape": "box", "size": [1.5, 1, 1],
             "velocity": [1, -9, 0], "steps_per_frame": 1}
    yield stage({"water": {"emitter": water}})
    yield stage({"foot": {"emitter": {"contact": {"count": 1}, "radius": 0.3}},
                 "trail": {"parent": "foot", "emitter": {"per_meter": 1, "radius": 0.2}}},
                tracks=[{"object": "foot", "property": "translation.y", "keys": [[1, 0], [1.5, -0.99]]}])
