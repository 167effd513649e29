"""What a job asks of Slurm, and how it reads the answers. Scripts stand in for Slurm's programs."""
import json
import os
import shutil
import subprocess
import threading
from pathlib import Path

import pytest

from support.program import PROGRAM
from support.sequences import bouncing_shot, contents

STAND_INS = {
    "sbatch": 'id=$(($(ls "$HERE" | grep -c "^job-") + 100))\n'
              'if [ "$id" = "$(cat "$HERE/refuse" 2>/dev/null)" ]; then echo "over quota" >&2; exit 1; fi\n'
              'printf "%s\\n" "$@" > "$HERE/job-$id"\nsed "s/ID/$id/" "$HERE/answer"',
    "squeue": 'echo "$@" > "$HERE/asked"\n'
              'cat "$HERE/queue" 2>/dev/null || { echo "error: Invalid job id specified" >&2; exit 1; }',
    "scancel": 'echo "$@" >> "$HERE/cancelled"',
    "scontrol": 'cat "$HERE/config"',
}


class Site:
    def __init__(self, program):
        self.program = program
        self.slurm = program.folder / "slurm"
        for name, body in STAND_INS.items():
            program.write(f"slurm/{name}", f'#!/bin/sh\nHERE=$(dirname "$0")\n{body}\n').chmod(0o755)
        self.say("config", "MaxArraySize            = 1001\n")
        self.say("answer", "ID\n")
        self.job = program.folder / "out/farm/scene-1"

    def say(self, name, text):
        (self.slurm / name).write_text(text)

    def farm(self, *arguments, expect=0):
        path = f"{self.slurm}:{os.environ['PATH']}"
        return self.program.run("farm", *arguments, expect=expect, env={**os.environ, "PATH": path})

    def status(self, *arguments, expect=0):
        return json.loads(self.farm("status", "--json", *arguments, expect=expect).stdout)

    def submitted(self):
        """For each array, its indices, what it waits for, and its first task."""
        calls = [path.read_text().splitlines() for path in sorted(self.slurm.glob("job-*"))]
        options = [dict(word.split("=", 1) for word in call if "=" in word) for call in calls]
        return [(given["--array"], given.get("--dependency"), int(call[-1]))
                for call, given in zip(calls, options)]

    def work(self, *tasks):
        return [subprocess.run(["sh", "job.sh", "0"], cwd=self.job, capture_output=True,
                               env={**os.environ, "SLURM_ARRAY_TASK_ID": str(task)}).returncode
                for task in tasks]


@pytest.fixture
def site(tweenray):
    return Site(tweenray)


def test_print_shows_the_script_and_touches_nothing(site, tweenray):
    script = site.farm("submit", bouncing_shot(25), "--print", "-p", "big", "--cpus", 8, "--memory", "2G",
                       "--time", "1:30:00", "--max-running", 2, "--sbatch", "--account=film",
                       "--isa", "sse2").stdout
    assert script.endswith(" --isa sse2\n")
    for option in ["--array=0-2%2", "--partition=big", "--cpus-per-task=8", "--mem=2G", "--time=1:30:00",
                   "--account=film", "--requeue"]:
        assert f"#SBATCH {option}\n" in script
    assert site.submitted() == [] and not (tweenray.folder / "out").exists()


def test_the_script_passes_an_awkward_path_as_text(site, tweenray):
    folder = "a b'c\"d $(touch hit) `touch hit` $HOME %j \\n\nnext"
    echo = tweenray.write("print arguments", "#!/bin/sh\nprintf '%s\\0' \"$@\"\n")
    echo.chmod(0o755)
    script = site.farm("submit", bouncing_shot(), "--print", "--job", folder, "--program", echo).stdout
    printed = subprocess.check_output(["sh", "-c", script, "job", "40"], cwd=tweenray.folder, text=True,
                                      env={"SLURM_ARRAY_TASK_ID": "2"})
    assert printed.split("\0") == ["farm", "work", f"{tweenray.folder}/{folder}", "--task", "42", ""]


@pytest.mark.parametrize("option, words", [
    ("--time=1\nrm x", "line break"), ("--sbatch=--array=1-2", "set by the job"),
    ("--sbatch=--qos low", "--name=value"), ("--output=one.png", "####"), ("--video=a.avi", ".mp4"),
    ("--job=back\\slash", "backslash"),
])
def test_a_bad_option_is_refused_before_anything_is_submitted(site, option, words):
    assert words in site.farm("submit", bouncing_shot(), option, expect=2).stderr
    assert site.submitted() == []


@pytest.mark.parametrize("config", ["MaxArraySize = 4\n",
                                    "MaxArraySize = 99\nSchedulerParameters = a,max_array_tasks=4,b\n"])
def test_arrays_stay_within_the_sites_limit_and_the_last_task_waits_for_all(site, config):
    site.say("config", config)
    site.farm("submit", bouncing_shot(19), "--chunk", 2, "--verify")
    assert site.submitted() == [("0-3", None, 0), ("0-3", None, 4), ("0-1", None, 8),
                                ("0", "afterany:100:101:102", 10)]


def test_under_a_cap_the_arrays_take_turns(site):
    site.say("config", "MaxArraySize = 4\n")
    site.farm("submit", bouncing_shot(6), "--chunk", 1, "--max-running", 3)
    assert site.submitted() == [("0-3%3", None, 0), ("0-1%3", "afterany:100", 4)]


def test_status_tells_each_state_and_cause(site):
    site.farm("submit", bouncing_shot(12), "--chunk", 2)
    site.work(0)
    (site.job / "logs/100_4.log").write_text("job.sh: exec: tweenray: not found\n")
    site.say("queue", "100|0|COMPLETED|None\n100|1|RUNNING|None\n100|2|PENDING|Priority\n100|3|TIMEOUT|x\n")
    status = site.status()
    assert status["frames"] == {"total": 12, "done": 2, "running": 2, "queued": 2, "failed": 4, "missing": 2}
    causes = [task["cause"] for task in status["tasks"]]
    assert causes[2] == "Priority" and "TIMEOUT" in causes[3] and "not found" in causes[4]
    assert status["active"] and status["seconds_left"] >= 0
    assert "task 4 (frames 9,10): failed: job.sh" in site.farm("status").stdout


def test_a_task_leaves_the_cause_of_its_failure(site, tweenray):
    site.farm("submit", bouncing_shot(2), "-o", "frames/#.png")
    (tweenray.folder / "frames/1.png").mkdir()
    assert site.work(0) == [3]
    assert "1.png: cannot write it" in site.status(expect=1)["tasks"][0]["cause"]


def test_retry_sends_only_what_is_undone_gone_or_damaged(site, tweenray):
    site.farm("submit", bouncing_shot(12), "--chunk", 2, "--verify")
    site.work(0, 1, 2, 3)
    frames = tweenray.folder / "out/scene"
    (frames / "0003.png").unlink()
    (frames / "0008.png").write_bytes((frames / "0007.png").read_bytes())
    site.say("queue", "100|5|RUNNING|None\n101|0|PENDING|Dependency\n")
    assert [site.status(*more)["frames"]["done"] for more in ([], ["--verify"])] == [7, 6]

    site.farm("retry", "--memory", "9G")
    assert site.submitted()[2:] == [("0,2-3", None, 1), ("0", "afterany:100:102", 6)]
    assert "--mem=9G" in (site.slurm / "job-102").read_text()
    assert (site.slurm / "cancelled").read_text() == "101\n"

    assert site.work(1, 3, 4, 5, 6) == [0] * 5 and site.status("--wait")["complete"]
    tweenray.run("render", "scene.json", "-o", "local/")
    assert contents(frames) == contents(tweenray.folder / "local")
    assert "0 tasks" in site.farm("retry").stdout


def test_a_job_that_was_submitted_in_part_is_completed_by_retry(site):
    site.say("config", "MaxArraySize = 2\n")
    site.say("refuse", "101")
    assert "over quota" in site.farm("submit", bouncing_shot(4), "--chunk", 1, expect=3).stderr
    site.say("refuse", "")
    site.say("queue", "100|0|RUNNING|None\n100|1|PENDING|None\n")
    site.farm("retry")
    assert site.submitted() == [("0-1", None, 0), ("0-1", None, 2)]


@pytest.mark.parametrize("answer", [
    "Welcome to the cluster\n\nID\n", "2026 maintenance: 3 days\r\nID\r\n", "ID\n75% of your quota is used\n",
    "\033[31mSlow scratch\n\033[0mID\n", "Submitted batch job ID\n", "7\n ID ",
])
def test_the_id_is_found_among_a_sites_banners(site, answer):
    site.say("answer", answer)
    site.farm("submit", bouncing_shot(2))
    site.say("queue", "100|0|RUNNING|None\n")
    assert site.status()["tasks"][0]["slurm_id"] == "100_0"


def test_a_job_that_sbatch_took_without_giving_an_id_keeps_its_folder(site):
    site.say("answer", "Thank you for your 1st job\n")
    assert "squeue" in site.farm("submit", bouncing_shot(2), expect=3).stderr
    assert site.work(0) == [0]


def test_a_job_is_followed_retried_and_cancelled_on_the_cluster_that_took_it(site):
    site.say("config", "ClusterName = east\nMaxArraySize = 2\n")
    site.say("answer", "ID;west\n")
    site.farm("submit", bouncing_shot(4), "--chunk", 1, "--sbatch=--clusters=east,west")
    site.say("queue", "CLUSTER: west\n100|0|RUNNING|None\n")
    assert site.status()["frames"]["running"] == 1 and "--clusters=west" in (site.slurm / "asked").read_text()
    assert "another cluster" in site.farm("retry", "--sbatch=-Meast", expect=2).stderr
    site.farm("retry")
    for later in ("job-101", "job-102"):
        *options, script, _ = (site.slurm / later).read_text().splitlines()
        assert [word for word in options if "clusters" in word] == ["--clusters=west"]
        assert "--clusters" not in site.program.folder.joinpath(script).read_text()
    site.farm("cancel")
    assert (site.slurm / "cancelled").read_text() == "--clusters=west 100\n"


def test_a_retry_passes_on_the_options_of_a_script_that_was_edited_by_hand(site):
    site.farm("submit", bouncing_shot(2), '--sbatch=--comment=a "b" \\ #c')
    first, rest = (site.job / "job.sh").read_text().split("\n", 1)
    (site.job / "job.sh").write_text(f"{first}\n#SBATCH -p big  --qos='a b' # why\n{rest}#SBATCH --too-late\n")
    site.farm("retry")
    words = (site.slurm / "job-101").read_text().splitlines()
    assert words[:3] == ["-p", "big", "--qos=a b"] and '--comment=a "b" \\ #c' in words
    assert "why" not in words and "--too-late" not in words


@pytest.mark.parametrize("late", ["out/scene", "out/farm/scene-1/tasks"])
def test_waiting_gives_a_network_file_system_time_to_show_what_a_task_wrote(site, tweenray, late):
    site.farm("submit", bouncing_shot(2))
    site.work(0)
    site.say("queue", "100|0|COMPLETED|None\n")
    hidden = (tweenray.folder / late).rename(tweenray.folder / "hidden")
    assert not site.status(expect=1)["complete"]
    arrival = threading.Timer(0.5, hidden.rename, [tweenray.folder / late])
    arrival.start()
    assert site.status("--wait")["complete"]
    arrival.join()


def test_a_node_with_another_version_refuses_the_job(site):
    site.farm("submit", bouncing_shot())
    job = json.loads((site.job / "job.json").read_text())
    (site.job / "job.json").write_text(json.dumps({**job, "renderer": "0.0.1"}))
    assert site.work(0) == [2] and "version 0.0.1" in site.status(expect=1)["tasks"][0]["cause"]


def test_retry_takes_over_the_job_of_an_earlier_version_and_renews_its_stale_frames(site, tweenray):
    site.farm("submit", bouncing_shot(4), "--chunk", 2, "-o", "frames/#.png")
    assert site.work(0) == [0]
    current = contents(tweenray.folder / "frames")
    tweenray.run("render", bouncing_shot(4), "-e", 2, "-o", "frames/#.png", "--set", "render.seed=1")
    job = json.loads((site.job / "job.json").read_text())
    (site.job / "job.json").write_text(json.dumps({**job, "renderer": "0.1.0"}))
    assert site.status(expect=1)["frames"]["done"] == 2
    assert "another version" in site.status("--verify", expect=1)["tasks"][0]["cause"]
    site.farm("retry")
    assert site.submitted()[-1] == ("0-1", None, 0) and site.work(0, 1) == [0, 0]
    assert site.status("--verify")["complete"] and current.items() <= contents(tweenray.folder / "frames").items()


def test_a_job_of_0_2_0_is_followed_and_retried_with_its_own_options(site, tweenray):
    shutil.copytree(Path(__file__).parent / "stored/0.2.0", site.job)
    for path in site.job.glob("job.*"):
        text = path.read_text().replace("'tweenray'", f"'{PROGRAM}'")
        path.write_text(text.replace("/tmp/film", str(tweenray.folder)))
    site.say("queue", "1|0|RUNNING|None\n1|1|OUT_OF_MEMORY|None\n")
    assert [task["state"] for task in site.status()["tasks"]] == ["running", "failed"]
    site.farm("retry", "--memory", "1G")
    words = (site.slurm / "job-100").read_text().splitlines()
    assert {"--partition=main", "--mem=1G"} <= set(words) and "--mem-per-cpu=30" not in words
    assert site.work(0, 1) == [0, 0] and site.status("--verify")["complete"]


def test_without_slurm_submit_says_so_and_leaves_no_job(tweenray):
    result = tweenray.run("farm", "submit", bouncing_shot(), expect=3, env={**os.environ, "PATH": "nowhere"})
    assert "sbatch is not on the PATH" in result.stderr
    assert "no job" in tweenray.run("farm", "status", expect=2).stderr
