"""./run, with stand-ins for the system's tools that only record how they were called."""
import os
import shutil
import subprocess

import pytest

from support.program import ROOT

RECORD = 'echo "${0##*/} $*" >> "$CALLS"'


@pytest.fixture
def run_script(tweenray):
    """Runs a copy of the script with these tools on the PATH, and gives its result and the calls."""
    def run(*arguments, **tools):
        folder = tweenray.folder
        for name, script in {"cmake": RECORD, "sudo": 'exec "$@"', **tools}.items():
            tweenray.write(f"bin/{name.replace('_', '-')}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        for name in ("bash", "cat", "dirname", "echo", "env", "nproc", "readlink", "xargs"):
            (folder / "bin" / name).symlink_to(shutil.which(name))
        tweenray.write("a checkout/build/tweenray", f"#!/bin/sh\n{RECORD}\n").chmod(0o755)
        calls = tweenray.write("calls", "")
        script = shutil.copy(ROOT / "run", folder / "a checkout")
        result = subprocess.run([script, *arguments], text=True, capture_output=True,
                                env={**os.environ, "PATH": folder / "bin", "CALLS": calls})
        return result, calls.read_text().splitlines()
    return run


def test_the_demo_installs_only_what_its_build_lacks_and_then_renders(run_script):
    only_two_missing = 'case $3 in libsleef-dev | chromium) exit 1 ;; *) echo installed ;; esac'
    result, calls = run_script("demo", "-f", "1", apt_get=RECORD, dpkg_query=only_two_missing)
    assert result.returncode == 0, result.stderr
    assert [call.split()[0] for call in calls] == ["apt-get", "apt-get", "cmake", "cmake", "tweenray"]
    assert calls[1].endswith("--no-install-recommends libsleef-dev")
    assert calls[-1] == "tweenray render scenes/demo.json -f 1"


def test_nothing_is_installed_when_nothing_is_missing(run_script):
    result, calls = run_script("build", apt_get=RECORD, dpkg_query="echo installed")
    assert result.returncode == 0 and [call.split()[0] for call in calls] == ["cmake", "cmake"]


def test_another_system_is_told_what_it_needs(run_script):
    result, calls = run_script("build")
    assert "libembree-dev" in result.stderr and len(calls) == 2


def test_a_failed_build_stops_the_script(run_script):
    result, calls = run_script("demo", cmake="exit 1")
    assert result.returncode == 1 and not calls


def test_an_unknown_command_gets_the_usage(run_script):
    result, calls = run_script("dmeo")
    assert result.returncode == 2 and "./run demo" in result.stderr and not calls
