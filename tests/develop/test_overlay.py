"""Bones and motion trails over a picture, seen by a camera that gives a metre 10 pixels."""
import numpy


def stage(objects, tracks=(), **overlay):
    camera = {"camera": {"type": "orthographic", "size": 6.4}, "translation": [0, 0, 5]}
    return {"frames": {"start": 1, "end": 21}, "world": {"color": [0, 0, 0]}, "tracks": list(tracks),
            "objects": {"camera": camera, **objects},
            "render": {"width": 64, "height": 64, "samples": 1, "overlay": overlay}}


def glide(last=2.5, **overlay):
    """An empty object that passes the centre at frame 11, at 2.5 pixels a frame."""
    keys = [{"frame": 1, "value": -2.5}, {"frame": 13, "value": 0.5}, {"frame": 21, "value": last}]
    track = {"object": "marker", "property": "translation.x", "interpolation": "linear", "keys": keys}
    return stage({"marker": {}}, [track], **overlay)


def extent(picture):
    """Left, right, top and bottom of what is drawn."""
    rows, columns = (picture.max(axis=2) > 0.3).nonzero()
    return [columns.min(), columns.max() + 1, rows.min(), rows.max() + 1]


def test_a_bone_is_drawn_from_its_head_to_its_posed_tail(tweenray):
    rig = {"armature": {"bones": {"arm": {"head": [0, 0, 0], "tail": [0, 2, 0], "rotation": [0, 0, -90]}}}}
    assert not tweenray.picture(stage({"rig": rig})).any()
    assert numpy.allclose(extent(tweenray.picture(stage({"rig": rig}, bones=True))), [32, 52, 32, 32], atol=3)
    assert not tweenray.picture(stage({"rig": {**rig, "visible": False}}, bones=True)).any()


def test_a_bone_that_passes_behind_the_camera_is_cut_there(tweenray):
    rig = {"armature": {"bones": {"rail": {"head": [1, 0, -5], "tail": [1, 0, 9]}}}}
    scene = stage({"rig": rig}, bones=True)
    scene["objects"]["camera"]["camera"] = {"fov": 90}
    assert numpy.allclose(extent(tweenray.picture(scene))[:2], [32 + 3.2, 64], atol=2.5)


def test_a_trail_is_red_where_it_has_been_and_green_where_it_is_going(tweenray):
    picture = tweenray.picture(glide(trails=True, trail_frames=8), frame=11)
    assert numpy.allclose(extent(picture), [12, 52, 32, 32], atol=2.5)
    assert picture[32, 20].argmax() == 0 and picture[32, 44].argmax() == 1


def test_a_frame_is_stale_when_only_its_trail_has_changed(tweenray):
    def render(last):
        tweenray.run("render", glide(last, trails=True), "-f", 11, "-o", "#.png", "--resume")
        return (tweenray.folder / "11.png").read_bytes()
    assert render(2.5) != render(1)
