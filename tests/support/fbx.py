"""Writes small FBX files, with the pivots and bindings of Maya and Mixamo, which Blender lacks."""
import re
import struct
import zlib

import numpy

TICKS_PER_SECOND = 46186158000
FPS = 24
CONSTANT, LINEAR, CUBIC = 0x2, 0x4, 0x408


def array(name, values):
    values = numpy.ravel(values).tolist()
    return f"{name}: *{len(values)} {{\na: {','.join(map(str, values))}\n}}\n"


def properties(**values):
    """A keyword such as Lcl_Rotation or InheritType sets that property."""
    rows = "".join(f'P: "{key.replace("_", " ")}", "", "", "A",{",".join(map(str, numpy.ravel(value)))}\n'
                   for key, value in values.items())
    return f"Properties70: {{\n{rows}}}\n"


def to_binary(text, version, order):
    """The same records in binary, with "<" or ">" for the byte order. Arrays are deflated doubles."""
    header = struct.Struct(order + ("QQQB" if version >= 7500 else "IIIB"))
    lines = iter(text.splitlines()[1:])

    def value(word):
        if word[0] == '"':
            data = "\0\1".join(reversed(word[1:-1].split("::"))).encode()
            return b"S" + struct.pack(order + "I", len(data)) + data
        if "." in word:
            return b"D" + struct.pack(order + "d", float(word))
        return b"L" + struct.pack(order + "q", int(word))

    def records(start):
        data = b""
        for line in lines:
            if line == "}":
                break
            name, rest = line.split(":", 1)
            if "*" in rest:
                numbers = numpy.array(next(lines)[2:].split(","), order + "f8")
                packed = zlib.compress(numbers.tobytes())
                values = [b"d" + struct.pack(order + "III", len(numbers), 1, len(packed)) + packed]
            else:
                values = [value(word) for word in re.findall(r'"[^"]*"|[-\d.e]+', rest)]
            body = name.encode() + b"".join(values)
            sizes = (len(values), len(body) - len(name), len(name))
            body += records(start + len(data) + header.size + len(body)) if rest.endswith("{") else b""
            data += header.pack(start + len(data) + header.size + len(body), *sizes) + body
        return data + bytes(header.size)
    start = b"Kaydara FBX Binary  \0\x1a" + bytes([order == ">"]) + struct.pack(order + "I", version)
    return start + records(len(start))


class Fbx:
    """Its units are metres and +Y is up. Each method gives the number of the object that it adds."""

    def __init__(self, last_frame=0):
        self.objects = []
        self.links = []
        self.last_frame = last_frame
        self.stack = self.layer = None

    def add(self, kind, name, subtype, body, parent=None, slot=None):
        number = 100 + len(self.objects)
        self.objects.append(f'{kind}: {number}, "{name}", "{subtype}" {{\n{body}}}\n')
        if parent is not None:
            self.link(number, parent, slot)
        return number

    def link(self, child, parent, slot=None):
        self.links.append(f'C: "OP",{child},{parent}, "{slot}"\n' if slot else f'C: "OO",{child},{parent}\n')

    def model(self, name, subtype, parent=0, **values):
        return self.add("Model", f"Model::{name}", subtype, properties(**values), parent)

    def triangle(self, model, points, more=""):
        body = array("Vertices", points) + array("PolygonVertexIndex", [0, 1, -3]) + more
        return self.add("Geometry", "Geometry::", "Mesh", body, model)

    def bind(self, geometry, bone, world_from_bone, world_from_mesh):
        skin = self.add("Deformer", "Deformer::", "Skin", "Version: 101\n", geometry)
        body = (
            array("Indexes", [0, 1, 2])
            + array("Weights", [1, 1, 1])
            + array("TransformLink", world_from_bone.T)
            + array("Transform", (numpy.linalg.inv(world_from_bone) @ world_from_mesh).T)
        )
        self.link(bone, self.add("Deformer", "SubDeformer::", "Cluster", body, skin))

    def add_layer(self, **values):
        """Later keys go into it."""
        if not self.stack:
            frames = properties(LocalStart=0, LocalStop=self.last_frame * TICKS_PER_SECOND // FPS)
            self.stack = self.add("AnimationStack", "AnimStack::take", "", frames)
        self.layer = self.add("AnimationLayer", "AnimLayer::", "", properties(**values), self.stack)

    def add_curves(self, target, slot, frames, columns, more=""):
        if not self.layer:
            self.add_layer()
        node = self.add("AnimationCurveNode", "AnimCurveNode::", "", "Version: 1\n", self.layer)
        self.link(node, target, slot)
        for axis, numbers in zip("XYZ", columns):
            times = [frame * TICKS_PER_SECOND // FPS for frame in frames]
            body = array("KeyTime", times) + array("KeyValueFloat", numbers) + more
            self.add("AnimationCurve", "AnimCurve::", "", body, node, f"d|{axis}")

    def animate(self, model, slot, values):
        """One key of three numbers for each frame."""
        self.add_curves(model, slot, range(len(values)), numpy.transpose(values))

    def key(self, target, slot, values_by_frame, kind=LINEAR, more=""):
        """Keys on the property's first number. Cubic ones have flat tangents."""
        more += array("KeyAttrFlags", [kind]) + array("KeyAttrDataFloat", [0] * 4)
        more += array("KeyAttrRefCount", [len(values_by_frame)])
        self.add_curves(target, slot, values_by_frame, [list(values_by_frame.values())], more)

    def text(self):
        return (
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\n"
            'GlobalSettings: {\nProperties70: {\nP: "UnitScaleFactor", "double", "Number", "",100\n'
            'P: "TimeMode", "enum", "", "",11\n}\n}\n'
            f'Objects: {{\n{"".join(self.objects)}}}\nConnections: {{\n{"".join(self.links)}}}\n'
        )
