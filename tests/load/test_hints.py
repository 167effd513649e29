"""Common mistakes get a hint that says what to write."""
import pytest

BONES = ["b_Root_00", "b_Head_05", "b_Hip_01", "mixamorig:LeftHand", "fox", "tail"]


def lit(**more):
    return {"world": {"color": 1}, "materials": {"clay": {}}, **more}


@pytest.mark.parametrize("scene", [
    lit(materials={"clay": {"base_color": [255, 128, 0]}}),
    lit(tracks=[{"material": "clay", "property": "base_color", "keys": [[1, [255, 128, 0]]]}]),
])
def test_a_reflectance_from_0_to_255_is_refused_with_its_hex_form(tweenray, scene):
    assert 'write "#ff8000"' in tweenray.run("validate", scene, expect=2).stderr


@pytest.mark.parametrize("path", ["world.color", "materials.clay.emission", "objects.lamp.light.color"])
def test_a_light_from_0_to_255_is_taken_with_a_warning(tweenray, path):
    text = tweenray.run("validate", lit(), "--set", f"{path}=[255, 128, 0]").stderr
    assert "warning" in text and 'write "#ff8000"' in text
    for bright in ("[20, 10, 0]", "[200.5, 10, 0]", "[1000, 500, 0]"):
        assert "255" not in tweenray.run("validate", "scene.json", "--set", f"{path}={bright}").stderr


@pytest.mark.parametrize("written, meant", [
    ("head", "b_Head_05"), ("hip", "b_Hip_01"), ("left_hand", "mixamorig:LeftHand"), ("tial", "tail"),
])
def test_a_bone_is_suggested_from_a_part_of_its_name(tweenray, written, meant):
    fox = {"armature": {"bones": {name: {} for name in BONES}}}
    name, keys = f"fox/{written}", {"property": "rotation.x", "keys": [[1, 0]]}
    for scene in [lit(objects={"fox": fox}, tracks=[{"object": name, **keys}]),
                  lit(objects={"fox": fox, "hat": {"parent": name}}),
                  lit(objects={"fox": fox, name: {"scale": 2}}),
                  lit(objects={"fox": {**fox, "clips": ["nod"]}}, actions={"nod": [{"bone": written, **keys}]})]:
        assert f'{meant}"?' in tweenray.run("validate", scene, expect=2).stderr
