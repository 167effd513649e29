"""Writes spin_jump.bvh: a bounce, a jump with a full turn, and a landing.

No one performed it. It is made from key poses, a ballistic flight and legs that reach for planted feet.
Its units are centimetres, and it loops.
"""
import math
from collections.abc import Sequence
from pathlib import Path

Vector = tuple[float, float, float]

RATE = 30
SECONDS = 3.0
THIGH = 43.0
ANKLE_HEIGHT = 7.0
HIP_WIDTH = 9.5
STANCE = 15.0
TAKE_OFF, LANDING = 1.30, 1.98
GRAVITY = 981.0

# Each row is a time and a value.
HIP_HEIGHT = [
    (0, 91),
    (0.22, 82),
    (0.45, 91),
    (0.7, 92),
    (1.1, 62),
    (TAKE_OFF, 99),
    (LANDING, 99),
    (2.16, 62),
    (2.55, 92),
    (3, 91),
]
HIP_BACK = [(0, 0), (0.7, 0), (1.1, -15), (TAKE_OFF, 0), (LANDING, 0), (2.16, -14), (2.55, 1), (3, 0)]
BEND = [
    (0, 2),
    (0.22, 9),
    (0.45, 2),
    (0.7, -6),
    (1.1, 48),
    (1.34, -4),
    (1.64, 6),
    (LANDING, 8),
    (2.2, 42),
    (2.6, -12),
    (3, 2),
]
TWIST = [(0, 0), (0.6, 0), (1.1, -34), (1.36, 22), (1.8, 0), (2.2, 12), (2.6, 0), (3, 0)]
ARM_OUT = [
    (0, 14),
    (0.3, 20),
    (0.68, 30),
    (1.1, 16),
    (1.36, 26),
    (1.66, 128),
    (2.0, 82),
    (2.22, 44),
    (2.6, 140),
    (3, 14),
]
ARM_FORWARD = [
    (0, 4),
    (0.22, -14),
    (0.66, 50),
    (1.08, -70),
    (1.38, 120),
    (1.7, 8),
    (2.0, 10),
    (2.22, 55),
    (2.6, 10),
    (3, 4),
]
ELBOW = [(0, 18), (0.28, 35), (0.7, 60), (1.12, 12), (1.42, 50), (1.7, 14), (2.26, 45), (2.62, 8), (3, 18)]
TUCK = [(0, 0), (TAKE_OFF, 0), (1.64, 30), (LANDING, 0), (3, 0)]
TOE = [(0, 0), (1.18, 0), (TAKE_OFF, 38), (1.64, 45), (LANDING, 38), (2.06, 0), (3, 0)]


def at(keys: Sequence[tuple[float, float]], time: float) -> float:
    """Eases in and out of each key."""
    time %= SECONDS
    (start, first), (end, last) = next(pair for pair in zip(keys, keys[1:]) if time <= pair[1][0])
    share = (time - start) / (end - start)
    return first + (last - first) * share * share * (3 - 2 * share)


def joint(name: str, offset: Vector, *inside: str) -> str:
    body = "".join(f"\t{line}\n" for part in inside for line in part.splitlines())
    channels = "" if name == "End Site" else "\tCHANNELS 3 Yrotation Xrotation Zrotation\n"
    return f"{name}\n{{\n\tOFFSET {offset[0]:g} {offset[1]:g} {offset[2]:g}\n{channels}{body}}}\n"


def chain(links: list[tuple[str, Vector]], tip: Vector) -> str:
    text = joint("End Site", tip)
    for name, offset in reversed(links):
        text = joint(f"JOINT {name}", offset, text)
    return text


def hierarchy() -> str:
    sides = [("Left", 1), ("Right", -1)]
    legs = [
        chain(
            [
                (f"{side}UpLeg", (x * HIP_WIDTH, 0, 0)),
                (f"{side}Leg", (0, -THIGH, 0)),
                (f"{side}Foot", (0, -THIGH, 0)),
            ],
            (0, -4.5, 16),
        )
        for side, x in sides
    ]
    arms = [
        chain(
            [
                (f"{side}Arm", (x * 18, 19, 0)),
                (f"{side}ForeArm", (x * 28, 0, 0)),
                (f"{side}Hand", (x * 25, 0, 0)),
            ],
            (x * 11, 0, 0),
        )
        for side, x in sides
    ]
    neck = chain([("Neck", (0, 23, 0)), ("Head", (0, 8, 0))], (0, 18, 0))
    spine = joint("JOINT Spine", (0, 13, 0), joint("JOINT Spine1", (0, 18, 0), neck, *arms))
    root = joint("ROOT Hips", (0, 0, 0), *legs, spine)
    return root.replace("CHANNELS 3", "CHANNELS 6 Xposition Yposition Zposition", 1)


def leg(side: int, drop: float, ahead: float, toe: float) -> list[Vector]:
    """Two bones of one length, whose ankle is `drop` below the hip and `ahead` of it."""
    out = STANCE - HIP_WIDTH
    reach = min(math.hypot(drop, ahead, out) / (2 * THIGH), 0.999)
    knee = math.degrees(math.acos(reach))
    swing = math.degrees(math.atan2(ahead, drop))
    splay = side * math.degrees(math.asin(out / (2 * THIGH)))
    return [(0, -swing - knee, splay), (0, 2 * knee, 0), (0, swing - knee + toe, 0)]


def sample(time: float) -> list[Vector]:
    flight = min(max(time, TAKE_OFF), LANDING)
    lift = GRAVITY / 2 * (flight - TAKE_OFF) * (LANDING - flight)
    spin = 360 * (flight - TAKE_OFF) / (LANDING - TAKE_OFF)
    height, back, toe = at(HIP_HEIGHT, time), at(HIP_BACK, time), at(TOE, time)
    heel = 16 * math.sin(math.radians(toe)) - 4.5 * (1 - math.cos(math.radians(toe)))
    drop = height - ANKLE_HEIGHT - heel - at(TUCK, time)
    bend, twist = at(BEND, time), at(TWIST, time)
    nod = -0.3 * at(BEND, time - 0.08)
    pose: list[Vector] = [
        (0, height + lift, back),
        (spin, 0, 0),
        *leg(1, drop, -back, toe),
        *leg(-1, drop, -back, toe),
        (twist / 2, bend * 0.65, 0),
        (twist / 2, bend * 0.35, 0),
        (0, nod, 0),
        (-twist / 3, nod, 0),
    ]
    for side in 1, -1:
        pose += [
            (0, -at(ARM_FORWARD, time), side * (at(ARM_OUT, time) - 90)),
            (-side * at(ELBOW, time), 0, 0),
            (-side * 0.4 * at(ELBOW, time - 0.1), 0, 0),
        ]
    return pose


def main() -> None:
    count = round(SECONDS * RATE) + 1
    rows = [
        " ".join(f"{round(value, 2) + 0.0:g}" for vector in sample(i / RATE) for value in vector)
        for i in range(count)
    ]
    text = (
        f"HIERARCHY\n{hierarchy()}MOTION\nFrames: {count}\nFrame Time: {1 / RATE:.9f}\n"
        + "\n".join(rows)
        + "\n"
    )
    Path(__file__).with_suffix(".bvh").write_text(text)


if __name__ == "__main__":
    main()
