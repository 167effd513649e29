"""Measures Tweenray beside Blender, and prints Markdown. Run it as `./run bench`, on a quiet machine.

TWEENRAY names the program (default build/tweenray), and BLENDER names Blender's.
"""
import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path

import denoising
import noise_mode
import physics
import rendering
import shading
import simulation
from harness import BLENDER, PROGRAM, Failure, Harness, output_of

USUAL_PARTS = (
    rendering.race,
    shading.procedural,
    shading.fur,
    shading.cloud,
    rendering.thumbnail,
    simulation.posing,
    simulation.particles,
    simulation.liquid,
    physics.physics,
    rendering.threads,
    simulation.growth,
)
PARTS = {part.__name__: part for part in (*USUAL_PARTS, noise_mode.noise, denoising.denoise, denoising.steady)}


def describe_machine():
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"^model name\s*: (.*)", cpu, re.MULTILINE)
    widest = next(
        (name for flag, name in (("avx512vl", "AVX-512"), ("avx2", "AVX2")) if flag in cpu), "128-bit vectors"
    )
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = [output_of(program, "--version").splitlines()[0] for program in (PROGRAM, BLENDER[0])]
    return (
        f"{' and '.join(versions)}, on {len(os.sched_getaffinity(0))} cores of "
        f"{model[1] if model else platform.machine()} with {widest} and {gigabytes:.0f} GB, "
        f"under {platform.freedesktop_os_release()['PRETTY_NAME']}."
    )


def run_parts(names, harness):
    """True if each gave its figures."""
    failures = 0
    for name in names:
        try:
            PARTS[name](harness)
        except Failure as failure:
            print(f"bench: {name}: {failure}", file=sys.stderr)
            failures += 1
    return failures == 0


def main():
    parser = argparse.ArgumentParser(
        prog="./run bench",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "\n".join(f"  {name:11}{part.__doc__}" for name, part in PARTS.items()),
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all that measure speed")
    parser.add_argument("--quick", action="store_true", help="tiny jobs, only to see that it works")
    parser.add_argument(
        "--keep", metavar="DIR", type=Path, help="work in this new folder, and keep the pictures"
    )
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    if missing := [
        program for program in (PROGRAM, BLENDER[0], "/usr/bin/time") if not shutil.which(program)
    ]:
        parser.error(f"{missing[0]} is not there")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} is already there")

    print(
        describe_machine()
        + (" These are quick jobs, whose figures mean nothing." if options.quick else "")
        + "\n"
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        names = dict.fromkeys(options.parts or [part.__name__ for part in USUAL_PARTS])
        return 0 if run_parts(names, Harness(folder, options.quick)) else 1


if __name__ == "__main__":
    sys.exit(main())
