"""ProRes, sound and TIFF frames, as ffmpeg and Pillow read them."""
import io
import json
import subprocess
import wave

import numpy
import pytest
from PIL import Image

from support.sequences import contents

RATE = 48000


def veil(**render):
    """The left half is half-covered in orange, and the right half is empty."""
    card = {"mesh": {"shape": "plane", "size": 40}, "rotation": [90, 0, 0], "translation": [-20, 0, 0], "material": "m"}
    return {"frames": {"start": 101, "end": 106, "fps": "30000/1001"},
            "render": {"width": 33, "height": 37, "samples": 16, "filter": "box", "transparent": True, **render},
            "materials": {"m": {"base_color": "#c86428", "alpha": 0.5, "unlit": True}},
            "objects": {"camera": {"camera": {"type": "orthographic"}, "translation": [0, 0, 5]}, "card": card}}


def decoded(path, *flags):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, *flags, "-"])


def wav_bytes(samples, rate=RATE):
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, rate, 0, "NONE", ""))
        sound.writeframes(samples.astype("<i2").tobytes())
    return file.getvalue()


def test_a_mov_is_prores_4444_with_straight_alpha(tweenray):
    tweenray.run("render", veil(), "-e", 102, "-o", "shot.mov")
    path = tweenray.folder / "shot.mov"
    probed = subprocess.check_output(["ffprobe", "-v", "error", "-of", "json", "-show_streams", path])
    stream, = json.loads(probed)["streams"]
    assert [stream[key] for key in ("codec_name", "profile", "r_frame_rate", "color_space", "nb_frames")] == [
        "prores", "4444", "30000/1001", "bt709", "2"]
    frames = numpy.frombuffer(decoded(path, "-pix_fmt", "rgba", "-f", "rawvideo"), "u1").reshape(2, 37, 33, 4)
    assert frames[:, :, :12].mean((0, 1, 2)) == pytest.approx([0xc8, 0x64, 0x28, 127.5], abs=2)
    assert not frames[:, :, 20:, 3].any()


@pytest.mark.parametrize("flags, frames, shown", [
    (["-s", 102], [102, 103, 104, 105, 106], 1), (["-f", "100,101,105"], [100, 101, 105], 1),
    (["-j", 2], [101, 103, 105], 2)])
def test_each_frame_plays_the_samples_of_its_own_time(tweenray, flags, frames, shown):
    """The sound counts its own samples, and ends within frame 105. Its name must stay text."""
    name = "-i concat:a|b'%d.wav"
    tweenray.write(name, wav_bytes(numpy.arange(1, 7001)))
    tweenray.run("render", veil(transparent=False, samples=1), *flags, "-o", "shot.mov", f"--sound={name}")
    played = numpy.frombuffer(decoded(tweenray.folder / "shot.mov", "-f", "s16le"), "<i2").reshape(-1, 2)
    per_frame = RATE * 1001 / 30000
    assert len(played) == round(len(frames) * shown * per_frame) and (played[:, 0] == played[:, 1]).all()
    for index, frame in enumerate(frames):
        first, end = (round(edge * shown * per_frame) for edge in (index, index + 1))
        expected = (frame - 101) * per_frame + numpy.arange(1, end - first + 1)
        is_clear = (abs(expected) > 2) & (abs(expected - 7000) > 2)
        assert abs(played[first:end, 0] - expected * (0 < expected) * (expected <= 7000))[is_clear].max() <= 1


@pytest.mark.parametrize("name", ["shot.mp4", "shot.webm"])
def test_a_sound_of_another_rate_begins_at_its_start_frame_in_a_pack(tweenray, name):
    tweenray.write("beep.wav", wav_bytes(20000 * numpy.sin(numpy.arange(44100) / 7), 44100))
    tweenray.run("pack", veil(samples=1, sound={"file": "beep.wav", "start": 104}), "pack")
    (tweenray.folder / "beep.wav").unlink()
    tweenray.run("render", "pack/scene.json", "-o", name)
    played = numpy.frombuffer(decoded(tweenray.folder / name, "-ac", "1", "-f", "s16le"), "<i2")
    assert numpy.flatnonzero(abs(played) > 10000)[0] / RATE == pytest.approx(3 * 1001 / 30000, abs=0.001)
    assert len(played) / RATE == pytest.approx(6 * 1001 / 30000, abs=0.025)


@pytest.mark.parametrize("content, words", [(b"#EXTM3U\n#EXTINF:1\nother.wav\n", "not a WAV"),
                                            (b"RIFF\4\0\0\0WAVE", "cannot read its sound")])
def test_a_bad_sound_is_refused_before_any_frame_is_drawn(tweenray, content, words):
    tweenray.write("bad.wav", content)
    result = tweenray.run("render", veil(sound="bad.wav"), "-o", "film/#.png", "--video", "film/shot.mp4", expect=2)
    assert "bad.wav" in result.stderr and words in result.stderr and not list(tweenray.folder.glob("film/*"))


@pytest.mark.parametrize("depth, transparent", [(8, True), (16, False)])
def test_a_tiff_has_the_pixels_of_a_png_and_can_be_split_and_verified(tweenray, depth, transparent):
    scene = veil(png_depth=depth, tiff_depth=depth, transparent=transparent)
    for output in ("a/#.png", "b/#.tif"):
        tweenray.run("render", scene, "-f", 101, "-o", output)
    tweenray.run("compare", "a", "b")
    with Image.open(tweenray.folder / "a/101.png") as png, Image.open(tweenray.folder / "b/101.tif") as tiff:
        assert tiff.tag_v2[258][0] == depth and (numpy.asarray(png) == numpy.asarray(tiff)).all()
    for region in ("1/2", "2/2"):
        tweenray.run("render", scene, "-f", 101, "-o", "c/#.tif", "--region", region)
    tweenray.run("join", "c")
    whole = contents(tweenray.folder / "b")["101.tif"]
    assert contents(tweenray.folder / "c")["101.tif"] == whole
    tweenray.run("verify", scene, "-f", 101, "-o", "b/#.tif")
    tweenray.write("b/101.tif", whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:])
    assert "damaged" in tweenray.run("verify", scene, "-f", 101, "-o", "b/#.tif", expect=1).stdout
