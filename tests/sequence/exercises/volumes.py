"""Fog in a mesh and in the world, and an emitter's puffs."""
from support.exercises import boxes, stage

SMOKE = {"alpha": 0, "volume": {"density": 2, "detail": 0.5, "temperature": 1500}}
PUFFS = {"count": 3, "radius": 0.6, "end": 2, "lifetime": 9, "buoyancy": 5, "over_life": {"temperature": [1, 0.5]}}
VALUES = {f"principled_volume_node.{role}_attribute": ["other"] for role in ("density", "color", "temperature")}


def scenes(tweenray):
    objects = {**boxes(cloud={"material": "cloud"}), "puffs": {"emitter": PUFFS, "material": "smoke"}}
    yield stage(objects, materials={"smoke": SMOKE, "cloud": {"volume": {"shader": {"node": "volume_scatter"}}}},
                world={"color": 0.3, "volume": {"density": 0.1, "ceiling": 2}})
