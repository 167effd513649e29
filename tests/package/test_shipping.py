"""What we ship, used from outside the checkout."""
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.program import PROGRAM, ROOT, read_png

BUILD = PROGRAM.parent
YELLOW = "255 255 0 255\n"

pytestmark = pytest.mark.skipif("TWEENRAY_SANITIZE" in os.environ, reason="we ship no sanitized build")


def output_of(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installed tree that has since been moved."""
    folder = tmp_path_factory.mktemp("installed")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def consumer(tmp_path):
    return shutil.copytree(ROOT / "tests/package/consumer", tmp_path / "consumer")


def build_and_run(consumer, *flags):
    output_of("cmake", "-S", consumer, "-B", consumer / "build", *flags)
    output_of("cmake", "--build", consumer / "build", "--target", "consumer", "--parallel", os.cpu_count())
    return output_of(consumer / "build/consumer")


def corner_from_python(packages, folder):
    script = ("import tweenray; scene = {'world': {'color': [1, 1, 0]}, 'render': {'percentage': 1}};"
              "print(*tweenray.load(scene).render()[0, 0])")
    assert (packages / "tweenray/py.typed").exists()
    return output_of(sys.executable, "-B", "-c", script, cwd=folder, env={"PYTHONPATH": packages})


def test_the_python_module_finds_the_library_that_was_installed_with_it(prefix, tmp_path):
    packages, = prefix.glob("lib/python3*/site-packages")
    assert corner_from_python(packages, tmp_path) == YELLOW


def test_the_library_exports_the_public_functions_and_nothing_else(prefix):
    library = next(prefix.rglob("libtweenray.so"))
    exported = set(output_of("nm", "--dynamic", "--defined-only", "--just-symbols", library).split())
    headers = "".join(path.read_text() for path in (prefix / "include/tweenray").iterdir())
    assert exported == set(re.findall(r"^TW_API [^(]*\b(tw_\w+)\(", headers, re.M))


def test_each_public_header_compiles_alone(prefix):
    headers = sorted((prefix / "include/tweenray").iterdir())
    assert headers
    output_of("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
              "-I", prefix / "include", *headers)


def test_the_manual_completions_schema_and_scenes_are_installed(prefix):
    share = prefix / "share"
    page = subprocess.run(["groff", "-man", "-ww", "-k", "-Tutf8", "-P-cbou", share / "man/man1/tweenray.1"],
                          capture_output=True, text=True, check=True)
    assert "--resume" in page.stdout and not page.stderr
    completion = share / "bash-completion/completions/tweenray.bash"
    assert "tweenray" in output_of("bash", "-c", 'source "$1" && complete -p tweenray', "-", completion)
    assert (share / "zsh/vendor-completions/_tweenray").stat().st_size > 0
    assert (share / "fish/vendor_completions.d/tweenray.fish").stat().st_size > 0
    assert "properties" in json.loads((share / "tweenray/scene.schema.json").read_text())
    output_of(prefix / "bin/tweenray", "info", share / "tweenray/scenes/demo.json")


def test_a_program_gets_the_library_by_pkg_config(prefix, consumer):
    folder = next(prefix.rglob("tweenray.pc")).parent
    flags = output_of("pkg-config", "--cflags", "--libs", "tweenray",
                      env={**os.environ, "PKG_CONFIG_PATH": folder})
    output_of("cc", consumer / "consumer.c", "-o", consumer / "consumer", *flags.split(),
              f"-Wl,-rpath,{folder.parent}")
    assert output_of(consumer / "consumer") == YELLOW


def test_a_program_gets_the_library_by_find_package(prefix, consumer):
    assert build_and_run(consumer, f"-DCMAKE_PREFIX_PATH={prefix}") == YELLOW


def test_a_program_gets_the_library_by_fetch_content(consumer, tmp_path):
    repository = tmp_path / "repository"
    for folder in ("include", "src"):
        shutil.copytree(ROOT / folder, repository / folder)
    shutil.copy(ROOT / "CMakeLists.txt", repository)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    for command in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--no-gpg-sign", "-mCopy"]):
        output_of("git", "-c", "user.name=test", "-c", "user.email=test", *command, cwd=repository,
                  env=environment)
    quickly = ["-DCMAKE_BUILD_TYPE=None", "-DTWEENRAY_WIDE_KERNELS=OFF"]
    assert build_and_run(consumer, f"-DREPOSITORY={repository.as_uri()}", *quickly) == YELLOW


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="a .deb is built only on Debian and its kin")
def test_the_debian_package_names_what_it_needs_and_renders(tmp_path):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package, = tmp_path.glob("tweenray_*.deb")
    output_of("dpkg-deb", "--extract", package, tmp_path / "root")
    program = tmp_path / "root/usr/bin/tweenray"
    depends = {entry.split()[0] for entry in output_of("dpkg-deb", "--field", package, "Depends").split(",")}
    owned = {Path(path).name for path in output_of("dpkg-query", "--listfiles", *depends).split()}
    linked = set(re.findall(r"NEEDED\s+(\S+)", output_of("objdump", "-p", program)))
    opened = {name.decode() for name in re.findall(rb"lib(?:assimp|draco)\.so\.\d+", program.read_bytes())}
    assert opened and linked | opened <= owned
    output_of(program, "render", tmp_path / "root/usr/share/tweenray/scenes/cornell_box.json", "-o", "#.png",
              "--set", "render.percentage=5", cwd=tmp_path)
    assert corner_from_python(tmp_path / "root/usr/lib/python3/dist-packages", tmp_path) == YELLOW
    left, right = read_png(tmp_path / "1.png")[15, [1, -2]]
    assert (left.argmax(), right.argmax()) == (0, 1)
