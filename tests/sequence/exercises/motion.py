"""Tracks, actions, clips, drivers, constraints and paths."""
from support.exercises import BOX, boxes, stage
from support.gltf import Gltf

NO_EFFECT = {"constraint.name": "only tracks read it"}
VALUES = {"track.material": ["blue"], "driver.material": ["blue"], "driven_property.material": ["blue"],
          "driver.property": ["controls.other"], "clip.mask": ["tip"], "clip.except": ["arm"], "path.along": ["c"],
          **{f"{table}.property": ["translation.z"] for table in ("track", "action_track", "driven_property")},
          **{f"{table}.{side}": [[0, 0.3], [9, 0.3]] for table in ("key", "driver_key") for side in ("left", "right")},
          "bone.clips": [["slide"]], "bone.constraints": [[{"type": "copy_location", "target": [1, 1, 0]}]],
          "bone.path": [[[0, 0, 0], [1, 1, 0]]], "constraint.up_axis": ["x"], "constraint.up": [[1, 1, 0]],
          "constraint.end": [2], "constraint.target": ["sun"],
          "modifier.end": [2], "modifier.fade": [5], "clip.fade_in": [5]}
MATERIALS = {"red": {"base_color": [1, 0, 0], "roughness": 0.2}, "blue": {"base_color": [0, 0, 1]}}


def curves(when, now, **subject):
    """Curves in which each key of a curve matters at the time `now`."""
    def keys(first, last):
        return [{when: now + first, "value": 0}, {when: now + last, "value": 0.5}]
    return [{**subject, "property": "translation.x", "keys": keys(-1, 2)},
            {**subject, "property": "translation.y", "keys": keys(-1, 2), "interpolation": "hermite"},
            {**subject, "property": "rotation.x", "keys": keys(-2.5, -0.5), "interpolation": "linear"},
            {**subject, "property": "rotation.y", "keys": keys(0.5, 2.5), "interpolation": "linear"}]


def tracks():
    waves = [{"type": "noise", "start": 1}]
    return stage(boxes(a={"material": "red"}, b={"material": "blue"}), materials=MATERIALS, tracks=[
        *curves("frame", 3, object="a"), {"object": "b", "property": "translation.z", "modifiers": waves},
        {"material": "red", "property": "metallic", "keys": [[1, 0], [5, 1]]}])


def drivers():
    controls = {"controls": {"grip": {"value": 0.5}, "other": 0.2}}
    scene = stage({**boxes(a={"material": "red", **controls}, b={"material": "blue", "controls": {"grip": 0.1}}),
                   "rig": {"armature": {"bones": {"arm": {"controls": {"grip": 0.3}}}}}}, materials=MATERIALS)
    scene["drivers"] = [
        {"object": "a", "property": "controls.grip", "drives": curves("at", 0.5, object="a")},
        {"object": "b", "property": "controls.grip",
         "drives": [{"object": "b", "property": "scale.x", "from": 1, "to": 2}]},
        {"object": "rig/arm", "property": "controls.grip",
         "drives": [{"object": "b", "property": "scale.y", "from": 1, "to": 2}]},
        {"material": "red", "property": "roughness",
         "drives": [{"material": "red", "property": "metallic", "from": 0, "to": 1}]}]
    return scene


def clips():
    slide = {"property": "translation.x", "keys": [[0, 0], [2, 0.5]], "modifiers": [{"type": "oscillate"}]}
    actions = {"wave": {"tracks": curves("frame", 3, bone="arm")}, "slide": {"tracks": [slide], "length": 2}}
    rig = {"armature": {"bones": {"arm": {"radius": 2}, "tip": {"parent": "arm"}}}, "clips": [{"name": "wave"}]}
    return stage({"rig": rig, "skin": {"mesh": BOX, "skin": {"armature": "rig"}},
                  **boxes(a={"clips": [{"name": "slide", "loop": True, "end": 4, "step": 0.7}]})}, actions=actions)


def constraints():
    far = {"target": "leader"}
    limits = {axis: [0.4, 0.6] for axis in "xyz"}
    rules = {"look_at": far, "copy_location": far, "limit_location": limits, "stretch_to": far, "child_of": far,
             "limit_distance": {**far, "distance": [0, 0.5]}}
    followers = boxes(**{kind: {"constraints": [{"type": kind, **keys}]} for kind, keys in rules.items()})
    return stage({"leader": {"translation": [1, 1, 1], "parent": "floor"}, **followers},
                 tracks=[{"object": "leader", "property": "translation.x", "keys": [[0, 0], [9, 2]]}])


def scenes(tweenray):
    yield from (tracks(), drivers(), clips(), constraints())
    points = [[0, 0, 0], [1, 0, 1], [0, 1, 1], [-1, 0, 0]]
    yield stage(boxes(a={"path": {"points": points}}, b={"path": {"along": "a"}}, c={"path": points[::-1]}))
    gltf = Gltf()
    node = gltf.mesh_node()
    for axis in ([1, 0, 0], [0, 1, 0]):
        gltf.animate((node, "translation"), [0, 1], [[0, 0, 0], axis])
    yield stage({"model": {"asset": str(tweenray.write("clips.glb", gltf.glb())), "clips": [{"index": 0}]}})
