"""The HTML report, as a user meets it in Chromium."""
import os
import re
import shutil

import numpy
import pytest

from support.pictures import landscape, png_bytes
from support.program import Program
from support.suite import Suite, still_life

selenium = pytest.importorskip("selenium.webdriver")
pytestmark = [
    pytest.mark.skipif(not shutil.which("chromedriver"), reason="Chromium's driver is not installed"),
    pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ, reason="a sanitizer adds nothing to a browser"),
]

HOSTILE = "<img src=x onerror=document.title='hit'><!--<script>\"'&amp;"
RED, BLUE = [200, 30, 30], [30, 30, 200]


def start_browser(profile):
    options = selenium.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        f"--user-data-dir={profile}",
        "--window-size=1280,900",
    ]
    # Chromium refuses to start as root with its sandbox on.
    for flag in flags + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    return selenium.Chrome(
        service=selenium.chrome.service.Service(shutil.which("chromedriver")), options=options
    )


class Page:
    def __init__(self, browser, folder):
        self.browser = browser
        browser.get((folder / "index.html").as_uri())
        self.wait_for("document.getElementById('stage').ariaBusy === 'false'")

    def ask(self, expression):
        return self.browser.execute_script("return " + expression)

    def wait_for(self, expression):
        assert self.browser.execute_async_script(
            "const done = arguments[0];"
            f"(function poll() {{ ({expression}) ? done(true) : setTimeout(poll, 10); }})();"
        )

    def texts(self, selector):
        return self.ask(
            f"[...document.querySelectorAll('{selector}')].filter(element => element.offsetParent)"
            ".map(element => element.textContent)"
        )

    def text(self, name):
        return self.texts("#" + name)[0]

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)
        self.wait_for("document.getElementById('stage').ariaBusy === 'false'")

    def pointer(self, name, x=0):
        element = self.browser.find_element("id", name)
        return selenium.ActionChains(self.browser, duration=0).move_to_element_with_offset(element, x, 0)

    @staticmethod
    def color_at(share):
        """An expression for the colour on the canvas, a little below its middle."""
        return (
            "Array.from(viewer.context.getImageData("
            f"viewer.canvas.width * {share}, viewer.canvas.height * 0.6, 1, 1).data.slice(0, 3))"
        )


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    started = start_browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.quit()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """In "fine" all passes. In "shot" frame 2 turns from red to blue, and frame 3 has a speck."""
    tweenray = Program(tmp_path_factory.mktemp("report"))
    deep = numpy.dstack([landscape(40, 30) * 250 + 7, numpy.full((30, 40), 900)])
    specked = deep.copy()
    specked[20, 10] = (1001, 2002, 3003, 40004)
    pairs = {
        "fine/1.png": (landscape(), landscape(), 8),
        "shot/1.png": (landscape(), landscape(), 8),
        "shot/2.png": (numpy.full((30, 40, 3), RED), numpy.full((30, 40, 3), BLUE), 8),
        "shot/3.png": (deep, specked, 16),
    }
    for name, (expected, actual, depth) in pairs.items():
        tweenray.write(f"a/{name}", png_bytes(expected, depth))
        tweenray.write(f"b/{name}", png_bytes(actual, depth))
    tweenray.run("compare", "a", "b", "--report", "report", expect=1)
    return tweenray.folder / "report"


@pytest.fixture
def page(browser, report):
    yield Page(browser, report)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_the_page_is_one_file_that_names_no_other_and_reads_without_scripts(report):
    assert [path.name for path in report.iterdir()] == ["index.html"]
    markup = re.sub(r"<script.*?</script>", "", (report / "index.html").read_text(), flags=re.DOTALL)
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"]*)', markup)} == {"data:"}
    assert markup.index("shot: different") < markup.index("fine: passed") and markup.count("<img") == 8


def test_it_opens_on_the_first_failure_and_the_keys_move_through_scenes_and_frames(page):
    assert page.texts("#cases .name") == ["shot", "fine"] and page.text("frame-name") == "2.png"
    assert "1200 of 1200" in page.text("figures")
    visited = []
    for key in (
        selenium.Keys.RIGHT,
        selenium.Keys.RIGHT,
        "n",
        selenium.Keys.LEFT,
        selenium.Keys.DOWN,
        "n",
        "j",
        "k",
    ):
        page.press(key)
        visited.append(page.text("case-name")[0] + page.text("frame-name")[0])
    assert visited == ["s3", "s3", "s2", "s1", "f1", "s2", "f1", "s2"]


def test_the_views_show_the_right_picture_in_the_right_place(page):
    for keys, left, right in (
        ("4", RED, RED),
        ("5", BLUE, BLUE),
        ("2", RED, BLUE),
        ("]]]", RED, RED),
        ("[[[[[[", BLUE, BLUE),
    ):
        page.press(keys)
        assert [page.ask(page.color_at(share)) for share in (0.4, 0.6)] == [left, right]
    page.press("3")
    for color in (RED, BLUE, RED):
        page.wait_for(f"String({page.color_at(0.5)}) === String({color})")


def test_the_pointer_drags_the_wipe_and_scrubs_the_frames(page):
    page.press("2")
    page.pointer("canvas").click_and_hold().move_by_offset(200, 0).release().perform()
    assert page.ask(page.color_at(0.6)) == RED
    page.pointer("track", -250).click_and_hold().perform()
    assert page.text("frame-name") == "1.png"
    page.pointer("track", 250).release().perform()
    assert page.text("frame-name") == "3.png"


def test_zooming_to_the_largest_difference_shows_the_values_as_they_are_stored(page):
    page.press("n")
    page.press("l")
    before = [*(landscape(40, 30)[20, 10] * 250 + 7), 900]
    assert page.text("pixel").split()[:12] == [
        "(10,",
        "20)",
        "expected",
        *map(str, before),
        "actual",
        "1001",
        "2002",
        "3003",
        "40004",
    ]
    assert page.text("zoom-fit") == "6000%"
    page.press(selenium.Keys.SHIFT, selenium.Keys.RIGHT)
    assert page.text("pixel").startswith("(11, 20)") and page.text("pixel").endswith("difference 0 0 0 0")
    page.press("-")
    assert page.text("zoom-fit") == "3000%"


def test_the_filter_takes_the_keys_until_it_is_left(page):
    page.press("/")
    page.press("fin")
    assert page.texts("#cases .name") == ["fine"] and page.text("frame-name") == "2.png"
    page.press(selenium.Keys.ENTER)
    assert page.text("case-name") == "fine"
    page.press("?")
    assert page.ask("document.getElementById('help').open")


def test_names_from_scenes_and_files_stay_text(browser, tweenray):
    suite, scene = Suite(tweenray), still_life()
    scene["objects"][HOSTILE] = moved = scene["objects"].pop("crate")
    scene["objects"]["lid"]["parent"] = HOSTILE
    suite.write(HOSTILE, scene)
    suite.run("--update")
    moved["translation"][0] += 0.5
    suite.write(HOSTILE, scene)
    suite.write("torn", {"</script>" + HOSTILE: 1})
    suite.run("--report", "report", expect=2)
    page = Page(browser, tweenray.folder / "report")
    assert page.texts("#cases .name") == ["torn", HOSTILE] and "</script>" + HOSTILE in page.text(
        "case-reason"
    )
    page.press("j")
    assert page.texts("#causes li") == [f"{HOSTILE} moved 0.5 mfrom frame 1"] and HOSTILE in page.text(
        "figures"
    )
    assert page.ask("[document.title, document.images.length, document.scripts.length]") == [
        "Failed: suite",
        3,
        4,
    ]
