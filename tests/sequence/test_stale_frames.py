"""For every row of the tables of properties, on every kind of object: an edit that changes pixels makes a frame stale.

The rows come from the schema, so new ones are tried with no change here. Each is edited in the scenes of exercises/.
After an edit the frame must be stale, or else render to the very same bytes. Each row must make a frame stale
somewhere, or it would pass for want of a scene that shows it.
"""
import fnmatch
import json
import os
import runpy
import subprocess
import tempfile
from pathlib import Path

import pytest

from support.edits import Tables, edited, guesses
from support.program import PROGRAM, Program

DONE, STALE, REFUSED = 0, 1, 2
FRAME = 3
PICTURE = {"width": 16, "height": 12, "samples": 2, "bounces": 2}
FILES = sorted((Path(__file__).parent / "exercises").glob("*.py"))
ONLY = os.environ.get("EXERCISES")

ADVICE = """
No edit of these rows made a frame stale, so nothing shows that the fingerprint follows them. Add a file
tests/sequence/exercises/NAME.py, or add to one:

    def scenes(tweenray):        # tweenray.write(name, content) makes a file that a scene needs
        yield stage({"box": {"mesh": {"shape": "box"}, "your_table": {"your_key": 2}}})     # from support.exercises

    VALUES = {"your_table.file": ["other.png"]}          # if another value cannot be guessed from the schema
    NO_EFFECT = {"your_table.label": "a reason"}         # if the row never reaches a frame; * matches any text

One record of a table is enough for all of its rows that matter at frame 3. EXERCISES=NAME runs that file alone,
for the tables that no other file has.
"""


def depends_on_kind(site):
    """Whether a row that is exercised is worth trying on another kind: it is written, or is close to the object."""
    return site.value is not None or (site.path[0] == "objects" and len(site.path) <= 4)


class FrameServer:
    def __init__(self, folder):
        program = PROGRAM.parent / "tests/frame_server"
        assert program.exists(), "build the target frame_server"
        self.folder = folder
        self.process = subprocess.Popen([program], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        encoding="utf-8", errors="replace", bufsize=1)

    def ask(self, verb, scene, name):
        """The status, the message and the frame's file. A scene's extras may name its format."""
        output = f"{name}.{scene.get('extras', {}).get('format', 'png')}"
        self.process.stdin.write(f"{verb} {FRAME} {output} {json.dumps(scene)}\n")
        answer = self.process.stdout.readline()
        assert answer, f"the renderer crashed on {json.dumps(scene)}"
        assert int(answer[0]) <= REFUSED, answer
        return int(answer[0]), answer[2:].strip(), self.folder / output

    def close(self):
        self.process.communicate()
        assert self.process.returncode == 0


class Survey:
    """Edits scenes, and notes which rows made a frame stale, and which changed one that stayed current."""

    def __init__(self, server, tables, values):
        self.server, self.tables, self.values = server, tables, values
        self.exercised = set()
        self.tried = set()
        self.left_to_others = set()
        self.outcomes = {}
        self.faults = []

    def candidates(self, site, sites):
        """Names and other texts are taken from the same row elsewhere. None removes the key."""
        row = site.rows[-1]
        texts = sorted({other.value for other in sites if other.rows[-1] == row and isinstance(other.value, str)})
        found = self.values.get(row, []) + guesses(site) + (texts[:3] if "enum" not in site.spec else []) + [None]
        return [value for value in found if value != site.value]

    def try_site(self, scene, frame, site, sites, is_search):
        row = site.rows[-1]
        for value in self.candidates(site, sites):
            changed = edited(scene, site.path, value)
            edit = f"{'.'.join(map(str, site.path))}={json.dumps(value)[:60]}"
            status, message, _ = self.server.ask("verify", changed, "first")
            if status == STALE:
                self.exercised.update(site.rows)
                return
            if status == REFUSED:
                self.outcomes.setdefault(row, f"{edit} was refused: {message}")
                continue
            self.outcomes[row] = f"{edit} left the frame current"
            if is_search:
                continue
            status, message, again = self.server.ask("render", changed, "again")
            if status == DONE and again.read_bytes() != frame:
                self.faults.append(f"{row}: {edit}")
            if site.value is None or row in self.exercised:
                return

    def is_worth_trying(self, site, is_search):
        """The first round tries a row once on each kind, and the second searches everywhere for the rest."""
        is_new = not self.exercised.issuperset(site.rows)
        if is_search or (is_new and site.value is not None):
            return is_new
        return (site.rows[-1], site.kind) not in self.tried and (is_new or depends_on_kind(site))

    def try_scene(self, scene, name, is_search):
        scene = {**scene, "render": {**PICTURE, **scene.get("render", {})}}
        status, message, first = self.server.ask("render", scene, "first")
        assert status == DONE, f"{name}: {message}"
        frame = first.read_bytes()
        sites = self.tables.sites(scene)
        for site in sites:
            if self.is_worth_trying(site, is_search):
                self.tried.add((site.rows[-1], site.kind))
                self.try_site(scene, frame, site, sites, is_search)


@pytest.fixture(scope="module")
def folder():
    """In memory where that can be, since each frame is flushed to its disk."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as name:
        yield Path(name)


@pytest.fixture(scope="module")
def survey(folder):
    tweenray = Program(folder)
    tweenray.schema = json.loads(tweenray.run("schema").stdout)
    exercises = {path.stem: runpy.run_path(str(path)) for path in FILES}
    values = {}
    for exercise in exercises.values():
        for row, given in exercise.get("VALUES", {}).items():
            values.setdefault(row, []).extend(given)
    result = Survey(FrameServer(tweenray.folder), Tables(tweenray.schema), values)
    patterns = [pattern for exercise in exercises.values() for pattern in exercise.get("NO_EFFECT", {})]
    result.exercised = {row for pattern in patterns for row in fnmatch.filter(result.tables.all_rows(), pattern)}
    try:
        for is_search in (False, True):
            for name, exercise in exercises.items():
                for scene in exercise["scenes"](tweenray):
                    if ONLY in (None, name):
                        result.try_scene(scene, name, is_search)
                    elif not is_search:
                        result.left_to_others.update(site.rows[-1] for site in result.tables.sites(scene))
    finally:
        result.server.close()
    return result


def test_an_edit_that_changes_pixels_makes_the_frame_stale(survey):
    assert survey.tried
    assert not survey.faults, "\n".join(["These edits changed a frame that stayed current:", *survey.faults])


def test_every_row_is_exercised(survey):
    rows = {row for row, _ in survey.tried} - survey.left_to_others if ONLY else survey.tables.all_rows()
    lines = [f"  {row}: {survey.outcomes.get(row, 'no scene has it, or no other value is known')}"
             for row in sorted(rows - survey.exercised)]
    if lines:
        pytest.fail(ADVICE + "\n".join(lines), pytrace=False)
