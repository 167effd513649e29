"""`render --watch`, driven by its own events."""
import json
import signal
import subprocess
import threading

import pytest

from support.gltf import image_bytes
from support.program import PROGRAM, read_png


class Watcher:
    def __init__(self, tweenray, *flags):
        self.folder = tweenray.folder
        self.process = subprocess.Popen([PROGRAM, "render", "scene.json", "--watch", "-o", "look.png", "-t", "2",
                                         "--progress", "json", *flags], cwd=self.folder, stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE, text=True)
        self.deadline = threading.Timer(120, self.process.kill)
        self.deadline.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.messages = self.process.communicate()[1]
        self.deadline.cancel()

    def until(self, kind):
        events = [json.loads(self.process.stdout.readline())["event"]]
        return events if events[0] == kind else events + self.until(kind)

    def color(self):
        return read_png(self.folder / "look.png")[0, 0].tolist()


def save(tweenray, name, content):
    """In one step, as many editors do."""
    tweenray.write("saving", content).rename(tweenray.folder / name)


def test_it_draws_drafts_after_each_save_and_survives_errors(tweenray):
    scene = {"include": "sky.json", "render": {"width": 8, "height": 8, "samples": 64}}
    save(tweenray, "scene.json", "{")
    with Watcher(tweenray) as watcher:
        assert watcher.until("watching") == ["error", "watching"]
        save(tweenray, "sky.json", {"world": {"color": [1, 0, 0]}})
        save(tweenray, "scene.json", scene)
        assert "saved" in watcher.until("watching") and watcher.color() == [1, 0, 0]
        tweenray.run("verify", "scene.json", "-o", "look.png", "--quality", "draft")
        save(tweenray, "sky.json", {"world": {"image": "maps/sky.png"}})
        assert watcher.until("watching") == ["error", "watching"] and watcher.color() == [1, 0, 0]
        (tweenray.folder / "maps").mkdir()
        for _ in range(2):
            save(tweenray, "maps/sky.png", image_bytes([[[0, 255, 0]]])[:50])
            assert watcher.until("watching")[-2:] == ["error", "watching"]
        save(tweenray, "maps/sky.png", image_bytes([[[0, 255, 0]]]))
        assert "saved" in watcher.until("watching") and watcher.color() == [0, 1, 0]
    assert watcher.process.returncode == -signal.SIGINT
    assert watcher.messages.count(": error: ") == 4 and "scene.json:1:" in watcher.messages


def test_a_save_stops_a_render_that_it_has_outdated(tweenray):
    save(tweenray, "scene.json", {"render": {"width": 999, "height": 999}, "world": {"color": 0.5}})
    with Watcher(tweenray, "--set", "render.samples=65536", "--set", "render.denoise=false") as watcher:
        watcher.until("progress")
        tweenray.write("scene.json", {"render": {"width": 1, "height": 1}, "world": {"color": [0, 0, 1]}})
        assert "cancelled" in watcher.until("saved") and watcher.color() == [0, 0, 1]


@pytest.mark.parametrize("words", [["none.json"], ["scene.json", "-f", "x"], ["scene.json", "--quality", "best"]])
def test_a_mistake_that_no_save_can_mend_ends_it(tweenray, words):
    tweenray.write("scene.json", {"world": {"color": 1}})
    tweenray.run("render", *words, "--watch", expect=2)
