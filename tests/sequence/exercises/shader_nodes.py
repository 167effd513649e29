"""One node of each type, a group, and the keys that only a graph can give."""
from support.exercises import boxes, stage

from PIL import Image

STRIPES = {"node": "wave", "scale": 2}
BUMP = {"node": "bump", "height": STRIPES}
REQUIRED = {"attribute": {"name": "wear"}, "ramp": {"stops": [{"position": 0.2, "color": 0.1}, [0.8, 0.9]]},
            "ies": {"file": "node_1.ies"}}
CURVE = [[[0, 0.2], [1, 0.7]]]

VALUES = {
    **{f"{node}_node.{key}": ["other"] for node, key in (
        ("uv_map", "name"), ("attribute", "name"), ("vertex_color", "name"), ("tangent", "uv_map"),
        ("normal_map", "uv_map"), ("vector_displacement", "uv_map"))},
    **{f"{node}_node.{key}": CURVE for node, keys in (
        ("rgb_curves", "points red green blue"), ("vector_curves", "points x y z"), ("float_curve", "points"))
       for key in keys.split()},
    **{f"{node}_shader_node.{key}": [0.5] for node in ("mix", "add") for key in "ab"},
    **{f"{node}_node.image": ["dot_2.png"] for node in ("image", "environment")},
    "coordinates_node.object": ["eye"],
    "ies_node.file": ["node_2.ies"],
}


def scenes(tweenray):
    for number in range(4):
        Image.new("RGB", (1, 1), (60 * number, 0, 0)).save(tweenray.folder / f"dot_{number}.png")
        tweenray.write(f"node_{number}.ies", f"TILT=NONE\n1 1 1 2 1 1 2 0 0 0 1 1 1\n0 180\n0\n1 {number}\n")
    types = [name.removesuffix("_node") for name in tweenray.schema["definitions"] if name.endswith("_node")]
    for first in range(0, len(types), 8):
        nodes = {name: {"node": name, **REQUIRED.get(name, {})} for name in types[first:first + 8]}
        for name in {"image", "environment"} & set(nodes):
            nodes[name].update(image="dot_#.png", length=2)
        yield stage({"box": {"mesh": {"shape": "box"}, "material": "all"}}, materials={"all": {"nodes": nodes}})
    graph = {"nodes": {"glow": {"group": "tint"}, "spare": 0.3}, "surface": "@glow", "z_up": False}
    objects = {**boxes(bumped={"material": "bumped"}), "bulb": {"light": graph, "translation": [0, 2, 2]}}
    yield stage(objects, world=graph,
                materials={"bumped": {**graph, "normal": BUMP, "displacement": {
                    "node": "displacement", "height": 0.7}}},
                node_groups={"tint": {"inputs": {"level": 0.5}, "nodes": {"half": 0.5},
                                      "outputs": {"color": {"node": "gamma", "color": "@level", "gamma": "@half"}}}})
