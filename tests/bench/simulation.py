"""The parts that run generated scenes: posing, particles, and growth with size."""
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
