"""The manual says what the code does, and its links lead somewhere."""
import re

import pytest

from reference import NODE_PAGE, PAGE, current_node_page, current_page
from support.program import PROGRAM, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_reference_follows_the_table_of_properties():
    assert PAGE.read_text() == current_page(PROGRAM), "run: tests/docs/reference.py build/tweenray"
    assert NODE_PAGE.read_text() == current_node_page(PROGRAM), "run: tests/docs/reference.py build/tweenray"


def test_each_stated_limit_is_the_value_of_its_constant():
    code = "".join(path.read_text() for path in [*ROOT.glob("src/**/*.[ch]"), *ROOT.glob("include/*/*.h")])
    constants = dict(re.findall(r"^\| (.*) \| `(\w+)` \|$", (ROOT / "docs/maintainers/limits.md").read_text(), re.M))
    limits = (ROOT / "docs/limits.md").read_text()
    rows = re.findall(r"^\| ([^|]*) \| (?:±|the last )?(\d[\d,e]*) ?(\w*)[^|]*\|$", limits, re.M)
    assert len(rows) > 20 and {what for what, _, _ in rows} == set(constants)
    for what, number, unit in rows:
        constant = constants[what]
        value, shift = re.search(rf" {constant} (?:= |\(\(size_t\))?([\de]+)(?: << (\d+))?", code).groups()
        stated = float(number.replace(",", "")) * {"MiB": 2**20, "GiB": 2**30}.get(unit, 1)
        assert stated == float(value) * 2 ** int(shift or 0), constant


def test_every_page_can_be_reached_from_the_readme():
    linked = {ROOT / link for link in re.findall(r"\]\((docs/[^)#]+)", (ROOT / "README.md").read_text())}
    assert set(ROOT.glob("docs/**/*.md")) <= linked


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_within_the_project_leads_somewhere(page):
    for link in re.findall(r"\]\((?!\w+://)([^)\s]+)\)", prose_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), link
