"""Meshes, rigs and assets."""
from pathlib import Path

from support.exercises import BOX, stage
from support.gltf import Gltf

NO_EFFECT = {"shape_weight.value": "a weight is written as a number, which object.shape_weights edits"}
VALUES = {"mesh.faces": [[[0, 1, 2]]], "mesh.materials": [["red"]], "skin.bones": [["upper"]],
          "mesh.segments": [3], "mesh.colors": [[0.5] * 4], "ik_goal.bone": ["upper"], "object.variant": ["gold"],
          "object.materials": [{"plain": "red"}], "import.scene": [1], "clip.file": ["other.bvh"],
          "clip.map": [{"leg": None}], "skin.weights": [[{"hand": 1}] * 4]}
SQUARE = [[0, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0]]
CARD = {"vertices": SQUARE, "faces": [[0, 1, 2, 3]]}
RED = {"materials": {"red": {"base_color": [0.9, 0.1, 0.1]}}}
BONES = {"upper": {"tail": [0.7, 0, 0], "radius": 1, "rotation": [10, 20, 30]},
         "fore": {"parent": "upper", "tail": [1.4, 0.1, 0], "radius": 1},
         "hand": {"parent": "fore", "tail": [2, 0, 0], "radius": 1, "limits": {"z": [-20, 20]}, "slide": {"x": [0, 1]}}}
TAKE = (Path(__file__).parents[2] / "load/files/stroll.bvh").read_text()


def write_model(tweenray):
    gltf = Gltf()
    plain, gold = gltf.add("materials", name="plain"), gltf.add("materials", emissiveFactor=[1, 1, 0])
    card = {**gltf.square(), "material": plain,
            "extensions": {"KHR_materials_variants": {"mappings": [{"material": gold, "variants": [0]}]}}}
    gltf.document["extensions"] = {"KHR_materials_variants": {"variants": [{"name": "gold"}]},
                                   "KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 9}]}}
    gltf.add("nodes", name="card", mesh=gltf.add("meshes", primitives=[card]))
    gltf.add("nodes", translation=[0, 0, 1], extensions={"KHR_lights_punctual": {"light": 0}})
    gltf.add("nodes", translation=[0, 0, 4], camera=gltf.add("cameras", type="perspective", perspective={"yfov": 1}))
    gltf.add("scenes", nodes=[0, 1, 2])
    gltf.add("scenes", nodes=[0, 2])
    tweenray.write("model.glb", gltf.glb())


def rigged(armature=(), **keys):
    return stage({"rig": {"armature": {"bones": BONES, **dict(armature)}, **keys},
                  "skin": {"mesh": {**CARD, "subdivisions": 1}, "skin": {"armature": "rig"}}})


def scenes(tweenray):
    yield stage({shape: {"mesh": {"shape": shape, "segments": 5, "rings": 3}} for shape in ("torus", "cone")})
    yield stage({"vase": {"mesh": {"shape": "lathe", "segments": 5, "profile": [[1, 0], [0.5, 1]]}},
                 "card": {"mesh": {**CARD, "normals": [[0, 1, 1]] * 4, "uvs": [[0, 0]] * 4,
                                   "shapes": {"tall": [[x, 2 * y, z] for x, y, z in SQUARE]}},
                          "shape_weights": {"tall": 0.5}}}, **RED)
    goal = {"bone": "hand", "target": [1, 1, 0.5], "iterations": 3}
    yield rigged({"ik": [goal]})
    yield rigged(ik=[{**goal, "target": [3, 1, 0]}])
    yield stage({"upper": {"mesh": BOX, "tail": [1, 0, 0], "limits": {"z": [-5, 5]}, "slide": {"y": [0, 0.1]},
                           "ik": [{"bone": "upper", "target": [0, 2, 0]}]}})
    write_model(tweenray)
    yield {"objects": {"model": {"asset": "model.glb", "import": {}}}, **RED}
    tweenray.write("take.bvh", TAKE.replace("OFFSET 0 0 0", "OFFSET 1 0 0"))
    tweenray.write("other.bvh", TAKE.replace("0 30 0", "0 80 0"))
    yield stage({"take": {"asset": "take.bvh", "import": {}}})
    yield stage({"take": {"asset": "take.bvh", "clips": [{"file": "take.bvh", "import": {"up": "y"}}]}})
