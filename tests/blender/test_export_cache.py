"""How the program runs Blender and keeps what it exports. A small program stands in for Blender."""
import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest

from support.program import PROGRAM, ROOT
from support.sequences import contents


class Studio:
    def __init__(self, program):
        self.program, self.folder = program, program.folder
        self.cache = self.folder / "cache/tweenray/exports"
        self.environment = {**os.environ, "PATH": str(self.folder / "bin"),
                            "XDG_CACHE_HOME": str(self.folder / "cache")}
        self.environment.pop("TWEENRAY_BLENDER", None)
        self.install(f"#!{sys.executable} -IS\n" + (ROOT / "tests/support/mock_blender.py").read_text())
        self.program.write("paint", "0.5")
        self.save()

    def install(self, text):
        self.program.write("bin/blender", text).chmod(0o755)

    def save(self, name="shot.blend", **shot):
        self.program.write(name, "BLENDER" + json.dumps(shot))

    def run(self, line, *more, expect=0, **variables):
        return self.program.run(*line.split(), *more, expect=expect, env={**self.environment, **variables})

    def start(self, line):
        return subprocess.Popen([PROGRAM, *line.split()], cwd=self.folder, env=self.environment,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def take_log(self):
        log = self.folder / "log"
        lines = log.read_text().splitlines() if log.exists() else []
        log.unlink(missing_ok=True)
        return [json.loads(line) for line in lines]

    def exported(self):
        return [frame for word, *frames in self.take_log() if word == "export" for frame in frames]

    def cached_files(self):
        return [path for path in (self.folder / "cache").rglob("*") if path.is_file()]

    def frames(self, name):
        return contents(self.folder / name)


@pytest.fixture
def studio(tweenray):
    return Studio(tweenray)


def test_only_the_frames_asked_for_are_exported_and_only_once(studio):
    studio.run("render shot.blend -f 5,2 -o a/")
    assert studio.exported() == [2, 5]
    studio.run("render shot.blend -o b/")
    assert studio.exported() == [1, 3, 4, 6]
    (studio.folder / "shot.blend").touch()
    studio.run("render shot.blend -o c/ --set render.seed=0")
    assert studio.take_log() == [] and studio.frames("b") == studio.frames("c")
    assert studio.frames("a").items() <= studio.frames("b").items() and len(set(studio.frames("b").values())) == 6


def test_a_frame_is_saved_while_later_ones_are_still_being_exported(studio):
    studio.save(end=20, wait=20, **{"for": str(studio.folder / "a/0001.png")})
    studio.run("render shot.blend -o a/ -t 2 --blender-timeout 60")
    assert len(studio.frames("a")) == 20


@pytest.mark.parametrize("change, flags", [
    (lambda studio: studio.program.write("paint", "0.2"), ""), (lambda studio: studio.save(end=7), ""),
    (lambda studio: studio.install((studio.folder / "bin/blender").read_text() + "# upgraded\n"), ""),
    (lambda studio: next(studio.cache.rglob("paint-*")).write_text("{"), ""),
    (lambda studio: [path.write_bytes(path.read_bytes()[:-5]) for path in studio.cache.rglob("*.record")], ""),
    (lambda studio: None, "-y"), (lambda studio: None, "-S Other"), (lambda studio: None, "--allow-missing-textures"),
    (lambda studio: None, "--set render.shutter=0.5"),
], ids=["texture", "file", "blender", "damaged data", "damaged record", "scripts", "scene", "textures", "shutter"])
def test_whatever_decides_an_export_makes_it_anew(studio, change, flags):
    studio.run("render shot.blend -f 1 -o a/")
    studio.take_log()
    change(studio)
    studio.run(f"render shot.blend -f 1 -o b/ {flags}")
    assert studio.exported() == [1]
    assert (studio.frames("a") == studio.frames("b")) == ((studio.folder / "paint").read_text() == "0.5")


def test_concurrent_runs_give_the_same_frames_while_the_cache_is_emptied_under_them(studio):
    studio.environment["TWEENRAY_CACHE_MEGABYTES"] = "0"
    runs = [studio.start(f"render shot.blend -t 1 -o run{number}/") for number in range(6)]
    assert [(run.communicate()[1], run.returncode) for run in runs] == [(b"", 0)] * 6
    assert all(studio.frames(f"run{number}") == studio.frames("run0") for number in range(6))
    studio.run("validate shot.blend")
    assert studio.cached_files() == []


def test_the_entry_that_was_used_least_recently_goes_first(studio):
    for name in "abc":
        studio.save(f"{name}.blend", notes=["x" * 200_000])
    for name in "abac":
        studio.run(f"render {name}.blend -f 1 -o out/", TWEENRAY_CACHE_MEGABYTES="1")
        time.sleep(0.02)
    studio.take_log()
    assert sum(path.stat().st_size for path in studio.cached_files()) <= 2**20
    for name, frames in (("a", []), ("c", []), ("b", [1])):
        studio.run(f"render {name}.blend -f 1 -o out/")
        assert studio.exported() == frames


def test_a_shot_that_is_larger_than_the_cache_loses_the_frames_behind_the_render(studio):
    """The data of the first segment goes unused for four, and is then named again."""
    studio.save(end=130, variants={"3": 1, "7": 2, "15": 3, "31": 4})
    studio.run("render shot.blend -o a/ -t 2", TWEENRAY_CACHE_MEGABYTES="0")
    log = studio.take_log()
    assert [line[0] for line in log].count("start") == 2
    assert max(sum(name.endswith(".record") for name in line) for line in log if line[0] == "holds") <= 4
    studio.run("verify shot.blend -o a/")


def test_a_cache_that_cannot_be_written_is_no_obstacle(studio):
    studio.program.write("temporary/keep", "")
    studio.run("render shot.blend -f 1 -o a/", XDG_CACHE_HOME=str(studio.folder / "paint"),
               TMPDIR=str(studio.folder / "temporary"))
    assert os.listdir(studio.folder / "temporary") == ["keep"]


def test_warnings_come_once_and_from_the_cache_too_and_strict_fails_on_them(studio):
    studio.save(warnings=[[2, "object 'Ball': hair"], [5, "object 'Ball': hair"]], notes=["it is EEVEE's"])
    for _ in range(2):
        assert studio.run("render shot.blend -o a/").stderr.splitlines() == [
            "shot.blend: note: it is EEVEE's", "shot.blend: warning: object 'Ball': hair"]
    assert studio.run("render shot.blend -o b/ --strict", expect=2).stderr.count("error: object 'Ball': hair") == 1
    assert studio.frames("b") == {}
    assert studio.run("validate shot.blend").stdout == "shot.blend: ok, 1 warning\n"
    studio.run("validate shot.blend --strict", expect=2)
    studio.run("validate shot.blend --strict -f 3")


def test_an_override_wins_over_exported_keys(studio):
    def positions(*flags):
        lines = studio.run("eval shot.blend -f 2,4", *flags).stdout.splitlines()
        return [json.loads(line)["objects"]["Ball"]["position"] for line in lines]

    assert positions() == [[0.25, 0, -4], [0.5, 0, -4]]
    assert positions("--set", "objects.Ball.translation=[1,2,3]") == [[1, 2, 3]] * 2
    assert positions("--set", "objects.Ball.translation.y=2") == [[0.25, 2, -4], [0.5, 2, -4]]
    assert positions("--strict", "--set", "objects.Ball.001.scale=2") == positions()
    assert "did you mean" in studio.run("eval shot.blend --set objects.Bal.scale=2", expect=2).stderr


def test_packs_and_exports_need_no_blender_and_no_cache(studio):
    studio.run("render shot.blend -f 2..3 -o a/ --set render.exposure=-1")
    studio.run("pack shot.blend pack -f 2..3 --set render.exposure=-1 --strict --set objects.Ball.001.scale=2")
    studio.run("export shot.blend kept -f 2..3")
    (studio.folder / "bin/blender").unlink()
    (studio.folder / "cache").rename(studio.folder / "gone")
    studio.run("render pack/shot.json -o b/ --root pack")
    studio.run("render kept/shot.json -o c/ --set render.exposure=-1")
    assert studio.frames("a") == studio.frames("b") == studio.frames("c")
    assert "frame 4 was not exported" in studio.run("render pack/shot.json -f 4", expect=2).stderr
    assert "frame 4 was not exported" in studio.run("eval kept/shot.json -f 4", expect=2).stderr


def test_a_farm_job_carries_its_export(studio):
    for name, body in (("sbatch", "echo 7"), ("scontrol", "echo MaxArraySize = 1001")):
        studio.program.write(f"bin/{name}", f"#!/bin/sh\n{body}\n").chmod(0o755)
    studio.run("farm submit shot.blend -f 3..4 -o farm/ --job job")
    assert studio.exported() == [3, 4]
    studio.run("farm work job --task 0", PATH="/nowhere", XDG_CACHE_HOME=str(studio.folder / "other"))
    studio.run("verify shot.blend -f 3..4 -o farm/")


def test_info_lists_what_blender_reads(studio):
    info = json.loads(studio.run("info shot.blend --json").stdout)
    assert [os.path.basename(file["path"]) for file in info["files"]] == ["shot.blend", "paint"]


def test_golden_takes_blend_files_and_names_what_changed(studio):
    studio.run("golden . --update")
    assert studio.exported() == [1, 2, 3, 4, 5, 6] and len(studio.frames("golden/shot")) == 3
    studio.program.write("paint", "0.1")
    assert "Paint" in studio.run("golden .", expect=1).stdout


def test_blenders_flags_fall_back_on_the_files_own_output_settings(studio):
    saved = re.findall(r"^Saved: '(.*)'", studio.run("-b shot.blend -a").stdout, re.M)
    assert saved == [str(studio.folder / f"frames/000{frame}.jpg") for frame in (1, 3, 5)]
    assert studio.run("-b shot.blend -a").stdout.count("skipping existing frame") == 3
    studio.take_log()
    studio.run("-b shot.blend -E CYCLES -f 1")
    assert "-E CYCLES" in " ".join(studio.take_log()[0])
    assert "Saved: 'x2.png'" in studio.run("-b shot.blend -o x# -F PNG -s 2 -j 9 -a").stdout


def test_scripts_go_to_blender_in_their_order_and_their_export_is_not_kept(studio):
    studio.run("-b shot.blend --python-expr one -S Night -P two.py --python-expr three -f 1 -- --own 4")
    line = " ".join(studio.take_log()[0])
    assert re.search(r"shot.blend -S Night --python-expr one --python two.py --python-expr three .* -- --own 4$", line)
    assert "--disable-autoexec" in line and studio.cached_files() == []


@pytest.mark.parametrize("shot, words", [({"crash": 5}, "crashed with SIGSEGV"), ({"hang": 5}, "Blender hangs")])
def test_a_blender_that_fails_midway_leaves_no_cache_and_the_earlier_frames(studio, shot, words):
    studio.save(**shot)
    timeout = 3 if "hang" in shot else 60
    errors = studio.run(f"render shot.blend -o a/ --blender-timeout {timeout}", expect=3).stderr
    assert errors.count("shot.blend: error: ") == 1 and words in errors
    assert list(studio.frames("a")) == ["0001.png", "0002.png"] and studio.cached_files() == []


@pytest.mark.parametrize("body, words", [
    ("echo no libGL >&2; exit 127", "exit status 127; it printed: no libGL"), ("exit 0", "ended early"),
    ("kill -ABRT $$", "crashed with SIGABRT"), ("kill -KILL $$", "lack of memory"),
    ("/bin/sleep 100 & echo $! > sleeper; wait", "Blender hangs"),
])
def test_a_blender_that_never_answers_is_a_clear_error(studio, body, words):
    studio.install(f"#!/bin/sh\n{body}\n")
    timeout = 1 if "sleep" in body else 60
    assert words in studio.run(f"info shot.blend --blender-timeout {timeout}", expect=3).stderr
    assert studio.cached_files() == []
    if "sleep" in body:
        wait_until(lambda: not is_alive(int((studio.folder / "sleeper").read_text())))


def is_alive(process):
    try:
        with open(f"/proc/{process}/stat") as status:
            return ") Z" not in status.read()
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_only_whole_files_in_the_cache_by_the_next_run_at_the_latest(studio, number):
    studio.save(wait=1, **{"for": str(studio.folder / "go")})
    run = studio.start("info shot.blend")
    log = studio.folder / "log"
    wait_until(lambda: log.exists() and '"export", 1' in log.read_text())
    run.send_signal(number)
    assert (b"cancelled" in run.communicate()[1]) == (number == signal.SIGINT) and run.returncode == -number
    if number == signal.SIGKILL:
        studio.program.write("go", "")
        studio.save("other.blend")
        studio.run("info other.blend")
    assert {path.suffix for path in studio.cached_files()} == {"", ".json", ".record"}


@pytest.mark.parametrize("content, line, words", [
    (None, "render none.blend", "cannot open it"), ("", "render bad.blend", "not a .blend file"),
    ("version https://git-lfs.github.com/spec/v1", "info bad.blend", "git lfs pull"),
    (None, "render shot.blend --root .", "--root cannot hold"), (None, "eval shot.blend -f 1.5", "whole frames"),
    (None, "export shot.blend bin", "not empty"), (None, "export paint out", "takes a .blend"),
])
def test_bad_input_is_named(studio, content, line, words):
    if content is not None:
        studio.program.write("bad.blend", content)
    assert words in studio.run(line, expect=2).stderr


def test_the_search_for_blender_passes_over_our_own_program(studio):
    (studio.folder / "farm").mkdir()
    (studio.folder / "farm/blender").symlink_to(PROGRAM)
    assert 'no "blender" is on the PATH' in studio.run("info shot.blend", expect=3, PATH="farm").stderr
    studio.run("info shot.blend", PATH="farm:bin")
    studio.run("info shot.blend --blender bin/blender", PATH="farm")
    studio.run("info shot.blend", PATH="farm", TWEENRAY_BLENDER="bin/blender")
