"""The example in docs/library.md compiles, and prints what the page says."""
import os
import re
import subprocess

import pytest

from support.program import PROGRAM, ROOT

PAGE = (ROOT / "docs/library.md").read_text()


@pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ, reason="it links the library as a user would")
def test_the_example_prints_what_the_page_says(tweenray):
    source, printed = re.search(r"```c\n(.*?)```.*?```text\n(.*?)```", PAGE, re.S).groups()
    subprocess.run(["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", tweenray.write("example.c", source),
                    f"-I{ROOT}/include", f"-L{PROGRAM.parent}", f"-Wl,-rpath,{PROGRAM.parent}", "-ltweenray"],
                   cwd=tweenray.folder, check=True)
    assert subprocess.check_output(["./a.out"], cwd=tweenray.folder, text=True) == printed


def test_every_name_on_the_page_is_declared_and_one_header_includes_the_rest():
    headers = {path.name: path.read_text() for path in (ROOT / "include/tweenray").iterdir()}
    declared = set(re.findall(r"\w+", "".join(headers.values())))
    assert set(re.findall(r"\b(?:tw|TW)_\w+", PAGE)) <= declared
    assert {"tweenray.h", *re.findall(r"#include <tweenray/(.*)>", headers["tweenray.h"])} == set(headers)
