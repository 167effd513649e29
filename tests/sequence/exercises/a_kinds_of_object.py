"""Each kind of object, large in the picture. This file comes first, since a row is tried once on each kind."""
from support.exercises import BOX, stage
from support.gltf import Gltf

NO_EFFECT = {"scene.version": "it has one value", "golden.*": "for golden images", "scene.golden": "likewise",
             "render.video_quality": "a video has no fingerprint"}
VALUES = {"object.material": ["red"], "object.parent": ["sun"], "object.asset": ["other.glb"]}
RED = {"materials": {"red": {"base_color": [0.9, 0.1, 0.1]}}}
SPRAY = {"count": 12, "radius": 0.3, "normal_speed": 9, "end": 2}


def write_card(tweenray, name, size):
    gltf = Gltf()
    gltf.add("nodes", name="card", mesh=gltf.add("meshes", primitives=[gltf.square()]), scale=[size] * 3)
    tweenray.write(name, gltf.glb())


def scenes(tweenray):
    write_card(tweenray, "card.glb", 1)
    write_card(tweenray, "other.glb", 0.5)
    yield stage({"box": {"mesh": BOX}}, **RED)
    yield stage({"model": {"asset": "card.glb"}, "model/card": {}}, **RED)
    yield stage({"group": {}, "box": {"mesh": BOX, "parent": "group"}}, **RED)
    yield stage({"spray": {"emitter": SPRAY}}, **RED)
    yield stage({"model": {"asset": "card.glb", "visible": False},
                 "spray": {"emitter": {**SPRAY, "instance": {"object": "model", "align": "spin"}}, "visible_to": {}}},
                **RED)
    yield stage({"rig": {"armature": {"bones": {"arm": {"radius": 2}}}},
                 "skin": {"mesh": BOX, "skin": {"armature": "rig"}}}, **RED)
    yield stage({"model": {"asset": "card.glb", "shadow_catcher": True}, "box": {"mesh": BOX}},
                render={"transparent": True})
