"""The folders of src/ include each other in one direction only."""
import re
from graphlib import TopologicalSorter

from support.program import ROOT

LAYERS = ["base", "math", "image", "scene", "mesh", "load", "animate", "defaults", "info", "trace", "collide",
          "simulate", "shader", "render", "denoise", "develop", "blender", "sequence", "golden", "farm", "cli", "tools"]
SOURCES = sorted((ROOT / "src").rglob("*.[ch]"))


def layer_of(path):
    return path.relative_to(ROOT / "src").parts[0]


def includes_of(path):
    return re.findall(r'^\s*#\s*include\s*[<"]([^>"]+)', path.read_text(), re.M)


def included_layers(path):
    return {name.split("/")[0] for name in includes_of(path)} & {*LAYERS, "..", "."}


def test_every_source_file_is_in_a_layer():
    assert {layer_of(path) for path in SOURCES} == set(LAYERS)


def test_a_folder_includes_only_itself_and_those_before_it():
    assert not [(path, layer) for path in SOURCES for layer in included_layers(path)
                if layer not in LAYERS[:LAYERS.index(layer_of(path)) + 1]]


def test_no_files_include_each_other_in_a_circle():
    """A .c file and its header count as one. The sorter raises an error that names a circle."""
    needs = {}
    for path in SOURCES:
        unit = str(path.relative_to(ROOT / "src").with_suffix(""))
        needs.setdefault(unit, set()).update({name.removesuffix(".h") for name in includes_of(path)} - {unit})
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("animate/pose") < order.index("animate/constraints") < order.index("animate/evaluate")


def test_the_program_and_the_public_headers_use_nothing_internal():
    assert not [path for path in SOURCES if layer_of(path) == "cli" and included_layers(path) - {"cli"}]
    assert not [path for path in (ROOT / "include").rglob("*.h") if included_layers(path)]


def test_only_trace_includes_embree():
    users = {layer_of(path) for path in SOURCES
             if any(name.startswith("embree") for name in includes_of(path))}
    assert users == {"trace"}
