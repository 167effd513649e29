"""Starts and measures whole processes, and prints tables."""
import json
import os
import subprocess
import time
from collections import namedtuple
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PROGRAM = Path(os.environ.get("TWEENRAY", ROOT / "build/tweenray")).resolve()
TOOLS = PROGRAM.parent / "tests"
BLENDER = [
    os.environ.get("BLENDER", "blender"),
    "--background",
    "--factory-startup",
    "--python-exit-code",
    "1",
]

Cost = namedtuple("Cost", "seconds megabytes")


class Failure(Exception):
    """A part has no honest figure to give."""


def output_of(*command):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode != 0:
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stdout[-1500:]}{done.stderr[-1500:]}")
    return done.stdout


class Harness:
    """`quick` shrinks every job, to show that the benchmark works. Its figures then mean nothing."""

    def __init__(self, folder, quick):
        self.folder = folder
        self.quick = quick
        self.shots = {}

    def size(self, full, quick):
        return quick if self.quick else full

    def write(self, name, scene):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(scene))
        return path

    def measure(self, *command, repeats=1):
        """The median run. A process that we forked would count our own memory too, so `time` starts it."""
        costs = []
        for _ in range(self.size(repeats, 1)):
            start = time.perf_counter()
            output_of("/usr/bin/time", "--format=%M", f"--output={self.folder / 'kilobytes'}", *command)
            costs.append(
                Cost(time.perf_counter() - start, int((self.folder / "kilobytes").read_text()) / 1024)
            )
        return sorted(costs)[len(costs) // 2]

    def ask_blender(self, script, scene_path):
        """What a script of blender/ found."""
        answer = self.folder / "answer.json"
        output_of(*BLENDER, "--python", HERE / "blender" / script, "--", scene_path, answer)
        return json.loads(answer.read_text())


def print_table(title, method, header, rows):
    print(f"## {title}\n\n{method}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
