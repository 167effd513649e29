"""Crowds large enough that figures with the same pose share their triangles."""
import numpy
import pytest

from support.gltf import Gltf
from support.shots import front_view, shot

STRIPS = 8000
SIDE = 6


def test_each_figure_of_a_crowd_keeps_its_own_pose_and_place(tweenray):
    """A figure is a unit square of thin strips, which a blend shape narrows."""
    corners = numpy.array([[x, row / STRIPS, 0] for row in range(STRIPS + 1) for x in (0, 1)])
    gltf = Gltf()
    narrowing = {"POSITION": gltf.accessor(corners * [-1, 0, 0])}
    gltf.mesh_node({"POSITION": gltf.accessor(corners)}, {"mode": 5, "targets": [narrowing]}, name="square")
    gltf.animate((0, "weights"), [0, 1], [0, 1])
    tweenray.write("figure.glb", gltf.glb())
    starts = numpy.random.default_rng(1).choice([0, -6, -12], (SIDE, SIDE))
    figures = {f"figure{row}{column}": {"asset": "figure.glb", "clips": [{"start": int(start)}],
                                        "translation": [column - SIDE / 2, SIDE / 2 - 1 - row, 0]}
               for (row, column), start in numpy.ndenumerate(starts)}
    scene = shot({"camera": front_view(SIDE), **figures}, world={"color": 1}, transparent=True,
                 width=4 * SIDE, height=4 * SIDE, samples=4)
    covered = tweenray.picture(scene, frame=6)[..., 3].reshape(SIDE, 4, SIDE, 4).mean(axis=(1, 3))
    assert covered == pytest.approx(1 - (6 - starts) / 24, abs=0.02)
