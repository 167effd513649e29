"""The SVG graphs of `tweenray plot`."""
from xml.etree import ElementTree

import numpy
import pytest

from support.check import assert_near
from support.motion import track

SVG = "{http://www.w3.org/2000/svg}"
SCENE = {
    "objects": {"a<b>&c": {"controls": {"grip": 0}}, "ball": {"clips": ["hop"]}},
    "actions": {"hop": [{"property": "scale.y", "keys": [[0, 1], [5, 2]]}]},
    "tracks": [
        track("ball", "translation.x", [[1, 0], [21, 8]], interpolation="quad_in"),
        track("a<b>&c", "rotation", [[1, [0, 0, 0]], [9, [10, 20, 30]]]),
    ],
    "drivers": [
        {
            "object": "a<b>&c",
            "property": "controls.grip",
            "drives": [{"object": "ball", "property": "rotation.z", "from": 0, "to": 1}],
        }
    ],
}


def plot(tweenray, *flags):
    return ElementTree.fromstring(tweenray.run("plot", SCENE, *flags).stdout)


def of_class(picture, name):
    return picture.findall(f".//*[@class='{name}']")


@pytest.mark.parametrize(
    "flags, names",
    [
        ([], ["ball.translation.x", "a<b>&c.rotation", "ball.rotation.z"]),
        (["--track", "ball"], ["ball.translation.x", "ball.rotation.z", "ball.scale.y"]),
        (
            ["--track", "*.rotation", "--track", "ball.scale.?"],
            ["a<b>&c.rotation", "ball.rotation.z", "ball.scale.y"],
        ),
    ],
)
def test_curves_are_chosen_by_name_and_names_stay_text(tweenray, flags, names):
    assert [element.text for element in of_class(plot(tweenray, *flags), "name")] == names


def test_the_line_runs_from_key_to_key_by_its_formula(tweenray):
    picture = plot(tweenray, "--track", "ball.translation")
    first, last = (numpy.array([key.get("cx"), key.get("cy")], float) for key in of_class(picture, "key"))
    points = numpy.array(
        [point.split(",") for point in of_class(picture, "curve")[0].get("points").split()], float
    )
    shares = (points - first) / (last - first)
    assert last[0] > first[0] and last[1] < first[1]
    assert_near(shares[:, 1], shares[:, 0] ** 2, 2e-3)


def test_a_range_leaves_out_the_keys_beyond_it_and_a_file_is_written(tweenray):
    tweenray.run("plot", SCENE, "--track", "ball.translation", "-s", 5, "-e", 30, "-o", "plots/a.svg")
    keys = of_class(ElementTree.parse(tweenray.folder / "plots/a.svg"), "key")
    assert [key.find(SVG + "title").text for key in keys] == ["21: 8"]


def test_what_cannot_be_plotted_is_an_error(tweenray):
    assert (
        "ball.translation.x" in tweenray.run("plot", SCENE, "--track", "ball.translaton.x", expect=2).stderr
    )
    assert "no track" in tweenray.run("plot", {"objects": {"still": {}}}, expect=2).stderr
    assert "after its start" in tweenray.run("plot", SCENE, "-s", 9, "-e", 3, expect=2).stderr
