"""TIFF frames and sound."""
from support.exercises import stage

NO_EFFECT = {"sound.*": "only a video has it", "render.sound": "only a video has it"}


def scenes(tweenray):
    yield stage({}, extras={"format": "tif"})
