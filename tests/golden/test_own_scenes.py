"""Guards the pictures of the project's own scenes, with the small references in tests/golden/references/.

After a change that is meant to alter them, look at out/golden/index.html and renew them with:

    tests/golden/own_scenes.sh --update --prune
"""
import subprocess

from support.program import ROOT


def test_our_scenes_look_as_they_did():
    result = subprocess.run([ROOT / "tests/golden/own_scenes.sh"], capture_output=True, text=True)
    assert result.returncode == 0 and "leftover" not in result.stdout, result.stdout + result.stderr + __doc__
