"""Writes small text FBX files, with the pivots and bindings of Maya and Mixamo, which Blender lacks."""
import numpy

TICKS_PER_SECOND = 46186158000
FPS = 24


def array(name, values):
    values = numpy.ravel(values).tolist()
    return f"{name}: *{len(values)} {{\na: {','.join(map(str, values))}\n}}\n"


class Fbx:
    """Its units are metres and +Y is up. Each method gives the number of the object that it adds."""

    def __init__(self):
        self.objects = []
        self.links = []
        self.layer = None

    def add(self, kind, name, subtype, body, parent=None, slot=None):
        number = 100 + len(self.objects)
        self.objects.append(f'{kind}: {number}, "{name}", "{subtype}" {{\n{body}}}\n')
        if parent is not None:
            self.link(number, parent, slot)
        return number

    def link(self, child, parent, slot=None):
        self.links.append(f'C: "OP",{child},{parent}, "{slot}"\n' if slot else f'C: "OO",{child},{parent}\n')

    def model(self, name, subtype, parent=0, **vectors):
        """A keyword such as Lcl_Rotation or PreRotation sets that property."""
        rows = "".join(
            f'P: "{key.replace("_", " ")}", "Vector3D", "Vector", "A",{x},{y},{z}\n'
            for key, (x, y, z) in vectors.items()
        )
        return self.add(
            "Model", f"Model::{name}", subtype, f"Version: 232\nProperties70: {{\n{rows}}}\n", parent
        )

    def triangle(self, model, points):
        body = array("Vertices", points) + array("PolygonVertexIndex", [0, 1, -3])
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

    def animate(self, model, slot, values):
        """One key of three numbers for each frame."""
        if not self.layer:
            stack = self.add("AnimationStack", "AnimStack::take", "", "Version: 1\n")
            self.layer = self.add("AnimationLayer", "AnimLayer::", "", "Version: 1\n", stack)
        node = self.add("AnimationCurveNode", "AnimCurveNode::", "", "Version: 1\n", self.layer)
        self.link(node, model, slot)
        for axis, numbers in zip("XYZ", numpy.transpose(values)):
            times = [frame * TICKS_PER_SECOND // FPS for frame in range(len(numbers))]
            body = array("KeyTime", times) + array("KeyValueFloat", numbers)
            self.add("AnimationCurve", "AnimCurve::", "", body, node, f"d|{axis}")

    def text(self):
        return (
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\n"
            'GlobalSettings: {\nProperties70: {\nP: "UnitScaleFactor", "double", "Number", "",100\n'
            'P: "TimeMode", "enum", "", "",11\n}\n}\n'
            f'Objects: {{\n{"".join(self.objects)}}}\nConnections: {{\n{"".join(self.links)}}}\n'
        )
