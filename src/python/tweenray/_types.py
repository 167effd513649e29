"""What a scene gives back."""
from dataclasses import dataclass
from typing import Literal, NotRequired, TypedDict

import numpy
from numpy.typing import NDArray

Matrix = list[list[float]]


class Particle(TypedDict):
    id: int
    position: list[float]
    velocity: list[float]
    radius: float


class Object(TypedDict):
    """An object, a bone or a node of an asset, in world space."""
    position: list[float]
    matrix: Matrix
    visible: NotRequired[bool]
    id: NotRequired[int]
    box: NotRequired[list[float] | None]
    tail: NotRequired[list[float]]
    ik_error: NotRequired[float]
    ik_angle_error: NotRequired[float]
    vertices: NotRequired[Matrix]
    particle_count: NotRequired[int]
    particle_hash: NotRequired[str]
    particles: NotRequired[list[Particle]]


class Camera(TypedDict):
    """The active camera, with OpenCV's axes: x right, y down and z ahead."""
    name: str
    type: Literal["perspective", "orthographic", "equirectangular"]
    width: int
    height: int
    intrinsics: Matrix
    camera_from_world: Matrix
    focal_length: NotRequired[float]
    fov: NotRequired[float]
    aperture_radius: NotRequired[float]
    focus_distance: NotRequired[float]


class Evaluation(TypedDict):
    """One line of `tweenray eval`."""
    frame: float
    time: float
    objects: dict[str, Object]
    camera: Camera


@dataclass(frozen=True)
class Picture:
    """One render in all of its forms. Arrays are [row, column] or [row, column, channel], from the top left."""
    color: NDArray[numpy.uint8]  # RGBA, as in a PNG file
    linear: NDArray[numpy.float32]  # RGBA, as in an EXR file
    passes: dict[str, NDArray[numpy.float32]]  # by the EXR's layer: "depth", "normal", "CryptoObject00" and so on
