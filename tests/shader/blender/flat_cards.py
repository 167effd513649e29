"""Every mode of the nodes that are functions of their inputs, with random inputs. A card is a name and a builder."""
import bpy

from card_graph import Nodes, has, modes, picture_file


def each_mode(kind, attributes, inputs, **fixed):
    """`inputs` gives the settings for a graph. The card shows all outputs."""
    for name, mode in modes(kind, *attributes.split()):
        yield (" ".join([name, *(f"{key}={value}" for key, value in fixed.items())]),
               lambda g, mode=mode: g.all_outputs(g.node(kind, **mode, **fixed, **inputs(g))))


def textures():
    def place(g):
        return {"Vector": g.vector(), "W": g.number(), "Scale": 1.7}

    def fractal(g):
        return {**place(g), "Detail": g.number(0, 4), "Roughness": g.number(0, 1.1), "Lacunarity": g.number(1.5, 2.5),
                "Offset": g.number(0, 1), "Gain": g.number(0, 2), "Dimension": g.number(0, 2)}

    def cells(g):
        return {**fractal(g), "Detail": g.number(-1, 2), "Smoothness": g.number(0.1, 1.1),
                "Exponent": g.number(0.7, 3), "Randomness": g.number(0, 1.1)}

    yield from each_mode("TexNoise", "noise_dimensions noise_type", lambda g: {**fractal(g), "Distortion": 0.6})
    yield from each_mode("TexVoronoi", "voronoi_dimensions feature distance", cells)
    if has("TexVoronoi", "normalize"):
        yield from each_mode("TexNoise", "", fractal, normalize=False)
        yield from each_mode("TexVoronoi", "voronoi_dimensions feature", cells, normalize=True, distance="MANHATTAN")
    if has("TexMusgrave"):
        yield from each_mode("TexMusgrave", "musgrave_dimensions musgrave_type", fractal)
    if has("TexGabor"):
        yield from each_mode("TexGabor", "gabor_type", lambda g: {
            **place(g), "Frequency": g.number(1, 3), "Anisotropy": g.number(0, 1), "Orientation": g.vector(0.1, 2)})
    yield from each_mode("TexWhiteNoise", "noise_dimensions", lambda g: {"Vector": g.cell, "W": 0.3})
    for kind in ("BANDS", "RINGS"):
        yield from each_mode("TexWave", f"{kind.lower()}_direction wave_profile", lambda g: {
            **place(g), "Distortion": g.number(), "Detail": g.number(0, 3), "Detail_Scale": 1.3,
            "Detail_Roughness": g.number(0, 1.2), "Phase_Offset": g.number()}, wave_type=kind)
    for depth in range(11):
        yield from each_mode("TexMagic", "", lambda g: {**place(g), "Distortion": g.number(0.3, 1.2)},
                             turbulence_depth=depth)
    for options in ({}, {"offset": 0.3, "offset_frequency": 3, "squash": 0.6, "squash_frequency": 4}):
        yield from each_mode("TexBrick", "", lambda g: {
            **place(g), "Color1": g.color(), "Mortar": g.color(), "Mortar_Size": g.number(0, 0.1),
            "Mortar_Smooth": g.number(0, 1), "Bias": g.number(-0.5, 0.5), "Brick_Width": g.number(0.3, 1)}, **options)
    yield from each_mode("TexChecker", "", lambda g: {**place(g), "Color2": g.color()})
    yield from each_mode("TexGradient", "gradient_type", lambda g: {"Vector": g.vector(-0.7, 1.1)})
    for kind in ("POINT", "TEXTURE", "VECTOR", "NORMAL"):
        yield f"TexChecker mapped {kind}", lambda g, kind=kind: mapped_in_panel(g, kind)


def mapped_in_panel(g, kind):
    color = g.node("TexNoise", "Color", Vector=g.vector(), Scale=1)
    mapping = color.node.texture_mapping
    mapping.vector_type, mapping.mapping_x, mapping.mapping_z = kind, "Z", "Y"
    mapping.translation, mapping.rotation, mapping.scale = (0.1, 0.2, 0.3), (0.3, 0.6, 0.9), (1, 2, 0.5)
    return color


def loaded(path, **settings):
    image = bpy.data.images.load(path)
    image.colorspace_settings.name = settings.pop("space", image.colorspace_settings.name)
    for key, value in settings.items():
        setattr(image, key, value)
    return image


def images(folder):
    plain, deep = picture_file(folder / "plain.png"), picture_file(folder / "deep.png", is_float=True)
    floats = picture_file(folder / "floats.exr", is_float=True)

    def of(path, low=-1, **settings):
        return lambda g: {"image": loaded(path, **settings), "Vector": g.vector(low, 1 - low)}

    yield from each_mode("TexImage", "interpolation extension", of(plain, -0.4))
    yield from each_mode("TexImage", "projection", of(plain))
    yield from each_mode("TexEnvironment", "projection interpolation", of(floats))
    yield from each_mode("TexImage", "", lambda g: {}, label="none")
    for label, path in (("8 bits", plain), ("16 bits", deep), ("floats", floats)):
        for mode in ("STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"):
            yield from each_mode("TexImage", "", of(path, alpha_mode=mode), label=f"{label} {mode}")
        yield f"TexImage {label} without alpha", lambda g, path=path: g.node("TexImage", **of(path)(g))
        yield from each_mode("TexImage", "", of(path, space="Non-Color"), label=f"{label} data")
    spaces = ("Linear", "Linear ACES", "Linear ACEScg") if bpy.app.version < (4, 0) else (
        "Linear Rec.709", "ACES2065-1", "ACEScg", "Linear Rec.2020", "Linear DCI-P3 D65", "Display P3", "Rec.1886")
    for space in spaces:
        yield from each_mode("TexImage", "", of(floats, space=space, alpha_mode="NONE"), interpolation="Closest",
                             label=space)
    for number in (1001, 1002, 1012):
        picture_file(folder / f"tile.{number}.png", number)
    yield "TexImage tiles", lambda g: g.node("TexImage", image=tiled(folder), Vector=g.vector(-0.2, 2.2))
    yield "TexImage sequence", lambda g: numbered(g, folder)


def tiled(folder):
    image = loaded(str(folder / "tile.1001.png"), source="TILED", filepath=str(folder / "tile.<UDIM>.png"))
    for number in {1002, 1012} - {tile.number for tile in image.tiles}:
        image.tiles.new(number)
    return image


def numbered(g, folder):
    color = g.node("TexImage", image=loaded(str(folder / "tile.1001.png"), source="SEQUENCE"), Vector=g.vector())
    color.node.image_user.frame_duration, color.node.image_user.frame_offset = 2, 1001
    return color


def arithmetic():
    def numbers(g):
        return {f"_{index}": g.number() for index in range(6)}

    def vectors(g):
        return {f"_{index}": g.vector() for index in range(6)}

    def edges(g):
        """Zeros, ones and other whole numbers."""
        return {key: g.node("Math", operation="FLOOR", _0=value) for key, value in numbers(g).items()}

    yield from each_mode("Math", "operation", numbers)
    yield from each_mode("Math", "operation", edges, label="whole")
    yield from each_mode("Math", "", numbers, use_clamp=True)
    yield from each_mode("VectorMath", "operation", vectors)
    yield from each_mode("VectorMath", "operation", edges, label="whole")
    for clamps in (False, True):
        yield from each_mode("MapRange", "data_type interpolation_type", vectors, clamp=clamps)
        yield from each_mode("MapRange", "data_type interpolation_type", edges, clamp=clamps, label="whole")
        yield from each_mode("VectorRotate", "rotation_type", vectors, invert=clamps)
        for kind in ("FLOAT", "VECTOR", "RGBA"):
            yield from each_mode("Mix", "factor_mode", vectors, data_type=kind, clamp_factor=clamps)
    yield from each_mode("Clamp", "clamp_type", numbers)
    yield from each_mode("Mapping", "vector_type", vectors)
    for kind in ("SeparateXYZ", "CombineXYZ", "Normal"):
        yield from each_mode(kind, "", vectors)


def ramped(g, **settings):
    color = g.node("ValToRGB", Fac=g.number(-0.1, 1.1))
    ramp = color.node.color_ramp
    for key, value in settings.items():
        setattr(ramp, key, value)
    ramp.elements[0].position, ramp.elements[1].position = 0.15, 0.9
    ramp.elements.new(0.4), ramp.elements.new(0.6)
    for stop, rgba in zip(ramp.elements, ((1, 0.1, 0.2, 1), (0.1, 0.9, 0.3, 0.2), (0.3, 0.1, 0.8, 0.7), (
            0.9, 0.7, 0, 0))):
        stop.color = rgba
    return g.all_outputs(color)


def curved(g, kind, extend):
    result = g.node(kind, _0=g.number(0, 1), _1=g.vector(-1.4, 1.4))
    mapping = result.node.mapping
    mapping.extend = extend
    for index, curve in enumerate(mapping.curves):
        curve.points.new(0.3 + index / 10, 0.7 - index / 6).handle_type = "VECTOR" if index == 1 else "AUTO"
    mapping.update()
    return result


def colors():
    def three(g):
        return {"_0": g.number(-0.1, 1.2), "_1": g.color(), "_2": g.color()}

    def parts(g):
        return {f"_{index}": g.number(-0.1, 1.2) for index in range(3)}

    yield from each_mode("MixRGB", "blend_type", three)
    yield from each_mode("MixRGB", "blend_type", lambda g: {**three(g), "_1": g.number(0, 1)}, use_clamp=True)
    yield from each_mode("Mix", "blend_type", three, data_type="RGBA", clamp_factor=False)
    yield from each_mode("HueSaturation", "", lambda g: {**parts(g), "Fac": g.number(0, 1), "Color": g.color()})
    for kind in ("BrightContrast", "Gamma", "RGBToBW", "SeparateRGB", "SeparateHSV", "SeparateColor"):
        yield from each_mode(kind, "mode", lambda g: {"_0": g.vector(0.05, 1), "_1": g.number(), "_2": g.number()})
    for kind in ("CombineRGB", "CombineHSV", "CombineColor", "Invert"):
        yield from each_mode(kind, "mode", parts)
    yield from each_mode("Blackbody", "", lambda g: {"_0": g.number(1000, 14000)})
    yield from each_mode("Blackbody", "", lambda g: {"_0": g.number(500, 2000)}, label="cool")
    yield from each_mode("Wavelength", "", lambda g: {"_0": g.number(360, 800)})
    for word in ("EASE", "CARDINAL", "LINEAR", "B_SPLINE", "CONSTANT"):
        yield f"Ramp {word}", lambda g, word=word: ramped(g, interpolation=word)
    for mode in ("HSV", "HSL"):
        for way in ("NEAR", "FAR", "CW", "CCW"):
            yield f"Ramp {mode} {way}", lambda g, mode=mode, way=way: ramped(g, color_mode=mode, hue_interpolation=way)
    for kind in ("RGBCurve", "VectorCurve", "FloatCurve"):
        for extend in ("HORIZONTAL", "EXTRAPOLATED"):
            yield f"{kind} {extend}", lambda g, kind=kind, extend=extend: curved(g, kind, extend)


def group_of(inputs, outputs, build):
    """`build` gives the outputs' values from a tree and its inputs."""
    tree = bpy.data.node_groups.new("group", "ShaderNodeTree")
    for side, kinds in (("INPUT", inputs), ("OUTPUT", outputs)):
        for kind in kinds.split():
            if hasattr(tree, "interface"):
                tree.interface.new_socket(kind, in_out=side, socket_type="NodeSocket" + kind)
            else:
                getattr(tree, side.lower() + "s").new("NodeSocket" + kind, kind)
    inner = Nodes(tree)
    for socket, value in zip(tree.nodes.new("NodeGroupOutput").inputs,
                             build(inner, *tree.nodes.new("NodeGroupInput").outputs[:-1])):
        inner.feed(socket, value)
    return tree


def with_muted_link(g):
    color = g.node("Invert", Color=g.color())
    color.node.inputs["Color"].default_value = 0.1, 0.2, 0.3, 1
    color.node.inputs["Color"].links[0].is_muted = True
    return color


def used_twice(g):
    inner = group_of("Float", "Float", lambda n, x: [n.node("Math", operation="SINE", _0=x)])
    outer = group_of("Float", "Float", lambda n, x: [n.node("Group", node_tree=inner, _0=n.node(
        "Group", node_tree=inner, _0=x))])
    return g.node("CombineXYZ", X=g.node("Group", node_tree=outer, _0=g.number()), Y=g.node(
        "Group", node_tree=outer, _0=1))


def trees():
    kinds = "Float", "Color", "Vector"
    for first in kinds + ("Int",) * (bpy.app.version >= (4, 0)):
        for second in kinds:
            yield f"Group {first} {second}", lambda g, first=first, second=second: g.node("Math", _0=g.node(
                "Group", node_tree=group_of(first, second, lambda n, x: [x]), _0=g.node("Gamma", _0=g.vector(0, 3))))
    yield "Group constant", lambda g: g.node("Group", _0=(0.9, 0.2, 0.1, 1), node_tree=group_of(
        "Color", "Color", lambda n, x: [n.node("Math", _0=x)]))
    yield "Group output alone", lambda g: g.node("Group", node_tree=group_of("", "Float", lambda n: [0.7]))
    yield "Group nested", used_twice
    yield "Muted link", with_muted_link
    yield "Muted node", lambda g: g.node("MixRGB", mute=True, Color1=g.color(), Color2=g.color())
    yield "Muted node with no link", lambda g: g.node("Invert", Color=g.node("Gamma", mute=True))
    yield "Muted texture", lambda g: g.node("Math", _0=g.node("TexNoise", mute=True, Vector=g.vector()))
    yield "Reroute", lambda g: g.node("NodeReroute", _0=g.node("NodeReroute", _0=g.color()))
    yield "Reroute with no link", lambda g: g.node("Math", _0=g.node("NodeReroute"))
    yield "Value", lambda g: g.node("Math", _0=g.node("Value"), _1=g.node("RGB"))


def flat_cards(folder):
    return [*textures(), *images(folder), *arithmetic(), *colors(), *trees()]
