"""The parts that run generated scenes: posing, particles, liquids, and growth with size."""
import json
import statistics

import numpy

import workloads
from harness import PROGRAM, TOOLS, Failure, output_of, print_table

MOST_VERTEX_ERROR = 1e-3  # metres
MOST_HEIGHT_ERROR = 0.15  # of the particles' mean height; the two programs step and bounce differently


def posing(harness):
    """posing and skinning a crowd, against Blender's frame_set"""
    figures, frames = harness.size((100, 24), (2, 3))
    scene = workloads.crowd(figures, frames)
    path = harness.write("crowd.json", scene)
    theirs = harness.ask_blender("pose_crowd.py", path)
    ours = float(output_of(TOOLS / "bench_time_posing", path))
    vertices = json.loads(output_of(PROGRAM, "eval", path, "-f", frames, "--vertices"))["objects"][
        f"skin{figures - 1}"
    ]["vertices"]
    error = abs(numpy.array(vertices) - theirs["vertices"]).max()
    if error > MOST_VERTEX_ERROR:
        raise Failure(f"a vertex is {error:.3g} m from where Blender has it")
    print_table(
        "Posing",
        f"{figures} figures of {len(scene['tracks']) // figures} keyed bones and {len(vertices):,} vertices "
        f"with four weights each. The mean of {frames} frames, without start-up or loading.",
        ["Blender's frame_set", "Tweenray", "speed", "largest difference"],
        [
            [
                f"{theirs['seconds'] * 1000:.1f} ms",
                f"{ours * 1000:.2f} ms",
                f"{theirs['seconds'] / ours:.1f}×",
                f"{error:.1g} m",
            ]
        ],
    )


def particles(harness):
    """colliding particles, against Blender's"""
    count, frames = harness.size((100000, 48), (2000, 24))
    path = harness.write("shower.json", workloads.shower(count, frames))
    theirs = harness.ask_blender("drop_particles.py", path)
    command = [PROGRAM, "eval", path, "-f", frames]
    ours = harness.measure(*command, repeats=3).seconds
    cloud = json.loads(output_of(*command, "--particles"))["objects"]["cloud"]["particles"]
    height = statistics.fmean(particle["position"][1] for particle in cloud)
    if len(cloud) != count or abs(height / theirs["height"] - 1) > MOST_HEIGHT_ERROR:
        raise Failure(
            f"{len(cloud)} particles end {height:.2f} m high, and Blender's {theirs['height']:.2f} m"
        )
    print_table(
        "Particles",
        f"{count:,} particles bounce off a ring and a floor for {frames} frames, at one step a frame. "
        "Tweenray's time is the whole process, and Blender's leaves out its start-up.",
        ["Blender", "Tweenray", "speed", "mean height at the end"],
        [
            [
                f"{theirs['seconds']:.2f} s",
                f"{ours:.3f} s",
                f"{theirs['seconds'] / ours:.1f}×",
                f"{theirs['height']:.2f}:{height:.2f} m",
            ]
        ],
    )


def dam_break(side, radius):
    """A block of side x side x 0.8 side particles falls across a tank, round a ball that moves against it."""
    length = 2 * radius * side
    water = {"liquid": True, "radius": radius, "shape": "box", "size": [length, length, 0.8 * length], "end": 1,
             "count": round(0.8 * side**3)}
    return {
        "frames": {"start": 1, "end": 48},
        "objects": {
            "tank": {"mesh": {"shape": "box", "size": [2.5 * length, 4 * length, 0.8 * length]},
                     "translation": [0, 2 * length, 0]},
            "ball": {"mesh": {"shape": "sphere", "radius": 0.2 * length}, "translation": [0, 0.25 * length, 0]},
            "water": {"emitter": water, "translation": [-0.75 * length, 0.5 * length, 0]},
        },
        "tracks": [{"object": "ball", "property": "translation.x", "keys": [[1, 0.8 * length], [48, -0.8 * length]]}],
    }


def liquid(harness):
    """a dam break of 100,000 particles, and its growth"""
    side, frames = harness.size((50, 24), (10, 2))
    rows, seconds = [], []
    for own_side, radius in ((side, 0.005), (side // 2, 0.005), (side // 2, 0.01)):
        scene = dam_break(own_side, radius)
        cost = harness.measure(PROGRAM, "eval", harness.write("dam.json", scene), "-s", 2, "-e", frames + 1)
        seconds.append(cost.seconds / frames)
        rows.append([f"{scene['objects']['water']['emitter']['count']:,}", f"{1000 * radius:.0f} mm",
                     f"{seconds[-1]:.3f} s", f"{seconds[0] / seconds[-1]:.1f}×", f"{cost.megabytes:.0f} MB"])
    print_table(
        "Liquids",
        f"A block of water falls across a tank and round a moving ball. The mean of {frames} frames, each with its "
        "surface, in a whole process. The second row is a tank of half the size, and the third the first tank.",
        ["particles", "radius", "a frame", "the first row over this", "peak memory"],
        rows,
    )


def growth(harness):
    """time and memory at ten times the triangles, pixels, lights, particles and frames"""
    base = harness.size(
        dict(triangles=100000, pixels=480 * 270, lights=100, particles=20000, frames=2),
        dict(triangles=400, pixels=32 * 18, lights=2, particles=20, frames=1),
    )

    def cost(sizes, repeats=1):
        path = harness.write("yard.json", workloads.yard(**sizes))
        return harness.measure(PROGRAM, "render", path, "-o", harness.folder / "yard/#.png", repeats=repeats)

    usual = cost(base, repeats=3)
    rows = [["nothing", f"{usual.seconds:.2f} s", "", f"{usual.megabytes:.0f} MB", ""]]
    for name, size in base.items():
        grown = cost({**base, name: 10 * size})
        rows.append(
            [
                name,
                f"{grown.seconds:.2f} s",
                f"{grown.seconds / usual.seconds:.1f}×",
                f"{grown.megabytes:.0f} MB",
                f"{grown.megabytes / usual.megabytes:.1f}×",
            ]
        )
    print_table(
        "Growth",
        "Whole processes at 16 samples, on a scene of "
        + ", ".join(f"{size:,} {name}" for name, size in base.items())
        + ".",
        ["ten times", "time", "growth", "peak memory", "growth"],
        rows,
    )
