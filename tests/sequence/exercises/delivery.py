"""TIFF frames, burn-ins and sound."""
from support.exercises import stage

VALUES = {"burn_in.shot": ["b"]}
NO_EFFECT = {"sound.*": "only a video has it", "render.sound": "only a video has it"}


def scenes(tweenray):
    yield stage({}, extras={"format": "tif"})
    yield stage({}, render={"burn_in": {"frame": True, "shot": "a"}})
