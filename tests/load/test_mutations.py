"""Every phase of a load runs even after an error, so each must cope with whatever the others left."""
import json
import shutil

from support.program import ROOT
from support.scene_text import read_scene

FILES = ROOT / "tests/load/files"
WRONG_VALUES = [None, "rig", -1, 1e9, [], {}, [{}]]


def mutations(value):
    """The value with one thing in it replaced, in every way."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    for key in keys:
        for replacement in [*WRONG_VALUES, *mutations(value[key])]:
            changed = value.copy()
            changed[key] = replacement
            yield changed


def test_a_wrong_value_anywhere_gets_a_verdict_and_each_error_has_a_place(tweenray):
    shutil.copytree(FILES, tweenray.folder, dirs_exist_ok=True)
    scenes = mutations(read_scene((FILES / "everything.json").read_text()))
    names = [tweenray.write(f"{number}.json", json.dumps(scene)).name for number, scene in enumerate(scenes)]
    result = tweenray.run("validate", *names, expect=2)
    assert len(result.stdout.splitlines()) == len(names) > 1000
    assert not [line for line in result.stderr.splitlines() if ": error: " in line and ".json:1:" not in line
                and not line.startswith("library.json:")]
