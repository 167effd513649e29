"""What `eval` says of the camera and of boxes, beside what a render shows."""
import json

import numpy
import pytest

from support.exr import render_exr

CAMERAS = [{"fov": 50, "shift": [0.1, -0.05]}, {"type": "orthographic", "size": 5, "shift": [-0.1, 0.05]},
           {"type": "equirectangular"}]


def shot(camera):
    objects = {"first": {"camera": {}},
               "eye": {"camera": camera, "translation": [1, 2, 5], "look_at": [0, 0, 0]},
               "cube": {"mesh": {"shape": "box", "size": 1.5}, "rotation": [20, 30, 0], "translation": [-1, 0, 0]},
               "floor": {"mesh": {"shape": "plane", "size": 12}, "translation": [3, -2, 2]},
               "drops": {"emitter": {"count": 3, "end": 1, "radius": 0.4, "shape": "box"}, "translation": [1.5, 1, 1]},
               "hidden": {"mesh": {"shape": "box"}, "visible": False}}
    return {"render": {"width": 96, "height": 64, "pixel_aspect": 1.25, "samples": 1, "bounces": 0,
                       "passes": {"position": True, "object": True}},
            "world": {"color": 1}, "objects": objects,
            "tracks": [{"property": "render.camera", "keys": [[1, "first"], [2, "eye"]]}]}


@pytest.mark.parametrize("camera", CAMERAS, ids=str)
def test_the_active_cameras_matrices_take_each_seen_point_to_the_centre_of_its_pixel(tweenray, camera):
    first, second = map(json.loads, tweenray.run("eval", shot(camera), "-f", "1,2").stdout.splitlines())
    told = second["camera"]
    assert (first["camera"]["name"], told["name"], told["width"], told["height"]) == ("first", "eye", 96, 64)
    assert told.get("fov") == pytest.approx(camera.get("fov")) and "box" not in second["objects"]["cube"]
    exr = render_exr(tweenray, shot(camera), frame=2)
    rows, columns = numpy.nonzero(exr.channels["object.id"])
    matrix = numpy.array(told["camera_from_world"])
    x, y, z = (exr.layer("position", "XYZ")[rows, columns] @ matrix[:3, :3].T + matrix[:3, 3]).T
    seen = {"perspective": [x / z, y / z], "orthographic": [x, y],
            "equirectangular": [numpy.arctan2(x, z), numpy.arctan2(y, numpy.hypot(x, z))]}[told["type"]]
    pixels = numpy.array(told["intrinsics"]) @ [*seen, x**0]
    assert len(rows) > 500 and numpy.allclose(pixels[:2], [columns + 0.5, rows + 0.5], atol=0.01)


@pytest.mark.parametrize("camera", CAMERAS, ids=str)
def test_a_box_is_tight_round_what_its_object_shows_alone(tweenray, camera):
    """The floor passes under the camera and behind it."""
    objects = tweenray.evaluate(shot(camera), 2, "--boxes")
    assert objects["hidden"]["box"] is None and objects["eye"]["box"] is None
    shown = ["cube", "floor", "drops"]
    for name in shown:
        flags = [word for other in shown if other != name for word in ("--set", f"objects.{other}.visible=false")]
        ids = render_exr(tweenray, shot(camera), *flags, "--percent", 200, frame=2).channels["object.id"]
        rows, columns = numpy.nonzero(ids == objects[name]["id"])
        drawn = numpy.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]) / 2
        slack = (drawn - objects[name]["box"]) * [1, 1, -1, -1]
        assert slack.min() >= -0.3 and slack.max() <= 1.5, name


def test_an_assets_box_takes_in_its_nodes_and_what_is_behind_the_camera_has_none(tweenray):
    tweenray.write("two.obj", "o a\nv -2 0 0\nv -1 0 0\nv -1 1 0\nf 1 2 3\no b\nv 1 -1 0\nv 3 0 0\nv 1 0 0\nf 4 5 6\n")
    objects = tweenray.evaluate({"render": {"width": 100, "height": 100}, "objects": {
        "eye": {"camera": {"fov": 90}, "translation": [0, 0, 5]}, "pair": {"asset": "two.obj"},
        "behind": {"mesh": {"shape": "box"}, "translation": [0, 0, 7]}}}, 1, "--boxes")
    assert objects["pair/a"]["box"] == pytest.approx([30, 40, 40, 50]) and objects["behind"]["box"] is None
    assert objects["pair"]["box"] == pytest.approx([30, 40, 80, 60])


def test_a_box_takes_in_fur(tweenray):
    ball = {"mesh": {"shape": "sphere"}, "fur": {"count": 10, "length": 0.5}, "scale": [-1, 1, 1]}
    eye = {"camera": {"type": "orthographic", "size": 10}, "translation": [0, 0, 5]}
    scene = {"render": {"width": 100, "height": 100}, "objects": {"eye": eye, "ball": ball}}
    assert tweenray.evaluate(scene, 1, "--boxes")["ball"]["box"] == pytest.approx([35, 35, 65, 65], abs=0.05)
