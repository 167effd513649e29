"""Writes small Collada files. Each function gives a piece of the text."""
import numpy

ARRAYS = {"float": "float_array", "IDREF": "IDREF_array", "name": "Name_array", "float4x4": "float_array"}


def source(name, values, kind="float", parts="X"):
    values = numpy.ravel(values)
    stride = 16 if kind == "float4x4" else len(parts)
    return (
        f'<source id="{name}"><{ARRAYS[kind]} id="{name}-array" count="{len(values)}">'
        f'{" ".join(map(str, values))}</{ARRAYS[kind]}><technique_common>'
        f'<accessor source="#{name}-array" count="{len(values) // stride}" stride="{stride}">'
        + "".join(f'<param name="{part}" type="{kind}"/>' for part in parts)
        + "</accessor></technique_common></source>"
    )


def inputs(**sources):
    return "".join(f'<input semantic="{role}" source="#{name}"/>' for role, name in sources.items())


def geometry(name, points):
    """Each three points are a triangle with a material of its own."""
    triangles = "".join(
        f'<triangles count="1" material="m{first}"><input semantic="VERTEX" source="#{name}-v" offset="0"/>'
        f"<p>{first} {first + 1} {first + 2}</p></triangles>"
        for first in range(0, len(points), 3)
    )
    return (
        f'<geometry id="{name}" name="{name.title()}"><mesh>{source(name + "-p", points, parts="XYZ")}'
        f'<vertices id="{name}-v">{inputs(POSITION=name + "-p")}</vertices>{triangles}</mesh></geometry>'
    )


def morph(base, weights, method="NORMALIZED"):
    """The controller "morph", whose weights are the source "weights"."""
    return (
        f'<controller id="morph"><morph source="#{base}" method="{method}">'
        f'{source("targets", list(weights), "IDREF")}{source("weights", list(weights.values()))}'
        f'<targets>{inputs(MORPH_TARGET="targets", MORPH_WEIGHT="weights")}</targets></morph></controller>'
    )


def skin(base, joint, count):
    """The controller "skin", which binds `count` vertices to one joint at the origin."""
    return (
        f'<controller id="skin"><skin source="#{base}">{source("joints", [joint], "name")}'
        f'{source("poses", numpy.eye(4), "float4x4")}{source("shares", [1])}'
        f'<joints>{inputs(JOINT="joints", INV_BIND_MATRIX="poses")}</joints><vertex_weights count="{count}">'
        '<input semantic="JOINT" source="#joints" offset="0"/>'
        '<input semantic="WEIGHT" source="#shares" offset="1"/>'
        f'<vcount>{"1 " * count}</vcount><v>{"0 0 " * count}</v></vertex_weights></skin></controller>'
    )


def animation(name, target, seconds, values):
    return (
        f'<animation id="{name}">{source(name + "-in", seconds)}{source(name + "-out", values)}'
        f'<sampler id="{name}-s">{inputs(INPUT=name + "-in", OUTPUT=name + "-out")}</sampler>'
        f'<channel source="#{name}-s" target="{target}"/></animation>'
    )


def document(nodes, **libraries):
    return (
        '<?xml version="1.0"?>\n<!-- <morph> -->\n'
        '<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">'
        + "".join(f"<library_{name}>{text}</library_{name}>" for name, text in libraries.items())
        + f'<library_visual_scenes><visual_scene id="all">{nodes}</visual_scene></library_visual_scenes>'
        '<scene><instance_visual_scene url="#all"/></scene></COLLADA>'
    )
