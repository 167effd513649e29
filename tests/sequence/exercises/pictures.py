"""Settings, worlds, cameras, lamps, materials and textures."""
from support.exercises import BOX, boxes, stage
from support.gltf import image_bytes

VALUES = {"texture.image": ["blue.png"], "world.image": ["blue.png"], "render.camera": ["other"],
          "render.border": [[0, 0, 0.5, 0.5]], "scene.include": ["bright.json"]}
MOVING = [{"object": "box", "property": "translation.x", "keys": [[0, -1], [9, 1]]}]


def scenes(tweenray):
    tweenray.write("red.png", image_bytes([[[255, 0, 0], [9, 0, 0]]]))
    tweenray.write("blue.png", image_bytes([[[0, 0, 255], [0, 0, 9]]]))
    tweenray.write("bright.json", {"world": {"strength": 3}})
    other = {"camera": {"f_stop": 0.5, "focus_distance": 3}, "translation": [0, 0, 5]}
    yield stage({"box": {"mesh": BOX}, "other": other}, tracks=MOVING,
                render={"shutter": 1, "overlay": {"trails": True}})
    yield stage({}, extras={"format": "exr"})
    yield stage({}, extras={"format": "exr"}, render={"passes": {"crypto_object": True}})
    yield stage({}, extras={"format": "jpg"})
    yield stage({}, render={"denoise": True, "width": 4, "height": 4})
    yield stage({"eye": other})
    yield stage({"eye": {"camera": {"type": "orthographic"}, "translation": [0, 1, 5], "look_at": [0, 0, 0]}})
    yield stage({kind: {"light": {"type": kind, "power": 50}, "translation": [0, 1, 0], "rotation": [-90, 0, 0]}
                 for kind in ("point", "spot", "area")})
    slots = tweenray.schema["definitions"]["textures"]["properties"].keys() - {"$schema", "extras"}
    yield stage(boxes(a={"material": "painted"}, b={"material": "patterned"}),
                materials={"painted": {"textures": {slot: {"image": "red.png"} for slot in sorted(slots)}},
                           "patterned": {"alpha_mode": "mask", "textures": {"base_color": {"type": "noise"}}}})
    yield stage(boxes(a={"rotation": {"axis": [1, 0, 0], "angle": 20}}, b={"rotation": {"quaternion": [1, 0, 2, 0]}}))
