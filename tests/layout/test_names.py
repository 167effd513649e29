"""A search for a name finds one thing, and a folder can be taken in at a glance."""
import re
from collections import Counter, defaultdict

from support.program import ROOT

MOST_FILES_IN_A_FOLDER = 24
SOURCES = sorted((ROOT / "src").rglob("*.[ch]"))
TYPE_DEFINITION = re.compile(r"^(?:\} ([A-Z]\w+);|struct ([A-Z]\w+) \{)", re.M)


def test_a_type_name_stands_for_one_thing():
    places = defaultdict(list)
    for path in SOURCES:
        for name in {"".join(names) for names in TYPE_DEFINITION.findall(path.read_text())}:
            places[name].append(str(path.relative_to(ROOT)))
    assert "Scene" in places
    assert not {name: paths for name, paths in places.items() if len(paths) > 1}


def test_no_folder_is_crowded():
    counts = Counter(path.parent for path in SOURCES if path.suffix == ".c")
    assert not {folder: count for folder, count in counts.items() if count > MOST_FILES_IN_A_FOLDER}
