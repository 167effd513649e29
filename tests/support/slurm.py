"""A real Slurm cluster of two nodes on this machine.

It lives in network, host-name and process namespaces of its own. So it can meet no other cluster, and all of
its processes end with its first one, which ends when the test closes its input or dies.
"""
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"
PROGRAMS = ["munged", "slurmctld", "slurmd", "sbatch", "squeue", "sinfo", "ip", "unshare", "nsenter"]
UNSHARE = ["unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"]
ARRAY_LIMIT = 3

SETTINGS = """\
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool-%n
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/%n.pid
SlurmctldLogFile={home}/controller.log
SlurmdLogFile={home}/%n.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
MaxArraySize={array_limit}
NodeName=n1 NodeHostname=localhost Port=17001 CPUs=1 RealMemory=1000
NodeName=n2 NodeHostname=localhost Port=17002 CPUs=1 RealMemory=1000
PartitionName=main Nodes=n1,n2 Default=YES State=UP
PartitionName=spare Nodes=n1,n2 State=UP
"""

# Slurm's resolver wants an address besides loopback, which a pair of virtual interfaces gives.
START = """\
set -e
echo localhost > /proc/sys/kernel/hostname
ip link set lo up
ip link add near type veth peer name far
ip address add 192.0.2.1/24 dev near
ip link set near up
ip link set far up
munged --force --key-file=munge.key --socket="$PWD/munge.socket" --pid-file="$PWD/munge.pid" \\
    --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"
slurmctld -D &
until scontrol ping | grep -q UP; do sleep 0.1; done
slurmd -D -N n1 &
slurmd -D -N n2 &
touch started
read -r _
"""


def why_no_cluster():
    """None if one can be started here."""
    missing = [program for program in PROGRAMS if not shutil.which(program, path=PATH)]
    if missing:
        return f"{', '.join(missing)} not installed (packages: slurmctld slurmd slurm-client munge iproute2)"
    if os.geteuid() != 0:
        return "only root can start a Slurm cluster"
    trial = subprocess.run([*UNSHARE, "ip", "link", "add", "near", "type", "veth", "peer", "name", "far"],
                           capture_output=True, text=True, env={"PATH": PATH})
    return f"no network namespace can be made here: {trial.stderr.strip()}" if trial.returncode else None


class Cluster:
    def __enter__(self):
        # Not in pytest's folder: the path of a socket must be short.
        self.home = Path(tempfile.mkdtemp(prefix="slurm-"))
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith(("SLURM", "SBATCH", "SQUEUE", "SCANCEL"))}
        self.environment.update(PATH=PATH, SLURM_CONF=str(self.home / "slurm.conf"))
        (self.home / "slurm.conf").write_text(SETTINGS.format(home=self.home, array_limit=ARRAY_LIMIT))
        (self.home / "munge.key").write_bytes(os.urandom(128))
        (self.home / "munge.key").chmod(0o600)
        with open(self.home / "start.log", "w") as log:
            self.first = subprocess.Popen([*UNSHARE, "sh", "-c", START], cwd=self.home, env=self.environment,
                                          stdin=subprocess.PIPE, stdout=log, stderr=log)
        try:
            self.wait_until(lambda: (self.home / "started").exists())
            self.wait_until(lambda: self.run("sinfo", "-hNpmain", "-o", "%T").stdout.split() == ["idle"] * 2)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.first.stdin.close()
        try:
            self.first.wait(timeout=1)
        except subprocess.TimeoutExpired:
            self.first.kill()
            self.first.wait()
        shutil.rmtree(self.home, ignore_errors=True)

    def wait_until(self, condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition():
            is_alive = self.first.poll() is None and time.monotonic() < deadline
            assert is_alive, (self.home / "start.log").read_text()[-3000:]
            time.sleep(0.1)

    def run(self, *command, variables=(), **options):
        """Runs a program as on the cluster's login node, with more variables in its environment."""
        return subprocess.run(["nsenter", f"--target={self.first.pid}", "--net", "--uts", *map(str, command)],
                              env={**self.environment, **dict(variables)}, capture_output=True, text=True, timeout=120,
                              **options)
