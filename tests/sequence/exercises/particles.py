"""Emitters, forces and colliders."""
from support.exercises import BOX, stage

VALUES = {"emitter.surface": ["floor"], "spawn.from": ["other"], "instance.object": ["floor"],
          "force.emitter": ["rain"], "over_life.color": [[0.5, 0.1]], "spawn.min_speed": [99],
          "emitter.rate": [99], "variation.lifetime": [1]}
RAIN = {"count": 4, "shape": "sphere", "velocity": [1, -30, 0], "radius": 0.2, "end": 2, "lifetime": 2.2,
        "restitution": 0.5, "steps_per_frame": 2}


def scenes(tweenray):
    rain = {**RAIN, "bursts": [{"frame": 1.5, "count": 2}], "over_life": {}}
    floor = {"mesh": {"shape": "plane", "size": 20}, "translation": [0, -1, 0], "collider": {}}
    yield stage({"rain": {"emitter": rain}, "floor": floor},
                tracks=[{"object": "rain", "property": "translation.x", "keys": [[0, 0], [9, 2]]}])
    yield stage({"box": {"mesh": BOX}, "other": {"emitter": {"count": 2, "surface": "box", "velocity": [0, -30, 0]}},
                 "rain": {"emitter": {**RAIN, "lifetime": 9, "velocity": [0, -90, 0]}},
                 "roof": {**floor, "translation": [0, 0.7, 0]},
                 "splash": {"emitter": {"spawn": {"from": "rain", "on": "impact", "count": 1}}}})
    yield stage({"rain": {"emitter": RAIN}, "other": {"emitter": RAIN},
                 **{kind: {"force": {"type": kind}} for kind in ("wind", "vortex", "turbulence")}})
