"""Jobs on a real Slurm cluster of two nodes."""
import json
import os
import shlex
import shutil

import pytest

from support.program import PROGRAM, Program
from support.sequences import bouncing_shot, contents
from support.slurm import PATH, Cluster, why_no_cluster

# Stands in for the program. The first attempt at task 1 is killed as soon as it has saved a frame, at which
# moment it is drawing the next.
SABOTEUR = """\
#!/bin/sh
if [ "$5" = 1 ] && mkfifo news 2>/dev/null; then
    {{ read -r _; kill -KILL $$; }} < news &
    exec {program} "$@" > news
fi
exec {program} "$@"
"""


@pytest.fixture(scope="module")
def cluster():
    reason = "it is run in the plain build" if os.environ.get("TWEENRAY_SANITIZE") else why_no_cluster()
    if reason:
        pytest.skip(f"no Slurm cluster: {reason}")
    with Cluster() as started:
        yield started


@pytest.fixture
def site(tmp_path):
    """A working folder whose name a shell, or Slurm, would like to expand."""
    folder = tmp_path / "it's \"a\" $HOME 100%j `x`"
    folder.mkdir()
    return Program(folder)


def farm(cluster, site, *arguments, expect=0, **variables):
    result = cluster.run(PROGRAM, "farm", *arguments, "--json", cwd=site.folder, variables=variables)
    assert result.returncode == expect, result.stdout + result.stderr
    return json.loads(result.stdout)


def states(status):
    return [task["state"] for task in status["tasks"]]


def test_a_job_that_loses_a_task_in_mid_frame_ends_with_the_files_of_one_machine(cluster, site):
    shot = bouncing_shot(frames=34, width=160, height=90, samples=16)
    scene = site.write("shot.json", shot)
    site.run("render", scene, "-o", "local/%d ####.png")
    saboteur = site.write("saboteur", SABOTEUR.format(program=shlex.quote(str(PROGRAM))))
    saboteur.chmod(0o755)

    farm(cluster, site, "submit", scene, "-o", "farm/%d ####.png", "--chunk", 11, "--video", "shot.mp4",
         "--program", saboteur, "--partition", "main", "--cpus", 1, "--memory", "500M", "--time", 5,
         "--max-running", 2, "--sbatch=--comment=a \"b\" #c", "--checkpoints", "states")
    site.write("shot.json", {**shot, "world": {"color": [1, 0, 0]}})
    status = farm(cluster, site, "status", "--wait", expect=1)
    assert states(status) == ["done", "failed", "done", "done", "failed"]
    assert "killed" in status["tasks"][1]["cause"] and "missing" in status["tasks"][4]["cause"]
    assert 23 < len(contents(site.folder / "farm")) < 34 and not (site.folder / "shot.mp4").exists()

    shown = [cluster.run("scontrol", "show", "job", task["slurm_id"]).stdout for task in status["tasks"]]
    for setting in ["Requeue=1", "TimeLimit=00:05:00", "MinMemoryNode=500M", 'Comment=a "b" #c']:
        assert setting in shown[0]
    assert all(any(f" NodeList={node}" in job for job in shown) for node in ("n1", "n2"))
    assert all(os.path.exists(task["log"]) for task in status["tasks"])

    status = farm(cluster, site, "retry", "--wait")
    assert status["complete"] and status["frames"]["done"] == 34
    assert contents(site.folder / "farm") == contents(site.folder / "local")
    assert (site.folder / "shot.mp4").stat().st_size > 0


def test_cancel_stops_running_and_queued_tasks(cluster, site):
    scene = site.write("slow.json", bouncing_shot(frames=4, width=640, height=360, samples=10000))
    farm(cluster, site, "submit", scene, "--chunk", 1, "--max-running", 1)
    cluster.wait_until(lambda: any(site.folder.glob("out/farm/*/tasks/0.json")))
    assert states(farm(cluster, site, "status")) == ["running", "queued", "queued", "queued"]

    assert "Cancelled 4 tasks" in cluster.run(PROGRAM, "farm", "cancel", cwd=site.folder).stdout
    status = farm(cluster, site, "status", "--wait", expect=1)
    assert all("CANCELLED" in task["cause"] for task in status["tasks"])
    assert contents(site.folder / "out/slow") == {}


def submit_held(cluster, site, *flags, **variables):
    """A job of two tasks that stay in the queue."""
    scene = site.write("shot.json", bouncing_shot(frames=2))
    return farm(cluster, site, "submit", scene, "--chunk", 1, "--sbatch=--hold", *flags, **variables)


def cancel(cluster, site, **variables):
    assert "Cancelled 2 tasks" in cluster.run(PROGRAM, "farm", "cancel", cwd=site.folder, variables=variables).stdout
    cluster.wait_until(lambda: not cluster.run("squeue", "--noheader").stdout)


def settings_of(cluster, status):
    return set(cluster.run("scontrol", "show", "job", status["tasks"][0]["slurm_id"]).stdout.split())


def test_flags_win_over_the_environment_at_submission_and_at_a_retry(cluster, site):
    defaults = {"SBATCH_PARTITION": "spare", "SBATCH_TIMELIMIT": "7", "SBATCH_MEM_PER_NODE": "70", "SBATCH_WAIT": "1",
                "SBATCH_JOB_NAME": "other", "SBATCH_NO_REQUEUE": "1", "SBATCH_ERROR": "elsewhere.log"}
    wanted = {"Partition=main", "TimeLimit=00:05:00", "MinMemoryNode=50M", "JobName=mine", "Requeue=1"}
    status = submit_held(cluster, site, "--partition", "main", "--time", 5, "--memory", 50, "--name", "mine",
                         **defaults)
    settings = settings_of(cluster, status)
    assert wanted <= settings and "elsewhere" not in " ".join(settings)
    cancel(cluster, site)
    assert wanted <= settings_of(cluster, farm(cluster, site, "retry", **defaults))
    cancel(cluster, site)
    assert {"Partition=spare", "TimeLimit=00:07:00"} <= settings_of(cluster, submit_held(cluster, site, **defaults))
    cancel(cluster, site)


def test_a_users_filters_for_squeue_and_scancel_hide_no_task(cluster, site):
    filters = {f"SQUEUE_{name}": "spare" for name in ("PARTITION", "ACCOUNT", "NAMES", "LICENSES")}
    filters.update(SQUEUE_USERS="nobody", SQUEUE_STATES="R", SQUEUE_QOS="low", SQUEUE_FORMAT2="Name",
                   SCANCEL_PARTITION="spare", SCANCEL_STATE="RUNNING", SCANCEL_NAME="other")
    before = submit_held(cluster, site)
    assert states(farm(cluster, site, "status", SLURM_CLUSTERS="elsewhere", **filters)) == ["queued"] * 2
    assert farm(cluster, site, "retry", **filters)["tasks"][0]["slurm_id"] == before["tasks"][0]["slurm_id"]
    cancel(cluster, site, **filters)


@pytest.mark.parametrize("first, second, wanted", [
    ("--sbatch=--mem-per-cpu=30", "--memory=50", "MinMemoryNode=50M"),
    ("--memory=50", "--sbatch=--mem-per-cpu=30", "MinMemoryCPU=30M"),
])
def test_a_retry_replaces_one_way_of_asking_for_memory_by_another(cluster, site, first, second, wanted):
    submit_held(cluster, site, first, "--time", 5, SBATCH_MEM_PER_CPU="20")
    cancel(cluster, site)
    assert {wanted, "TimeLimit=00:05:00"} <= settings_of(cluster, farm(cluster, site, "retry", second))
    cancel(cluster, site)


def test_a_sites_sbatch_may_print_a_banner_and_the_name_of_its_only_cluster(cluster, site, tmp_path):
    sbatch = shutil.which("sbatch", path=PATH)
    Program(tmp_path).write("bin/sbatch", f'#!/bin/sh\necho "2 nodes are down"\necho "$({sbatch} "$@");test"\n'
                                          'echo "Have a nice day"\n').chmod(0o755)
    assert states(submit_held(cluster, site, PATH=f"{tmp_path}/bin:{PATH}")) == ["queued"] * 2
    cancel(cluster, site)


def test_a_job_that_slurm_refuses_leaves_no_folder(cluster, site):
    scene = site.write("shot.json", bouncing_shot())
    result = cluster.run(PROGRAM, "farm", "submit", scene, "--partition", "nowhere", cwd=site.folder)
    assert result.returncode == 3 and "nvalid partition" in result.stderr
    assert not any((site.folder / "out/farm").iterdir())
