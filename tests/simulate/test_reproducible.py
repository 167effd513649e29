"""The state is a function of the scene and the frame, with checkpoints or without."""
import copy
import json
import resource
import signal
import subprocess

import pytest

from support.check import assert_near
from support.particles import FLOOR, after, history, keyed, shot
from support.program import PROGRAM

STORM = shot(
    {"count": 150, "rate": 0, "end": 60, "bursts": [{"frame": 31, "count": 40}], "shape": "disc", "radius": 0.03,
     "velocity": [0, -2, 0], "spread": 40, "lifetime": 16, "variation": {"speed": 0.3, "lifetime": 0.3},
     "restitution": 0.6, "friction": 0.2, "drag": 0.3},
    at=(0, 1.3, 0),
    others={"floor": FLOOR, "camera": {"camera": {}},
            "bat": {"mesh": {"shape": "box", "size": [1, 0.2, 0.3]}, "translation": [0, 0.6, 0]},
            "glue": {"mesh": {"shape": "box", "size": 0.3}, "parent": "bat", "collider": {"on_hit": "stick"}},
            "gusts": {"force": {"type": "turbulence", "strength": 4, "octaves": 2}},
            "splash": {"emitter": {"spawn": {"from": "jet", "on": "impact", "count": 2},
                                   "normal_speed": 1, "lifetime": 6}},
            "dust": {"emitter": {"count": 50, "end": 30, "surface": "bat", "steps_per_frame": 3, "restitution": 0.2}}},
    tracks=[keyed("bat", "rotation.z", [(0, 0), (60, 500)]), keyed("jet", "emitter.rate", [(0, 0), (60, 90)])])


def state(tweenray, frames, *flags, scene=STORM):
    """The hashes at the last of the frames."""
    objects = history(tweenray, scene, frames, *flags)[-1]
    assert all(objects[name]["particle_count"] > 20 for name in ("jet", "splash", "dust"))
    return [objects[name]["particle_hash"] for name in ("jet", "splash", "dust")]


def edited(change):
    scene = copy.deepcopy(STORM)
    change(scene)
    return scene


def files(tweenray):
    return {path: path.stat().st_mtime_ns for path in (tweenray.folder / "saved").glob("*")}


def test_the_state_has_the_bits_that_it_had_when_this_was_written(tweenray):
    """If a change to the simulation is meant, raise CHECKPOINT_VERSION along with these."""
    assert state(tweenray, [45.4]) == [
        "c30f4cfd4b0e0483ffbe1e3f837da144",
        "3a683a8ce4e41ac214615ed22fa20536",
        "534803e082c4396aef638c00dc54ea6d",
    ]


@pytest.mark.parametrize("frames, flags", [
    (range(46), []), ([3, 7.3, 44.99, 45], []), ([70, 45], []), ([45.6, 45], []), ([45], ["-t", 1]), ([45], ["-t", 7]),
    ([45], ["--isa", "sse2"]), ([45], ["--set", "frames.start=40", "--set", "objects.dust.emitter.start=0"]),
], ids=["every frame", "between frames", "backwards", "a little back", "1 thread", "7 threads", "sse2", "other range"])
def test_the_way_to_a_frame_changes_nothing(tweenray, frames, flags):
    assert state(tweenray, frames, *flags) == state(tweenray, [45])


def test_a_very_late_frame_simulates_only_the_particles_that_live_in_it(tweenray):
    scene = shot({"count": 0, "rate": 240, "end": 1e9, "lifetime": 12, "velocity": [1, 0, 0]})
    swarm = after(tweenray, scene, (9e8 + 0.05) / 24)
    assert list(swarm.ids) == list(range(9 * 10**9 - 119, 9 * 10**9 + 1))
    assert_near(swarm.positions[:, 0], (9 * 10**9 + 0.5 - swarm.ids) / 240)


def test_checkpoints_change_nothing(tweenray):
    for frames in ([25], [45], [45], [38, 52], [41]):
        assert state(tweenray, frames, "--checkpoints", "saved") == state(tweenray, frames)
    assert sorted(path.name[:3] for path in files(tweenray)) == sorted(2 * ["20-", "30-", "40-", "50-"])


@pytest.mark.parametrize("damage", [
    lambda data: data[:-9], lambda data: b"", lambda data: data[:99] + b"?!" + data[101:],
], ids=["cut short", "empty", "altered"])
def test_a_damaged_checkpoint_is_passed_over_and_mended(tweenray, damage):
    expected = state(tweenray, [45], "--checkpoints", "saved")
    whole = {path: path.read_bytes() for path in files(tweenray)}
    for path, data in whole.items():
        path.write_bytes(damage(data))
    assert state(tweenray, [45], "--checkpoints", "saved") == expected
    assert {path: path.read_bytes() for path in files(tweenray)} == whole


@pytest.mark.parametrize("change", [
    lambda scene: scene["objects"]["floor"].update(translation=[0, 0.01, 0]),
    lambda scene: scene["objects"]["bat"]["mesh"].update(size=[1, 0.21, 0.3]),
    lambda scene: scene["objects"]["glue"].pop("collider"),
    lambda scene: scene["objects"]["gusts"]["force"].update(seed=1),
    lambda scene: scene["tracks"][0]["keys"][1].update(value=501),
    lambda scene: scene["tracks"][1]["keys"].__setitem__(slice(1), [[-1, 50], [0, 50], [2, 3]]),
    lambda scene: scene["frames"].update(fps=25),
], ids=["floor", "mesh", "collider", "force", "key", "early rate", "fps"])
def test_a_stale_checkpoint_is_not_used(tweenray, change):
    scene = edited(change)
    before = state(tweenray, [51], "--checkpoints", "saved")
    assert state(tweenray, [51], "--checkpoints", "saved", scene=scene) == state(tweenray, [51], scene=scene) != before


def test_checkpoints_outlast_edits_that_particles_do_not_feel(tweenray):
    def restage(scene):
        scene["objects"]["camera"]["translation"] = [1, 2, 3]
        scene["objects"]["prop"] = {"mesh": {"shape": "sphere"}, "collide": False}
        scene["tracks"][0]["keys"].append({"frame": 90, "value": 0})
    state(tweenray, [45], "--checkpoints", "saved")
    before = files(tweenray)
    state(tweenray, [45], "--checkpoints", "saved", scene=edited(restage))
    assert files(tweenray) == before


def test_many_processes_can_share_a_checkpoint_folder(tweenray):
    command = [PROGRAM, "eval", tweenray.write("storm.json", STORM), "-f", "15,45", "--checkpoints", "saved"]
    jobs = [subprocess.Popen(command, cwd=tweenray.folder, stdout=subprocess.PIPE) for _ in range(4)]
    outputs = {job.communicate()[0].splitlines()[-1] for job in jobs}
    assert [json.loads(line)["objects"]["jet"]["particle_hash"] for line in outputs] == state(tweenray, [45])[:1]
    assert len(files(tweenray)) == 4


def test_a_full_disk_under_the_checkpoints_gives_one_warning_and_the_same_particles(tweenray):
    def allow_no_bytes():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
    command = [PROGRAM, "eval", tweenray.write("storm.json", STORM), "-f", "15,45", "--checkpoints", "saved"]
    done = subprocess.run(command, cwd=tweenray.folder, capture_output=True, text=True, preexec_fn=allow_no_bytes)
    assert done.returncode == 0 and done.stderr.count("saved: warning: a checkpoint was not saved") == 1
    assert json.loads(done.stdout.splitlines()[-1])["objects"]["jet"]["particle_hash"] == state(tweenray, [45])[0]
    assert not files(tweenray)


def test_a_checkpoint_folder_that_is_a_file_is_an_error(tweenray):
    tweenray.write("saved", "a file")
    assert "saved" in tweenray.run("eval", STORM, "-f", 45, "--checkpoints", "saved", expect=3).stderr
