"""What `tweenray compare` passes and fails: tolerances, masks, noise, folders and bad input."""
import json

import numpy
import pytest

from support.pictures import compare, landscape, png_bytes
from support.program import read_png, to_linear
from support.suite import still_life


def with_speck(values, width=3):
    specked = values.copy()
    specked[100, 20:20 + width] += 20
    return specked


def to_bytes(linear):
    light = linear.clip(0, 1)
    return (255 * numpy.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)).round()


def noisy(linear, samples, seed):
    """The mean of exponential samples, which is skewed as a path tracer's noise is."""
    return to_bytes(
        linear * numpy.random.default_rng(seed).gamma(samples, 1 / samples, (*linear.shape[:2], 1))
    )


def test_the_default_catches_a_three_pixel_speck(tweenray):
    ours = compare(tweenray, landscape(), with_speck(landscape()), expect=1)
    assert (ours["differing_pixels"], ours["largest_at"][1]) == (3, 100)
    assert ours["largest"] == pytest.approx(20 / 255)


def test_the_default_catches_a_one_percent_tint_that_moves_no_pixel_by_two_steps(tweenray):
    ours = compare(tweenray, landscape(), to_bytes(to_linear(landscape() / 255) * (1.01, 1, 1)), expect=1)
    assert ours["differing_pixels"] == 0 and "RMS" in ours["reason"]


def test_the_default_forgives_a_rounding_that_the_exact_mode_does_not(tweenray):
    rounded = landscape()
    rounded[5, 5, 1] += 1
    compare(tweenray, landscape(), rounded)
    assert compare(tweenray, landscape(), rounded, "--exact", expect=1)["differing_pixels"] == 1


@pytest.mark.parametrize(
    "flag, key, loose",
    [
        ("--threshold", "largest", 1.01),
        ("--max-pixels", "differing_pixels", 1),
        ("--max-rms", "rms", 1.01),
        ("--min-psnr", "psnr", 0.99),
        ("--min-ssim", "ssim", 0.9999),
        ("--max-flip", "flip", 1.01),
    ],
)
def test_a_limit_alone_decides_and_does_so_at_its_figure(tweenray, flag, key, loose):
    pair = landscape(), with_speck(landscape(), 30)
    figure = compare(tweenray, *pair, expect=1)[key]
    compare(tweenray, *pair, flag, figure * loose)
    compare(tweenray, *pair, flag, figure / loose if loose != 1 else figure - 1, expect=1)


def test_a_percentage_is_of_the_pixels_that_are_compared(tweenray):
    pair = landscape(100, 120), with_speck(landscape(100, 120), 60)
    compare(tweenray, *pair, "--max-percent", 0.5)
    compare(tweenray, *pair, "--max-percent", 0.5, "--ignore", "0,0,100,1", expect=1)


def test_masks_and_rectangles_hide_only_what_they_cover(tweenray):
    pair = landscape(), with_speck(landscape())
    mask = numpy.zeros((120, 130, 1))
    mask[100, 20:22] = 255
    tweenray.write("mask.png", png_bytes(mask))
    assert compare(tweenray, *pair, "--mask", "mask.png", expect=1)["differing_pixels"] == 1
    ours = compare(tweenray, *pair, "--mask", "mask.png", "--ignore", "22,100,2000000000,1", "--exact")
    assert (ours["compared_pixels"], ours["flip"], ours["ssim"]) == (130 * 120 - 110, 0, 1)


def test_the_heat_map_has_colour_exactly_where_pixels_differ(tweenray):
    compare(tweenray, landscape(), with_speck(landscape()), "--heat-map", "maps/heat.png", expect=1)
    heat = read_png(tweenray.folder / "maps/heat.png")
    assert numpy.argwhere(heat.max(axis=2) > heat.min(axis=2)).tolist() == [[100, 20], [100, 21], [100, 22]]


@pytest.mark.parametrize("samples", [(1, 1), (16, 16), (4, 64), (256, 8), (4096, 2)])
def test_the_noise_mode_passes_other_seeds_and_sample_counts(tweenray, samples):
    light = to_linear(landscape() / 255) / 2
    for seed in range(3):
        compare(tweenray, noisy(light, samples[0], seed), noisy(light, samples[1], seed + 100), "--noise")


@pytest.mark.parametrize(
    "area, factor",
    [
        pytest.param(numpy.s_[:, :], 1.04, id="exposure"),
        pytest.param(numpy.s_[:, :], (1.04, 1, 0.98), id="tint"),
        pytest.param(numpy.s_[80:100, 60:80], 0.8, id="shadow"),
    ],
)
def test_the_noise_mode_fails_a_change_that_is_hidden_in_noise(tweenray, area, factor):
    light = to_linear(landscape() / 255) / 2
    changed = light.copy()
    changed[area] *= factor
    assert compare(tweenray, noisy(light, 16, 1), noisy(changed, 16, 2), "--noise", expect=1)["sigmas"] > 6


def test_the_noise_mode_fails_a_speck_and_edges_that_moved_by_a_pixel(tweenray):
    light = to_linear(landscape() / 255) / 2
    specked = noisy(light, 16, 2)
    specked[80:83, 60:63] = (255, 0, 255)
    assert compare(tweenray, noisy(light, 16, 1), specked, "--noise", expect=1)["differing_pixels"] == 9
    y, x = numpy.mgrid[:120, :130, :3][:2]
    rings, moved = (0.3 + 0.12 * numpy.sin(numpy.hypot(x - centre, y - 60) / 1.5) for centre in (65, 66))
    compare(tweenray, noisy(rings, 64, 1), noisy(moved, 64, 2), "--noise", expect=1)


def test_the_noise_mode_passes_denoised_seeds_and_fails_changes_among_them(tweenray):
    scene = still_life()
    scene["render"].update(width=96, height=72, samples=8, denoise=True)

    def render(name, *overrides):
        tweenray.run("render", scene, "-f", 1, "-o", name, *(f"--set={it}" for it in overrides))
        return name
    for suffix in ("png", "exr"):
        first = render(f"first.{suffix}")
        tweenray.run("compare", first, render(f"other.{suffix}", "render.seed=1"), "--noise")
    tweenray.run("compare", "first.png", render("more.png", "render.seed=2", "render.samples=32"), "--noise")
    for change in ["objects.lid.visible=false", "objects.crate.translation.x=-0.92", "render.exposure=0.07",
                   "materials.clay.base_color=[0.5, 0.2, 0.1]", "render.bounces=0"]:
        for seed in (0, 3):
            tweenray.run("compare", "first.png", render("new.png", f"render.seed={seed}", change), "--noise", expect=1)


def test_folders_fail_by_name_for_each_frame_that_is_wrong(tweenray):
    small, other = png_bytes(landscape(8, 8)), png_bytes(landscape(8, 8) + 9)
    files = {
        "a/1.png": small,
        "b/1.png": small,
        "a/2.png": small,
        "b/2.png": other,
        "a/10.png": small,
        "b/11.png": small,
        "a/3.png": small,
        "b/3.png": png_bytes(landscape(8, 9)),
        "a/4.png": small,
        "b/4.PNG": small,
        "a/notes.txt": "",
        "b/.hidden.png": "",
        "a/deep/5.png": small,
    }
    for name, content in files.items():
        tweenray.write(name, content)
    report = json.loads(tweenray.run("compare", "a", "b", "--json", "--heat-map", "maps", expect=1).stdout)
    assert [(frame["name"], frame["verdict"]) for case in report["cases"] for frame in case["frames"]] == [
        ("1.png", "passed"),
        ("2.png", "different"),
        ("3.png", "different"),
        ("4.png", "passed"),
        ("10.png", "missing"),
        ("11.png", "extra"),
        ("5.png", "missing"),
    ]
    assert [path.name for path in (tweenray.folder / "maps").iterdir()] == ["2.png"]
    text = tweenray.run("compare", "a", "b", expect=1).stdout
    assert all(words in text for words in ("10.png missing", "11.png extra", "8x9", "FLIP", "7 frames"))


def test_a_damaged_frame_is_bad_input_and_stops_no_other(tweenray):
    whole = png_bytes(landscape(8, 8))
    for name, content in {
        "a/1.png": whole,
        "b/1.png": whole[:60],
        "a/2.png": whole,
        "b/2.png": whole,
    }.items():
        tweenray.write(name, content)
    result = tweenray.run("compare", "a", "b", expect=2)
    assert "b/1.png" in result.stderr and "1 passed, 1 broken" in result.stdout


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("a.png gone.png", "gone.png"),
        ("a.png empty", "two of a kind"),
        ("empty empty", "neither folder"),
        ("loop loop", "lead back up"),
        ("a.png a.png --mask mask.png", "4x4"),
        ("a.png a.png --ignore 1,2,3", "WIDTH"),
        ("a.png a.png --ignore 0,0,99,99", "every pixel"),
        ("a.png a.png --exact --noise", "exclude"),
        ("a.png a.png --exact --max-rms 1", "no limits"),
        ("a.png a.png --max-sigmas 3", "noise mode"),
        ("a.png a.png --min-ssim 95", "95"),
        ("a.png a.png --heat-map ./a.png", "overwrite"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_its_cause(tweenray, arguments, words):
    tweenray.write("a.png", png_bytes(landscape(8, 8)))
    tweenray.write("mask.png", png_bytes(numpy.zeros((4, 4, 1))))
    for name in ("empty", "loop"):
        (tweenray.folder / name).mkdir()
    (tweenray.folder / "loop/up").symlink_to(".")
    assert words in tweenray.run("compare", *arguments.split(), expect=2).stderr


def test_a_report_that_cannot_be_written_is_a_failure_of_the_system(tweenray):
    path = tweenray.write("a.png", png_bytes(landscape(8, 8)))
    for flag in ("--junit", "--report", "--heat-map"):
        assert "a.png" in tweenray.run("compare", path, path, flag, "a.png/inside", expect=3).stderr
