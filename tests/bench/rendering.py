"""The parts that render the project's own scenes."""
import json
import math
import os
import resource
import statistics
import time

from harness import PROGRAM, Failure, output_of, print_table
from shots import Shot, rms

SCENES = ("demo", "cornell_box", "lamp")
SMALL_JOB_SCENE = "walk"
MOST_TRIES = 10
SEQUENCE_FRAMES, SEQUENCE_SAMPLES = 24, 8


def race_shots(harness):
    for name in SCENES:
        if name not in harness.shots:
            harness.shots[name] = Shot(harness, name, *harness.size((640 * 360, 24, 2), (96 * 54, 8, 2)))
    return [harness.shots[name] for name in SCENES]


def our_noise(shot, samples):
    for seed in (0, 1):
        output_of(*shot.ours(f"seed{seed}", last=shot.first, samples=samples, seed=seed))
    return rms(shot.picture("seed0") - shot.picture("seed1"))


def samples_to_match(shot, noise):
    """The fewest samples tried that are no noisier. Each try is a guess by the inverse square law."""
    enough, tried = [], set()
    samples = shot.samples
    while samples not in tried and len(tried) < MOST_TRIES and len(enough) < 2:
        tried.add(samples)
        ratio = our_noise(shot, samples) / noise
        if ratio <= 1:
            enough.append(samples)
        samples = max(1, math.ceil(samples * ratio**2))
    if not enough:
        raise Failure(f"no sample count brought {shot.name} down to the noise of Cycles")
    return min(enough)


def race(harness):
    """time and memory beside Cycles at equal noise, with all instructions and with AVX2 alone"""
    rows, ratios = [], []
    for shot in race_shots(harness):
        theirs = harness.measure(*shot.cycles("cycles"))
        output_of(*shot.cycles("reseeded", last=shot.first, seed=1))
        samples = samples_to_match(shot, rms(shot.picture("cycles") - shot.picture("reseeded")))
        ours = harness.measure(*shot.ours("ours", samples=samples), repeats=3)
        narrow = harness.measure(*shot.ours("ours", "--isa", "avx2", samples=samples))
        ratios.append((theirs.seconds / ours.seconds, theirs.seconds / narrow.seconds))
        rows.append(
            [
                shot.name,
                f"{theirs.seconds:.1f} s",
                f"{ours.seconds:.2f} s",
                f"{shot.samples} : {samples}",
                *(f"{ratio:.1f}×" for ratio in ratios[-1]),
                f"{theirs.megabytes:.0f} : {ours.megabytes:.0f} MB",
                f"{shot.disagreement('ours', 'cycles'):.3f}",
            ]
        )
    rows.append(
        [
            "geometric mean",
            "",
            "",
            "",
            *(f"{statistics.geometric_mean(column):.1f}×" for column in zip(*ratios)),
            "",
            "",
        ]
    )
    print_table(
        "Rendering beside Cycles",
        f"Whole processes, {shot.last - shot.first + 1} frames of {shot.pixels:,} pixels. Noise is the RMS "
        "difference between two seeds, and Tweenray takes enough samples to have no more than Cycles. "
        "Neither denoises, clamps or blurs, and both go without textures, sheen and absorption. Cycles is "
        "given each frame's finished triangles and particles, while Tweenray's time includes simulating up "
        "to the shot. The difference is the mean over 16-pixel blocks, where white is 1.",
        ["scene", "Cycles", "Tweenray", "samples", "speed", "with AVX2 alone", "peak memory", "difference"],
        rows,
    )


def thumbnail(harness):
    """one small frame as a whole process, and a golden suite of 50 scenes against ten such runs of Blender"""
    shot = Shot(harness, SMALL_JOB_SCENE, *harness.size((320 * 180, 4, 1), (96 * 54, 4, 1)))
    count, starts = harness.size((50, 10), (2, 1))
    commands = shot.ours("ours"), shot.cycles("cycles")
    ours = harness.measure(*commands[0], repeats=9).seconds
    theirs = [harness.measure(*commands[1]).seconds for _ in range(starts)]
    shot.disagreement("ours", "cycles")

    folder = harness.folder / "suite"
    for index in range(count):
        harness.write(f"suite/shot{index}.json", {"include": str(shot.scene), "render": {"seed": index}})
    suite = [
        PROGRAM,
        "golden",
        folder,
        *(f"--set={setting}" for setting in shot.settings),
        f"--set=golden.frames=[{shot.first - 1}, {shot.first}, {shot.first + 1}]",
    ]
    output_of(*suite, "--update")
    checked = harness.measure(*suite).seconds
    print_table(
        "Small jobs",
        f"Whole processes, on {shot.name} at {shot.width}x{shot.height} and {shot.samples} samples.",
        ["job", "Blender", "Tweenray", "speed"],
        [
            [
                "one frame",
                f"{statistics.median(theirs):.2f} s",
                f"{ours:.3f} s",
                f"{statistics.median(theirs) / ours:.1f}×",
            ],
            [
                f"one frame {starts} times, against a golden suite of {count} scenes of 3 frames",
                f"{sum(theirs):.1f} s",
                f"{checked:.1f} s",
                f"{sum(theirs) / checked:.1f}×",
            ],
        ],
    )


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_sequence(harness, shot, thread_count):
    """The seconds that passed, those of the processors, and those of each stage."""
    command = shot.ours("threads", "-t", thread_count, "--progress", "json", samples=SEQUENCE_SAMPLES,
                        last=shot.first + harness.size(SEQUENCE_FRAMES, 3) - 1)
    start, busy = time.perf_counter(), processor_seconds()
    stages = json.loads(output_of(*command).splitlines()[-1])["stats"]
    return time.perf_counter() - start, processor_seconds() - busy, stages


def threads(harness):
    """two threads against one in a sequence, its serial share, and what more cores would give"""
    if len(os.sched_getaffinity(0)) < 2:
        raise Failure("this machine has only one core")
    rows = []
    for shot in race_shots(harness):
        (one, _, stages), (two, busy, _) = (time_sequence(harness, shot, count) for count in (1, 2))
        serial = min(max(2 * two - busy, 0) / busy, 1)
        ordered = max(stages["evaluate"] + stages["fingerprint"], stages["develop"], stages["write"]) / one
        predictions = (1 / (serial + max((1 - serial) / cores, ordered)) for cores in (16, 64))
        rows.append([shot.name, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}×", f"{serial:.1%}", f"{ordered:.1%}",
                     *(f"{speed:.0f}×" for speed in predictions)])
    print_table(
        "Threads",
        f"Whole processes, {SEQUENCE_FRAMES} frames at {SEQUENCE_SAMPLES} samples. The serial share is the time for "
        "which one of two cores stood idle, over the processors' time. The slowest of the stages that take frames one "
        "at a time is given as a share of one thread's time, and bounds the predictions.",
        ["scene", "1 thread", "2 threads", "speed", "serial share", "slowest ordered stage", "predicted, 16 cores",
         "predicted, 64 cores"],
        rows,
    )
