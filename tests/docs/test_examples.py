"""Runs every example of the manual, page by page, as a reader would from a folder that holds scenes/.

A json block is a whole scene: it is saved, under the name in its first comment if it has one, and validated.
A python block that is named so is saved too.
An sh block is run. A line <!-- setup: COMMAND --> is run too, to supply a file that the reader would bring.
"""
import os
import re
import shutil
import subprocess
import sys

import pytest

from support.program import PROGRAM, ROOT
from support.python_module import ENVIRONMENT

EXAMPLE = re.compile(r"^ *```(json|python|sh)\n(.*?)^ *```|<!-- (setup): (.*?) -->", re.S | re.M)
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])

# Stands in front of the program, and makes pictures tiny so that whole shots take a moment.
SHRINKER = f"""#!/bin/sh
case "$1" in
render | verify | -b) exec '{PROGRAM}' "$@" --set render.percentage=5 --set render.samples=1 ;;
*) exec '{PROGRAM}' "$@" ;;
esac
"""

# ./run builds the project and starts these very tests, so here it only has to know the command.
RUN = f"""#!/bin/sh
grep -qE "^ *([a-z]+ *[|] *)*$1( *[|] *[a-z]+)*[)]" '{ROOT}/run'
"""

# Python cannot open a sanitized library, so there the scripts in files, which need it, are only compiled.
PYTHON = f"""#!/bin/sh
if [ -n "$TWEENRAY_SANITIZE" ] && [ -f "$1" ]; then
    set -- -m py_compile "$1"
fi
exec '{sys.executable}' -B "$@"
"""


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text())],
                         ids=lambda page: page.name)
def test_every_example_works(tweenray, page):
    shutil.copytree(ROOT / "scenes", tweenray.folder / "scenes")
    tweenray.write("build/tweenray", SHRINKER).chmod(0o755)
    tweenray.write("build/python3", PYTHON).chmod(0o755)
    tweenray.write("run", RUN).chmod(0o755)
    environment = {**os.environ, **ENVIRONMENT, "PATH": f"{tweenray.folder}/build:{os.environ['PATH']}"}
    for match in EXAMPLE.finditer(page.read_text()):
        kind, text = filter(None, match.groups())
        if kind == "json":
            name = re.match(r"\s*// (\S+\.json)\b", text)
            tweenray.run("validate", tweenray.write(name[1] if name else "scene.json", text))
        elif kind == "python":
            if name := re.match(r"# (\S+\.py)\b", text):
                tweenray.write(name[1], text)
        else:
            result = subprocess.run(["bash", "-e", "-c", text], cwd=tweenray.folder, env=environment,
                                    stdin=subprocess.DEVNULL, capture_output=True, errors="replace",
                                    timeout=600)
            assert result.returncode == 0, text + result.stdout[-500:] + result.stderr[-2000:]
