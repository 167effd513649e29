"""The Python module of this checkout, on the library of the build that is tested."""
import os

import pytest

from support.program import PROGRAM, ROOT

ENVIRONMENT = {"PYTHONPATH": str(ROOT / "src/python"), "TWEENRAY_LIBRARY": str(PROGRAM.parent / "libtweenray.so")}
needs_plain_library = pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ,
                                         reason="Python cannot open a sanitized library")
