"""Apertures, clipping and parts of a panorama."""
from support.exercises import boxes, stage


def scenes(tweenray):
    for lens in ({"aperture_radius": 0.2, "aperture_blades": 5, "clip_start": 1, "clip_end": 9, "focus_distance": 3},
                 {"type": "equirectangular", "longitude": [-40, 40], "latitude": [-30, 30]}):
        yield stage({**boxes(box={}), "eye": {"camera": lens, "translation": [0, 1, 6]}})
