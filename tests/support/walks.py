"""A BVH walk whose stride and twists are known."""
import numpy

from support.motion import turn

PARENTS = {"Hips": None, "Spine1": "Hips", "Head": "Spine1"}
for side in ("Left", "Right"):
    for chain in (["Spine1", "Arm", "ForeArm", "Hand"], ["Hips", "UpLeg", "Leg", "Foot", "ToeBase"]):
        names = chain[:1] + [side + name for name in chain[1:]]
        PARENTS.update(zip(names[1:], names))

# A walk in a T pose, one second a round: the feet are planted in turn for half of it, and cover 1.2 m.
STRIDE = 1.2
OFFSETS = {"Hips": [0, 0, 0], "Spine1": [0, 0.2, 0], "Head": [0, 0.4, 0], "Arm": [0.2, 0.3, 0], "ForeArm": [0.3, 0, 0],
           "Hand": [0.3, 0, 0], "UpLeg": [0.1, 0, 0], "Leg": [0, -0.45, 0], "Foot": [0, -0.45, 0],
           "ToeBase": [0, -0.08, 0.15]}


def offset_of(name):
    return numpy.multiply(OFFSETS[name.removeprefix("Left").removeprefix("Right")],
                          [-1 if name.startswith("Right") else 1, 1, 1])


def walk_at(time, arm_bend):
    """The rotation of each joint in the world."""
    pose = dict.fromkeys(PARENTS, numpy.eye(3))
    for side, sign, phase in (("Left", 1, time % 1), ("Right", -1, (time + 0.5) % 1)):
        ahead = STRIDE * (abs(phase - 0.5) - 0.25)
        down = 0.8 - 0.15 * max(-numpy.sin(2 * numpy.pi * phase), 0)
        lean, bend = numpy.degrees([numpy.arctan2(ahead, down), numpy.arccos(numpy.hypot(ahead, down) / 0.9)])
        pose[side + "UpLeg"], pose[side + "Leg"] = turn("x", -lean - bend), turn("x", bend - lean)
        pose[side + "Arm"] = turn("x", lean) @ turn("z", -80 * sign)
        pose[side + "ForeArm"] = pose[side + "Hand"] = pose[side + "Arm"] @ turn("y", -arm_bend * sign)
    return pose


def along_x(name, number):
    """Axes in which a bone lies along +X, with a twist of its own."""
    children = [child for child in PARENTS if PARENTS[child] == name]
    x = offset_of(children[0] if children else name)
    x = x / numpy.linalg.norm(x)
    y = numpy.cross(x, [1, 0, 0] if abs(x[0]) < 0.5 else [0, 0, 1])
    return numpy.transpose([x, y, numpy.cross(x, y)]) @ turn("x", 90 * number)


def walk(tweenray, name="walk.bvh", travel=0, is_natural=True, arm_bend=40, heading=0):
    axes = {joint: numpy.eye(3) if is_natural else along_x(joint, i) for i, joint in enumerate(PARENTS)}
    axes[None] = numpy.eye(3)
    order = []

    def hierarchy(joint):
        order.append(joint)
        parent = PARENTS[joint]
        channels = "3" if parent else "6 Xposition Yposition Zposition"
        below = "".join(hierarchy(child) for child in PARENTS if PARENTS[child] == joint)
        return (f"{'JOINT' if parent else 'ROOT'} {joint}\n{{\nOFFSET {words(axes[parent].T @ offset_of(joint))}\n"
                f"CHANNELS {channels} Zrotation Yrotation Xrotation\n{below}}}\n")
    text = f"HIERARCHY\n{hierarchy('Hips')}MOTION\nFrames: 49\nFrame Time: {1 / 48}\n"
    for time in numpy.linspace(0, 1, 49):
        pose = {joint: turn("y", heading) @ own @ axes[joint] for joint, own in walk_at(time, arm_bend).items()}
        text += words(turn("y", heading) @ [0, 0.88, travel * time])
        text += "".join(" " + words(zyx(pose.get(PARENTS[joint], axes[None]).T @ pose[joint])) for joint in order)
        text += "\n"
    return tweenray.write(name, text).name


def words(numbers):
    return " ".join(f"{number:.6f}" for number in numbers)


def zyx(matrix):
    z = numpy.degrees(numpy.arctan2(matrix[1, 0], matrix[0, 0]))
    rest = turn("z", -z) @ matrix
    return z, *numpy.degrees([numpy.arctan2(-rest[2, 0], rest[0, 0]), numpy.arctan2(-rest[1, 2], rest[1, 1])])
