"""Fur, and subsurface scattering."""
from support.exercises import boxes, stage

VALUES = {"fur.material": ["wax"]}


def scenes(tweenray):
    fur = {"count": 60, "length": 0.5, "radius": 0.05, "tuft_size": 5, "material": "red"}
    yield stage(boxes(furry={"fur": fur}, waxy={"material": "wax"}),
                materials={"red": {"base_color": [1, 0, 0]}, "wax": {"subsurface": 0.8, "subsurface_radius": 0.3}})
