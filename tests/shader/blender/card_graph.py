"""Builds Blender's node trees in few words."""
import itertools
import random

import bpy


def choices(kind, attribute):
    return [item.identifier for item in getattr(bpy.types, "ShaderNode" + kind).bl_rna.properties[attribute].enum_items]


def has(kind, attribute=None):
    found = getattr(bpy.types, "ShaderNode" + kind, None)
    return bool(found) and (not attribute or attribute in found.bl_rna.properties)


def modes(kind, *attributes):
    """Every combination of these choices, of those that this Blender has, with a name for it."""
    known = [attribute for attribute in attributes if has(kind, attribute)]
    for words in itertools.product(*(choices(kind, attribute) for attribute in known)):
        yield " ".join((kind, *words)), dict(zip(known, words))


def picture_file(path, seed=0, is_float=False, size=(7, 5)):
    """Random colours and alphas."""
    pick = random.Random(seed)
    image = bpy.data.images.new("picture", *size, alpha=True, float_buffer=is_float)
    image.pixels = [pick.uniform(0.1, 1) for _ in image.pixels]
    image.filepath_raw, image.file_format = str(path), {".exr": "OPEN_EXR", ".png": "PNG"}[path.suffix]
    image.save()
    bpy.data.images.remove(image)
    return str(path)


class Nodes:
    def __init__(self, tree):
        self.tree = tree

    def node(self, kind, out=0, **settings):
        """Settings in lower case are attributes, and the others inputs: by name, or _0 and so on. Gives an output."""
        node = self.tree.nodes.new(kind if kind.startswith("Node") else "ShaderNode" + kind)
        for key, value in settings.items():
            if key[0].islower():
                setattr(node, key, value)
        inputs = [socket for socket in node.inputs if socket.enabled]
        for key, value in settings.items():
            for index, socket in enumerate(inputs):
                if key in (f"_{index}", socket.name.replace(" ", "_")):
                    self.feed(socket, value)
        outputs = [socket for socket in node.outputs if socket.enabled]
        return outputs[out] if isinstance(out, int) else next(socket for socket in outputs if socket.name == out)

    def feed(self, socket, value):
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, socket)
        else:
            socket.default_value = value

    def all_outputs(self, socket):
        """A weighted sum of all that its node gives."""
        total = (0, 0, 0)
        for index, each in enumerate(each for each in socket.node.outputs if each.enabled):
            total = self.node("VectorMath", operation="MULTIPLY_ADD", _0=each, _1=(1 - index / 7,) * 3, _2=total)
        return total


class CardGraph(Nodes):
    def __init__(self, material, thing):
        material.use_nodes = True
        super().__init__(material.node_tree)
        self.material, self.thing = material, thing
        self.output = self.tree.get_output_node("CYCLES")
        self.cell = self.node("VectorMath", operation="FLOOR", _0=self.node(
            "VectorMath", operation="MULTIPLY_ADD", _0=self.node("TexCoord", "Object"), _1=(4, 4, 0), _2=(4, 4, 0.5)))
        self.count = 0

    def vector(self, low=-2, high=2):
        """Another random one for each pixel, and for each call."""
        self.count += 1
        noise = self.node("TexWhiteNoise", "Color", noise_dimensions="4D", Vector=self.cell, W=self.count)
        return self.node("VectorMath", operation="MULTIPLY_ADD", _0=noise, _1=(high - low,) * 3, _2=(low,) * 3)

    def number(self, low=-2, high=2):
        return self.node("SeparateXYZ", Vector=self.vector(low, high))

    def color(self):
        return self.vector(0, 1.2)
