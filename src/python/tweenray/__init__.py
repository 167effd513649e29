"""Tweenray, a headless animation renderer, through its C library.

    import tweenray

    scene = tweenray.load("shot.json", overrides={"render.samples": 16})
    height = scene.evaluate(12)["objects"]["ball"]["position"][1]
    pixels = scene.render(12)  # a NumPy array of RGBA bytes
"""
from ._errors import Error, InputError, SceneWarning, SystemFailure
from ._library import library as _library_of
from ._scene import Scene, load
from ._types import Camera, Evaluation, Object, Particle, Picture

__all__ = ["Camera", "Error", "Evaluation", "InputError", "Object", "Particle", "Picture", "Scene", "SceneWarning",
           "SystemFailure", "load"]
__version__: str = _library_of().tw_version().decode()
