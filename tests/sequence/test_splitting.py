"""However the work is split, the files are those of one run."""
import pytest

from support.sequences import bouncing_shot, contents


def test_threads_and_order_change_no_byte(tweenray):
    for folder, flags in {"a": ["-t", 1], "b": ["-t", 7], "c": ["-f", "6,2,4,1,5,3"]}.items():
        tweenray.run("render", bouncing_shot(), "-o", f"{folder}/", "--set", "render.shutter=0.5", *flags)
    first, *others = (contents(tweenray.folder / folder) for folder in "abc")
    assert len(set(first.values())) == 6 and others == [first, first]


@pytest.mark.parametrize("count", [3, 7])
def test_shards_cover_each_frame_once(tweenray, count):
    tweenray.run("render", bouncing_shot(5), "-o", "whole/")
    pieces = []
    for shard in range(1, count + 1):
        (tweenray.folder / str(shard)).mkdir()
        tweenray.run("render", "scene.json", "-o", shard, "--shard", f"{shard}/{count}")
        pieces += contents(tweenray.folder / str(shard)).items()
    assert pieces == list(contents(tweenray.folder / "whole").items())


@pytest.mark.parametrize("extension, settings", [
    ("png", {}), ("jpg", {}),
    ("png", {"denoise": True, "dither": True, "png_depth": 16, "transparent": True, "shutter": 0.5}),
    ("png", {"noise_threshold": 0.02, "samples": 40, "border": [0.2, 0.5, 0.9, 1],
             "overlay": {"trails": True}}),
    ("exr", {"passes": {"depth": True, "motion": True, "object": True}}),
], ids=str)
def test_regions_join_to_the_bytes_of_the_whole(tweenray, extension, settings):
    shot = bouncing_shot(width=45, height=77)
    shot["render"].update(settings)
    tweenray.run("render", shot, "-f", "3,4", "-o", f"whole/#.{extension}")
    for region in (2, 3, 1):
        tweenray.run("render", shot, "-f", "3,4", "-o", f"split/#.{extension}", "--region", f"{region}/3")
    tweenray.run("join", "split", "--remove")
    assert contents(tweenray.folder / "split") == contents(tweenray.folder / "whole")


def test_join_refuses_regions_that_are_missing_stale_or_damaged(tweenray):
    def render(region, *flags):
        return tweenray.run("render", bouncing_shot(), "-f", 1, "-o", "it.png", "--region", region, *flags)

    render("1/2")
    assert "2-of-2: error: the region is missing" in tweenray.run("join", "it.png", expect=1).stderr
    render("2/2", "--set", "render.seed=1")
    assert "not of the same" in tweenray.run("join", "it.png", expect=1).stderr
    tweenray.write("it.png.region-2-of-2", b"\x89PNG")
    assert "damaged" in tweenray.run("join", "it.png.region-1-of-2", expect=1).stderr
    assert not (tweenray.folder / "it.png").exists()

    assert "Rendered 0" in render("1/2", "--resume").stdout
    assert "Rendered 1" in render("2/2", "--resume").stdout
    tweenray.run("join", "it.png", "--remove")
    assert "Rendered 0" in render("2/2", "--resume").stdout
