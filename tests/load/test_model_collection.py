"""Each of Debian's assimp-testmodels in a format that we read renders, or is refused for good cause."""
from pathlib import Path

import pytest

MODELS = Path("/usr/share/assimp/models")
EXTENSIONS = {".gltf", ".glb", ".bvh", ".fbx", ".dae", ".zae", ".obj", ".ply", ".stl"}
FILES = sorted(
    str(path.relative_to(MODELS)) for path in MODELS.rglob("*") if path.suffix.lower() in EXTENSIONS
)
TINY = [
    "-f",
    1,
    "-t",
    1,
    "-o",
    "#.png",
    "--set",
    "render.width=12",
    "--set",
    "render.height=8",
    "--set",
    "render.samples=1",
]

# By the start of their path, with the words of the refusal.
LIMITS = {
    "glTF/": "export it again as glTF 2.0",
    "glTF2/BoxTextured-glTF-techniqueWebGL/": "needs the extension KHR_technique_webgl",
}
BROKEN = {
    # A damaged binary file, with spaces for its zero bytes.
    "FBX/transparentTest.fbx": "cut short or damaged",
    # The rest are broken on purpose.
    "glTF2/BoxWithInfinites": "is not finite",
    "glTF2/IndexOutOfRange/": "a triangle names vertex",
    "glTF2/MissingBin/": "BoxTextured0.bin",
    "glTF2/RecursiveNodes/": "its own ancestor",
    "glTF2/SchemaFailures/": '"scene" must be a whole number',
    "glTF2/TestNoRootNode/NoScene.gltf": "names scenes[0]",
    "glTF2/wrongTypes/badArray": "must be a list",
    "glTF2/wrongTypes/badExtension": "must be an object",
    "glTF2/wrongTypes/badNumber": "must be a number",
    "glTF2/wrongTypes/badObject": "must be an object",
    "glTF2/wrongTypes/badUint": "must be a whole number",
    "invalid/box_nested_animation": "Invalid data index",
    "invalid/crash-": "not a whole PLY file",
    "invalid/empty.": "the file is empty",
    "invalid/malformed.obj": "face index",
}
# This one lacks 69 bytes in the collection of Assimp 5.2, and is whole in later ones.
if (MODELS / "PLY/pond.0.ply").stat().st_size == 2171788:
    BROKEN["PLY/pond.0.ply"] = "cut short"
MISSING_TEXTURES = [
    "Collada/regr01.dae",
    "FBX/maxPbrMaterial_metalRough.fbx",
    "FBX/maxPbrMaterial_specGloss.fbx",
]


def test_the_collection_is_installed():
    assert len(FILES) > 100


@pytest.mark.parametrize("name", FILES)
def test_a_model_renders_or_is_refused_with_its_cause(tweenray, name):
    causes = [words for start, words in {**LIMITS, **BROKEN}.items() if name.startswith(start)]
    if causes:
        assert causes[0] in tweenray.run("render", MODELS / name, *TINY, expect=2).stderr
    else:
        tweenray.run(
            "render", MODELS / name, *TINY, *["--allow-missing-textures"] * (name in MISSING_TEXTURES)
        )
        assert (tweenray.folder / "1.png").exists()
