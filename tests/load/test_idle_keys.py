"""A key that does nothing gets a warning, and the key that gets one truly does nothing."""
import pytest

from support.edits import edited
from support.exercises import BOX, stage
from support.gltf import Gltf, image_bytes
from support.program import ROOT, read_png

SPRAY = {"count": 5, "end": 2, "radius": 0.2}
FALLING = {**SPRAY, "velocity": [3, -30, 0]}
POINTS = [[0, 0, 0], [1, 0, 1], [0, 1, 1]]
PAINT = {"type": "noise"}
SLIDE = {"slide": {"tracks": [{"property": "translation.x", "keys": [[0, 0], [1, 1]]}]}}


def things(**objects):
    return stage(objects, actions=SLIDE, materials={"red": {"base_color": [1, 0, 0]}})


def group(**keys):
    return things(it=keys, box={"mesh": BOX, "parent": "it"})


def lens(**keys):
    return things(eye={"camera": keys, "translation": [0, 0, 5]}, box={"mesh": BOX})


def paint(**keys):
    return stage({"box": {"mesh": BOX, "material": "it"}}, materials={"it": keys})


def emitter(**keys):
    return things(it={"emitter": keys})


def tracked(scene, name, path, **keys):
    return {**scene, "tracks": [{"object": name, "property": path, "keys": [[1, 0.2], [5, 0.9]], **keys}]}


# Scenes in which each of the keys at the path does nothing.
IDLE = [
    ("objects.it", things(it={"mesh": BOX, "look_at": [1, 0, 0]}), {"rotation": [0, 0, 15], "rotation_order": "ZYX"}),
    ("objects.it", group(), {"visible_to": {"camera": False}, "shadow_catcher": True, "holdout": True,
                             "material": "red", "collide": False, "subdivisions": 1}),
    ("objects.it", things(it={"light": {"type": "area"}}), {"visible_to": {"bounce": False}, "scale": 3}),
    ("objects.it.light", things(it={"light": {"type": "spot", "inner_cone": 9}, "rotation": [-90, 0, 0]}),
     {"blend": 1, "bulb": "sphere"}),
    ("objects.eye.camera", lens(focal_length=50), {"fov": 9, "focus_distance": 1, "focus": "box", "aperture_blades": 5,
                                                   "aperture_ratio": 2}),
    ("objects.eye.camera", lens(aperture_radius=0.1, focus="box"),
     {"f_stop": 2, "focus_distance": 1, "aperture_rotation": 9}),
    ("objects.eye.camera", lens(type="equirectangular"), {"f_stop": 2, "shift": [0.1, 0]}),
    ("materials.it", paint(), {"thin_walled": True, "absorption_color": 0.2, "absorption_distance": 0.1,
                               "emission_strength": 5, "clearcoat_roughness": 0.5, "sheen_roughness": 0.9,
                               "normal_strength": 2}),
    ("materials.it", paint(transmission=1, thin_walled=True), {"absorption_color": 0.2}),
    ("materials.it", paint(transmission=1, alpha_mode="opaque"), {"absorption_distance": 0.2, "alpha": 0.5}),
    ("materials.it", paint(unlit=True), {"metallic": 1, "roughness": 0, "specular": 0, "specular_color": 0.1, "ior": 2,
                                         "transmission": 1, "clearcoat": 1, "sheen_color": 1, "emission": 1}),
    ("materials.it", paint(surface={"node": "glass"}),
     {"base_color": 0.1, "metallic": 1, "roughness": 0, "specular": 0, "specular_color": 0.1, "ior": 2,
      "transmission": 1, "thin_walled": True, "absorption_color": 0.1, "absorption_distance": 0.1, "alpha": 0.5,
      "alpha_mode": "mask", "emission": 1, "emission_strength": 9, "clearcoat": 1, "sheen_color": 1,
      "unlit": True, "textures": {"base_color": PAINT}}),
    ("materials.it.textures", paint(unlit=True, textures={}), {"normal": PAINT, "metallic": PAINT}),
    ("materials.it.textures.base_color", paint(textures={"base_color": {**PAINT, "coordinates": "world"}}),
     {"uv_set": 1, "channel": "blue"}),
    ("world", {**things(), "world": {"image": "sky.png"}}, {"color": 1, "gradient": {"zenith": 1}}),
    ("world", {**things(), "world": {"gradient": {}}}, {"color": 1}),
    ("world", things(), {"rotation": 40}),
    ("render", things(), {"shutter_position": "end"}),
    ("objects.it.clips.0", things(it={"mesh": BOX, "clips": [{"name": "slide"}]}), {"accumulate": True}),
    ("objects.it.path", things(it={"mesh": BOX, "path": {"points": POINTS, "follow": False}}),
     {"forward": "x", "bank": 1, "roll": 30}),
    ("objects.it.emitter", emitter(bursts=[{"frame": 2, "count": 3}], radius=0.2),
     {"start": 3, "end": 1, "spread": 40}),
    ("objects.it.emitter.variation", emitter(**SPRAY, variation={}), {"speed": 0.5, "lifetime": 0.5}),
    ("objects.it.emitter", emitter(**FALLING, on_hit="stick"), {"restitution": 0.2, "friction": 1}),
    ("objects.floor.collider", edited(emitter(**FALLING), ("objects", "floor", "collider"), {"on_hit": "stick"}),
     {"restitution": 0.2, "friction": 1}),
    ("objects.it.import", things(it={"asset": "card.glb", "import": {"figure": False, "lights": False}}),
     {"figure_radius": 1, "light_units": "watts", "positions": "add"}),
    ("tracks.0", tracked(group(), "it", "translation.x", before="cycle", after="hold"), {"extrapolation": "mirror"}),
    ("tracks.0", {**group(), "tracks": [{"object": "it", "property": "translation.x", "modifiers": ["oscillate"]}]},
     {"interpolation": "step", "after": "cycle"}),
]


def warnings_of(tweenray, scene, *flags):
    """Also renders frame 3."""
    small = {**scene, "render": {"width": 16, "height": 12, "samples": 2, **scene.get("render", {})}}
    lines = tweenray.run("render", small, "-f", 3, "-o", "#.png", *flags).stderr.splitlines()
    return [line.split("warning: ")[1] for line in lines if "warning: " in line]


def pixels(tweenray):
    return read_png(tweenray.folder / "3.png")


@pytest.mark.parametrize("path, scene, keys", IDLE, ids=[f"{path}.{next(iter(keys))}" for path, _, keys in IDLE])
def test_a_key_that_does_nothing_gets_one_warning(tweenray, path, scene, keys):
    gltf = Gltf()
    gltf.mesh_node()
    tweenray.write("card.glb", gltf.glb())
    tweenray.write("sky.png", image_bytes([[[255, 0, 0], [0, 0, 255]]]))
    assert warnings_of(tweenray, scene) == []
    without = pixels(tweenray)
    for key, value in keys.items():
        steps = [int(step) if step.isdigit() else step for step in path.split(".")]
        warnings = warnings_of(tweenray, edited(scene, (*steps, key), value))
        assert len(warnings) == 1 and warnings[0].startswith(f"{path}.{key}: has no effect")
        assert (pixels(tweenray) == without).all(), key


@pytest.mark.parametrize("scene, name, path", [
    (things(), "sun", "light.power"), (things(), "eye", "rotation.z"), (group(), "it", "visible_to.camera"),
    (lens(), "eye", "camera.focus_distance"), (lens(focal_length=50), "eye", "camera.fov"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_track_that_does_nothing_gets_a_warning(tweenray, scene, name, path):
    keys = [[1, False]] if "visible" in path else [[1, 0.2], [5, 0.9]]
    warnings = warnings_of(tweenray, tracked(scene, name, path, keys=keys))
    assert len(warnings) == 1 and warnings[0].startswith(f'"{name}.{path}" has no effect')


def test_a_key_is_not_idle_if_a_track_gives_it_work_or_an_override_took_its_work_away(tweenray):
    assert warnings_of(tweenray, tracked(lens(focus="box"), "eye", "camera.f_stop")) == []
    assert warnings_of(tweenray, lens(focus="box", f_stop=2), "--set", "objects.eye.camera.f_stop=0") == []
    assert warnings_of(tweenray, things(it={"light": {}, "scale": 2}, box={"mesh": BOX, "parent": "it"})) == []


def test_the_example_scenes_have_no_idle_key(tweenray):
    assert "no effect" not in tweenray.run("validate", *sorted((ROOT / "scenes").glob("*.json"))).stderr
