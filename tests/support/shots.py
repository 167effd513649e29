"""Small scenes whose pictures are known in closed form."""
from support.program import to_linear

LAMBERT = {"base_color": [0.5, 0.5, 0.5], "specular": 0}
BLACK = {"base_color": [0, 0, 0], "specular": 0}
LUMINOUS = {**BLACK, "emission": [1, 1, 1]}
DOWNWARDS = [-90, 0, 0]
GROUND = {"mesh": {"shape": "plane", "size": 200}, "material": "lambert"}


def top_view(size, height=5):
    """An orthographic camera that looks down, with +X to the right and -Z up."""
    return {"camera": {"type": "orthographic", "size": size}, "translation": [0, height, 0], "rotation": DOWNWARDS}


def front_view(size):
    return {"camera": {"type": "orthographic", "size": size}, "translation": [0, 0, 5]}


def shot(objects, materials=None, world=None, tracks=(), **render):
    return {"frames": {"start": 1, "end": 3}, "objects": objects, "tracks": list(tracks), "world": world or {},
            "materials": {"lambert": LAMBERT, "black": BLACK, "luminous": LUMINOUS, **(materials or {})},
            "render": {"width": 32, "height": 32, "samples": 64, "bounces": 0, "filter": "box", **render}}


def radiance(tweenray, scene, *flags, frame=1):
    """Linear light, as [row, column, colour]."""
    return to_linear(tweenray.picture(scene, *flags, frame=frame)[..., :3])
