"""Frames that are drawn at once give the files, messages and errors of frames that are drawn in turn."""
import json

from support.sequences import bouncing_shot, contents

FRAMES = 40


def small_shot():
    """One tile, which cannot keep two threads busy."""
    return bouncing_shot(FRAMES, 16, 16, samples=64)


def events_of(tweenray, *arguments, expect=0):
    lines = tweenray.run("render", *arguments, "--progress", "json", expect=expect).stdout.splitlines()
    return [json.loads(line) for line in lines]


def most_in_flight(events):
    return next(event for event in events if event["event"] == "end")["stats"]["most_frames_in_flight"]


def frames_of(events, kind):
    return [event["frame"] for event in events if event["event"] == kind]


def test_idle_threads_take_on_more_frames_within_the_budget_and_nothing_else_changes(tweenray):
    alone = events_of(tweenray, small_shot(), "-o", "alone/", "-t", 8, "--memory-budget", 1)
    tweenray.run("render", "scene.json", "-o", "together/", "-f", "30,31,35")
    events = events_of(tweenray, "scene.json", "-o", "together/", "-t", 8, "--memory-budget", 100000, "--resume")
    assert most_in_flight(alone) == 1 < most_in_flight(events)
    assert contents(tweenray.folder / "together") == contents(tweenray.folder / "alone")

    drawn = [frame for frame in range(1, FRAMES + 1) if frame not in (30, 31, 35)]
    steps = [(event["frame"], event.get("share", 2)) for event in events if event["event"] in ("progress", "saved")]
    progress = [step for step in steps if step[1] <= 1]
    assert frames_of(events, "saved") == drawn and frames_of(events, "skipped") == [30, 31, 35]
    assert progress == sorted(progress)
    assert all(steps.index((frame, 0)) < steps.index((frame, 1)) < steps.index((frame, 2)) for frame in drawn)
    told = [(event["event"], event.get("frame"), event.get("share")) for event in events]
    assert told.index(("progress", 28, 1)) < told.index(("skipped", 30, None))


def test_the_frames_before_a_failure_are_saved_and_none_after_it(tweenray):
    (tweenray.folder / "out/0030.png").mkdir(parents=True)
    events = events_of(tweenray, small_shot(), "-o", "out/", "-t", 8, "--memory-budget", 100000, expect=3)
    assert most_in_flight(events) > 1 and frames_of(events, "saved") == list(range(1, 30))
    assert events[-1]["file"].endswith("0030.png") and len(contents(tweenray.folder / "out")) == 29
