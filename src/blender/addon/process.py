"""Runs the program on one frame, with progress and cancelling."""
import json
import select
import subprocess
import tempfile
from collections.abc import Callable

SECONDS_BETWEEN_CHECKS = 0.05


class RenderError(Exception):
    pass


def follow(process: "subprocess.Popen[bytes]", show: Callable[[float], None], is_cancelled: Callable[[], bool]) -> bool:
    assert process.stdout
    unfinished = b""
    while not is_cancelled():
        if select.select([process.stdout], [], [], SECONDS_BETWEEN_CHECKS)[0]:
            block = process.stdout.read(1 << 16)
            if not block:
                return True
            *lines, unfinished = (unfinished + block).split(b"\n")
            for event in map(json.loads, lines):
                if event["event"] == "progress":
                    show(event["share"])
    return False


def run_program(command: list[str], show: Callable[[float], None],
                is_cancelled: Callable[[], bool]) -> list[str] | None:
    """Returns its warnings, or None if it was cancelled."""
    with tempfile.TemporaryFile("w+", errors="replace") as messages:
        with subprocess.Popen([*command, "--progress", "json"], bufsize=0, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=messages, start_new_session=True) as process:
            is_finished = False
            try:
                is_finished = follow(process, show, is_cancelled)
            finally:
                if not is_finished:
                    process.kill()
        messages.seek(0)
        lines = messages.read().splitlines()
    if is_finished and process.returncode:
        errors = [line.partition(": error: ")[2] for line in lines if ": error: " in line]
        ending = ": ".join([f"the program ended with status {process.returncode}", *lines[-1:]])
        raise RenderError(errors[0] if errors else ending)
    return [line.partition(": warning: ")[2] for line in lines if ": warning: " in line] if is_finished else None
