"""The exporter, against what Blender and Cycles say of the same shots. One Blender builds and exports them all."""
import json
import shutil
import subprocess
from pathlib import Path

import numpy
import pytest

from support.mesh_caches import read_cache
from support.program import read_png
from support.shots import radiance

pytestmark = pytest.mark.skipif(not shutil.which("blender"), reason="needs Blender")


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    done = subprocess.run(["blender", "-b", "--factory-startup", "-t", "1", "--python-exit-code", "1", "-P",
                           Path(__file__).with_name("exporter_shots.py"), "--", folder],
                          capture_output=True, errors="replace", timeout=600)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]
    facts = json.loads((folder / "facts.json").read_text())
    return {name: {**known, "folder": folder / name, "scene": folder / name / "scene.json"}
            for name, known in facts.items()}


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def caches(shot, name):
    return json.loads(shot["scene"].read_text())["objects"][name]["cache"]


def test_exporting_twice_gives_the_same_bytes(shots):
    files = contents(shots["whole"]["folder"])
    assert files == contents(shots["again"]["folder"])
    assert set(files) == {"scene.json", *shots["whole"]["files"]}


def test_noise_stands_still_as_it_does_by_blenders_default(shots):
    assert json.loads(next(iter(shots.values()))["scene"].read_text())["render"]["animated_seed"] is False


def test_what_does_not_change_is_stored_once(shots):
    def distinct(name, part):
        return len({entry["mesh"][part] for entry in caches(shots["whole"], name)})
    assert len(caches(shots["whole"], "floor")) == len(caches(shots["whole"], "spinner")) == 1
    assert distinct("bender", 1) == 4 and distinct("builder", 0) == 3 and distinct("cloud/drop", 1) == 1


def test_particles_are_instances_whose_number_grows(shots):
    shot = shots["whole"]
    counts = [read_cache((shot["folder"] / entry["instances"]).read_bytes())["transforms"].shape[1]
              for entry in caches(shot, "cloud/drop")]
    assert counts == sorted(set(counts)) and counts[-1] == 20


def test_a_frame_is_the_same_alone_as_in_the_whole_range(tweenray, shots):
    tweenray.run("render", shots["whole"]["scene"], "-o", "whole/#.exr")
    for frame in (1, 3, 4):
        tweenray.run("verify", shots[f"alone{frame}"]["scene"], "-o", "whole/#.exr")
        tweenray.run("render", shots[f"alone{frame}"]["scene"], "-o", "alone/#.exr")
    whole, alone = contents(tweenray.folder / "whole"), contents(tweenray.folder / "alone")
    assert len(alone) == 3 and alone.items() <= whole.items()


def test_hiding_and_cuts_follow_the_frame(tweenray, shots):
    early, late = (tweenray.evaluate(shots["whole"]["scene"], frame, "--vertices")["latecomer"] for frame in (2, 3))
    assert "vertices" not in early and "vertices" in late
    cameras = [json.loads(shots[name]["scene"].read_text())["render"]["camera"] for name in ("alone1", "alone3")]
    assert cameras == ["Camera", "Camera.001"]


@pytest.mark.parametrize("name", ["parent", "slanted", "flattened", "extras"])
def test_any_matrix_puts_the_vertices_where_blender_does_with_y_up(tweenray, shots, name):
    objects = tweenray.evaluate(shots["matrices"]["scene"], 1, "--vertices")
    ours = numpy.array(objects.get(name, objects["extras (Blender)"])["vertices"])
    theirs = numpy.array([[x, z, -y] for x, y, z in shots["matrices"]["corners"][name]])
    distances = numpy.linalg.norm(ours[:, None] - theirs, axis=2)
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 2e-5


@pytest.mark.parametrize("name, size, corner", [
    ("upright", (48, 64), (0, 0)), ("vertical", (48, 32), (0, 0)), ("anamorphic", (48, 32), (0, 0)),
    ("orthographic", (72, 48), (0, 0)), ("cropped", (48, 32), (12, 0))])
def test_a_point_shows_where_blender_projects_it(tweenray, shots, name, size, corner):
    light = radiance(tweenray, shots[name]["scene"])[..., 0]
    centre = ((numpy.indices(light.shape)[::-1] + 0.5) * light).sum(axis=(1, 2)) / light.sum()
    right, up = shots[name]["place"]
    assert centre + corner == pytest.approx([right * size[0], (1 - up) * size[1]], abs=0.15)
    assert light.shape[::-1] == ((36, 16) if name == "cropped" else size)


def test_attributes_and_random_numbers_are_those_of_cycles(tweenray, shots):
    shot = shots["attributes"]
    difference = tweenray.picture(shot["scene"])[..., :3] - read_png(shot["folder"] / "cycles.png")[..., :3]
    assert not shot["warnings"]
    assert abs(difference.reshape(8, 8, 12, 8, 3).mean(axis=(1, 3))).max() < 0.02


def test_simulations_that_were_not_baked_are_stepped_from_their_start(tweenray, shots):
    objects = tweenray.evaluate(shots["falling"]["scene"], 13, "--vertices")
    assert objects["cube"]["position"][1] == pytest.approx(-9.81 * 0.5**2 / 2, rel=0.05)
    assert objects["grid"]["vertices"][0][1] == pytest.approx(shots["falling"]["cloth"], abs=1e-3)
    assert shots["falling"]["cloth"] < -0.5


@pytest.mark.parametrize("subject, word", [("scene 'shot", "Freestyle"), ("scene 'shot", "compositor"),
                                           ("object 'twin", "lies exactly on")])
def test_what_we_cannot_render_gets_a_warning_with_its_name(shots, subject, word):
    assert [warning for warning in shots["unsupported"]["warnings"] if warning.startswith(subject) and word in warning]


def test_only_a_file_for_another_engine_gets_a_note_and_a_plain_one_no_warning(shots):
    assert "EEVEE" in shots["unsupported"]["notes"][0]
    assert shots["whole"]["notes"] == shots["whole"]["warnings"] == []


def test_a_texture_that_only_blender_reads_is_converted(tweenray, shots):
    assert tweenray.picture(shots["tiff"]["scene"])[16, 24, :3] == pytest.approx([0.2, 0.4, 0.8], abs=0.005)
    assert [path for path in shots["tiff"]["read"] if path.endswith("picture.tif")]


def test_a_missing_texture_is_an_error_that_names_its_material(shots):
    assert "material 'wall'" in shots["missing"]["error"] and "picture.tif" in shots["missing"]["error"]


def test_tiff_frames_and_cryptomatte_are_exported_with_no_warning(shots):
    tiff, mattes = (json.loads(shots[name]["scene"].read_text())["render"] for name in ("tiff_frames", "mattes"))
    assert tiff["tiff_depth"] == "16" and mattes["passes"]["crypto_object"] and mattes["passes"]["crypto_levels"] == 6
    assert not shots["tiff_frames"]["warnings"] and not shots["mattes"]["warnings"]
