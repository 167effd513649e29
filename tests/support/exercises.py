"""What the scenes of tests/sequence/exercises/ share."""
BOX = {"shape": "box", "size": 0.8}


def stage(objects, **more):
    """The objects in a lit scene with a floor at y = -1, whose camera sees from -2 to 2 about the origin."""
    around = {"eye": {"camera": {"fov": 40}, "translation": [0, 1, 6], "look_at": [0, 0, 0]},
              "sun": {"light": {"type": "sun", "strength": 2}, "rotation": [-60, 30, 0]},
              "floor": {"mesh": {"shape": "plane", "size": 20}, "translation": [0, -1, 0]}}
    return {"frames": {"start": 1, "end": 6}, "world": {"color": 0.3}, "objects": {**around, **objects}, **more}


def boxes(**entries):
    """A box for each name, with these further keys."""
    return {name: {"mesh": BOX, "translation": [0.3 * index - 1, 0.2, 0.1], **keys}
            for index, (name, keys) in enumerate(entries.items())}
