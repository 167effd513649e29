"""Writes small glTF files, and reads back what the program made of them."""
import base64
import io
import json
import struct

import numpy
from PIL import Image

COMPONENT_TYPES = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
TRIANGLE = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def image_bytes(pixels, kind="PNG", **options):
    stream = io.BytesIO()
    Image.fromarray(numpy.array(pixels, "u1")).save(stream, kind, **options)
    return stream.getvalue()


def showing(asset, **keys):
    """A scene whose one object, "m", shows the asset."""
    return {"version": 1, "frames": {"start": 0, "end": 48}, "objects": {"m": {"asset": str(asset), **keys}}}


def vertices_of(objects):
    return numpy.array([point for entry in objects.values() for point in entry.get("vertices", [])])


class Gltf:
    """Each method that adds an entry gives its index."""

    def __init__(self):
        self.document = {"asset": {"version": "2.0"}}
        self.binary = b""

    def add(self, kind, **entry):
        self.document.setdefault(kind, []).append(entry)
        return len(self.document[kind]) - 1

    def view(self, data, **keys):
        self.binary += bytes(-len(self.binary) % 4) + data
        return self.add(
            "bufferViews", buffer=0, byteOffset=len(self.binary) - len(data), byteLength=len(data), **keys
        )

    def accessor(self, values, kind="f4", **keys):
        values = numpy.array(values, kind).reshape(len(values), -1)
        entry = {
            "componentType": COMPONENT_TYPES[kind],
            "count": len(values),
            "type": SHAPES[values.shape[1]],
        }
        return self.add("accessors", **{"bufferView": self.view(values.tobytes()), **entry, **keys})

    def mesh_node(self, attributes=None, primitive=None, **keys):
        attributes = {"POSITION": self.accessor(TRIANGLE), **(attributes or {})}
        mesh = self.add("meshes", primitives=[{"attributes": attributes, **(primitive or {})}])
        return self.add("nodes", mesh=mesh, **keys)

    def square(self, **attributes):
        """A primitive from -1 to 1 in XY that shows a whole image upright."""
        corners = self.accessor([[-1, 1, 0], [-1, -1, 0], [1, 1, 0], [1, -1, 0]])
        uvs = self.accessor([[0, 0], [0, 1], [1, 0], [1, 1]])
        return {"attributes": {"POSITION": corners, "TEXCOORD_0": uvs, **attributes}, "mode": 5}

    def texture(self, pixels, **sampler):
        image = self.add("images", bufferView=self.view(image_bytes(pixels)), mimeType="image/png")
        return self.add("textures", source=image, sampler=self.add("samplers", magFilter=9728, **sampler))

    def animate(self, target, times, output, interpolation="LINEAR", **keys):
        """A target is (node, path) or a pointer, and an output is values or an accessor."""
        if isinstance(target, str):
            target = {"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": target}}}
        else:
            target = {"node": target[0], "path": target[1]}
        sampler = {
            "input": self.accessor(times),
            "interpolation": interpolation,
            "output": output if isinstance(output, int) else self.accessor(output),
        }
        return self.add("animations", samplers=[sampler], channels=[{"sampler": 0, "target": target}], **keys)

    def text(self):
        return json.dumps(
            {"buffers": [{"uri": data_uri(self.binary), "byteLength": len(self.binary)}], **self.document}
        )

    def glb(self):
        text = json.dumps({"buffers": [{"byteLength": len(self.binary)}], **self.document}).encode()
        chunks = [
            (text + b" " * (-len(text) % 4), b"JSON"),
            (self.binary + bytes(-len(self.binary) % 4), b"BIN\0"),
        ]
        body = b"".join(struct.pack("<I", len(data)) + kind + data for data, kind in chunks)
        return b"glTF" + struct.pack("<II", 2, 12 + len(body)) + body
