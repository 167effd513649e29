"""Bodies, joints, shattering, cloth, ragdolls and sprung bones, which all move within the first two frames."""
from support.exercises import stage

BALL = {"shape": "sphere", "radius": 0.3, "segments": 6, "rings": 4}
SHEET = {"shape": "plane", "size": 1, "segments": 3}
SLOW = {"start": 1, "end": 6, "fps": 6}
FEW_STEPS = {"steps_per_frame": 8, "body_substeps": 2, "cloth_substeps": 3}
BONES = {"upper": {"head": [0, -0.6, 0], "tail": [0.6, -0.9, 0]}, "lower": {"parent": "upper", "tail": [1, -0.3, 0.2]},
         "hand": {"parent": "lower", "tail": [1.5, 0, 0.2]}}
VALUES = {
    "joint.object": ["other"], "joint.to": ["other"], "joint.limits": [[-1, 1]], "joint.twist": [[-1, 1]],
    "joint.break_force": [0.01], "joint.break_torque": [0.01], "joint.motor_limit": [0.01], "joint.anchor": [[1, 1, 1]],
    "rigid_body.start": [2], "cloth.start": [2], "ragdoll.start": [2], "shatter.frame": [5],
    "shatter.impact_speed": [90],
    "shatter.material": ["clay"], "cloth.pins": [[1]], "cloth_pin.min": [[0, -1, -1]], "cloth_pin.max": [[0, 1, -0.4]],
    "cloth_pin.vertices": [[14]], "cloth_pin.to": ["floor"], "rope.points": [[[0, 0, 0], [1, 1, 0]]],
    "ragdoll_bone.bone": ["upper"], "ragdoll_bone.swing": [0], "ragdoll_bone.twist": [0],
    "ragdoll_bone.limits": [[-90, 90]],
    "spring.colliders": [[]],
}


def slow(objects, **more):
    return stage(objects, frames=SLOW, physics=FEW_STEPS, **more)


def ball(at, **values):
    return {"mesh": BALL, "translation": at, "rigid_body": values}


def scenes(tweenray):
    moving = {"velocity": [2, -2, 0], "spin": [0, 90, 200], "restitution": 0.3}
    yield slow({"a": ball([-0.7, -0.5, 0], density=500, **moving), "b": ball([0, -0.7, 0.1], mass=50)})
    yield {**slow({"creeping": ball([0, -0.7, 0], velocity=[0.002, 0, 0])}), "frames": {**SLOW, "fps": 1}}
    pair = {"a": ball([0, 0, 0], mass=1, spin=[90, 200, 50]), "other": ball([0.5, 0.1, 0], mass=2, velocity=[-1, 2, 1])}
    tied = {"object": "a", "anchor": [0.3, 0.5, 0], "axis": [0, 0, 1]}
    for joint in ({"type": "wheel", "motor": 90, "stiffness": 50}, {"type": "ball", "to": "other"}):
        yield slow(pair, joints={"j": {**tied, **joint}})
    yield slow({"vase": {**ball([0, -0.5, 0], velocity=[0, -3, 0]), "shatter": {"pieces": 3, "impact_speed": 2}},
                "bomb": {"mesh": BALL, "translation": [1, 0, 0], "shatter": {"pieces": 3, "frame": 2}}},
               materials={"clay": {"base_color": [1, 0, 0]}})
    pins = [{"min": [-1, -1, -1], "max": [1, 1, -0.4]}, {"vertices": [15], "to": "hook"}]
    yield slow({"flag": {"mesh": SHEET, "translation": [0, -0.8, 0],
                         "cloth": {"pins": pins, "stretch": 1, "shear": 0.5}},
                "hook": ball([2, 0, 0]), "wind": {"force": {"type": "wind", "velocity": [2, 0, 0]}},
                "line": {"rope": {"points": [[-1, -0.7, 0], [1, -0.7, 0]], "radius": 0.05, "segments": 6}}})
    changes = [{"bone": "lower", "swing": 20}, {"bone": "hand", "hinge": [0, 0, 1], "limits": [0, 1]}]
    skin = {"mesh": {"shape": "box", "size": [2, 0.2, 0.2], "segments": 3}, "translation": [0.7, -0.5, 0],
            "skin": "rig"}
    yield slow({"rig": {"armature": {"bones": BONES}, "ragdoll": {"bones": changes}}, "skin": skin,
                "a": ball([0.8, 0.1, 0], velocity=[0, -4, 0])})
    hinged = {"bones": [{"bone": "lower", "hinge": [0, 0, 1], "limits": [0, 1]}], "joint_friction": 0}
    yield slow({"rig": {"armature": {"bones": BONES}, "ragdoll": hinged}, "skin": skin},
               joints={"clamp": {"type": "fixed", "object": "rig/upper"}})
    spring = {"frequency": 0.5, "colliders": ["floor"], "radius": 0.3}
    yield slow({"rig": {"armature": {"bones": {**BONES, "hand": {**BONES["hand"], "tail": [1.5, -0.6, 0],
                                                                 "spring": spring}}}}, "skin": skin})
