"""The nodes that scatter light, and the settings of a material that lie outside its nodes."""
import math
from typing import Any, Optional

from .context import Context, Json
from .curves import STRAND_RANDOM
from .shader_operations import in_degrees
from .shader_table import Outputs, Source, Term, converter, is_link, simple

DISPLACEMENT_METHODS = {"BUMP": "bump", "DISPLACEMENT": "vertices", "BOTH": "both"}


def is_on(term: Term) -> bool:
    return is_link(term) or (isinstance(term, float) and term != 0)


def model_of(node: Source) -> str:
    return "blender_4" if node.context.version >= (4, 0, 0) else "blender_3"


def with_tangent(node: Source, keys: dict[str, Term], anisotropy: str) -> dict[str, Term]:
    """The tangent that no link gives runs around the generated coordinates."""
    if is_on(keys.get(anisotropy)) and not is_link(keys.get("tangent")):
        node.context.need(".generated")
    return keys


def subsurface_method(node: Source, attribute: str) -> str:
    """Blender 4 renamed both random walks."""
    method = str(node.option(attribute))
    renamed = {"random_walk": "random_walk_skin", "random_walk_fixed_radius": "random_walk"}
    return renamed.get(method, method) if model_of(node) == "blender_3" else method


def principled_inputs(node: Source) -> dict[str, Term]:
    """Those of subsurface scattering are left out while it is off."""
    scatters = is_on(node.input("Subsurface Weight", "Subsurface"))
    left_out = ("Subsurface Color" if scatters else "Subsurface", "Thin Film")
    keys = node.inputs({socket.name: None for socket in node.sockets() if socket.name.startswith(left_out)})
    return {**keys, "subsurface_method": subsurface_method(node, "subsurface_method")} if scatters else keys


def distribution_of(node: Source) -> str:
    """Blender 3's sharp lobes are GGX ones with no roughness."""
    return {"sharp": "ggx"}.get(node.option("distribution"), str(node.option("distribution")))


def facet_inputs(node: Source) -> dict[str, Term]:
    keys = node.inputs()
    return {**keys, "roughness": 0.0} if node.option("distribution") == "sharp" else keys


@converter("ShaderNodeBsdfPrincipled")
def principled(node: Source) -> Outputs:
    keys = with_tangent(node, principled_inputs(node), "anisotropic")
    if model_of(node) == "blender_4":
        if is_on(node.input("Thin Film Thickness")):
            node.warn("thin films are not supported, so it has none")
        return node.emit("principled", distribution=distribution_of(node), **keys)
    share = node.input("Subsurface")
    if is_on(share):
        keys["base_color"] = node.add("mix", fac=share, a=keys["base_color"], b=node.input("Subsurface Color"))
    return node.emit("principled_3", distribution=distribution_of(node), **keys)


@converter("ShaderNodeBsdfDiffuse")
def diffuse(node: Source) -> Outputs:
    """A rough one loses light until Blender 4.3."""
    loses_light = node.context.version < (4, 3, 0) and is_on(node.input("Roughness"))
    return node.emit("diffuse", model="blender_3" if loses_light else model_of(node), **node.inputs())


@converter("ShaderNodeBsdfGlossy", "ShaderNodeBsdfAnisotropic")
def glossy(node: Source) -> Outputs:
    return node.emit("glossy", distribution=distribution_of(node), model=model_of(node),
                     **with_tangent(node, facet_inputs(node), "anisotropy"))


@converter("ShaderNodeBsdfGlass", "ShaderNodeBsdfRefraction")
def glass(node: Source) -> Outputs:
    kind = "glass" if node.blender.bl_idname == "ShaderNodeBsdfGlass" else "refraction"
    keys = {key: term for key, term in facet_inputs(node).items() if not key.startswith("thin_film")}
    return node.emit(kind, distribution=distribution_of(node), model=model_of(node), **keys)


def conductor_reflectance(index: complex, cosine: float) -> float:
    """Fresnel's formula in the form that leaves out the sine of the angle, as Cycles has it."""
    along, across = (index * cosine - 1) / (index * cosine + 1), (index - cosine) / (index + cosine)
    return (abs(along) ** 2 + abs(across) ** 2) / 2


def conductor_colors(node: Source) -> tuple[Term, Term]:
    """The colour and the edge tint that agree with a complex index of refraction head on and at 82 degrees."""
    real, imaginary = node.input("IOR"), node.input("Extinction")
    if not isinstance(real, list) or not isinstance(imaginary, list):
        node.warn("links to a conductor's index of refraction are not supported, so it is a grey metal")
        return None, None
    indices = [complex(max(n, 0), max(k, 0)) for n, k in zip(real, imaginary)]
    color = [conductor_reflectance(index, 1) for index in indices]
    return color, [conductor_reflectance(index, 1 / 7) / (head_on + (1 - head_on) * math.pow(6 / 7, 5))
                   for index, head_on in zip(indices, color)]


@converter("ShaderNodeBsdfMetallic")
def metallic(node: Source) -> Outputs:
    is_physical = node.option("fresnel_type") == "physical_conductor"
    color, tint = conductor_colors(node) if is_physical else (node.input("Base Color"), node.input("Edge Tint"))
    keys = {"roughness": node.input("Roughness"), "anisotropic": node.input("Anisotropy"),
            "anisotropic_rotation": node.input("Rotation"), "normal": node.input("Normal"),
            "tangent": node.input("Tangent")}
    return node.emit("principled", metallic=1, base_color=color, specular_tint=tint,
                     distribution=distribution_of(node), **with_tangent(node, keys, "anisotropic"))


@converter("ShaderNodeBsdfSheen")
def sheen(node: Source) -> Outputs:
    if node.option("distribution") == "ashikhmin":
        return node.emit("velvet", **node.inputs({"Roughness": "sigma"}))
    return node.emit("sheen", **node.inputs())


@converter("ShaderNodeSubsurfaceScattering")
def subsurface(node: Source) -> Outputs:
    return node.emit("subsurface", method=subsurface_method(node, "falloff"), model=model_of(node), **node.inputs())


@converter("ShaderNodeBsdfHair")
def hair(node: Source) -> Outputs:
    keys = node.inputs({"RoughnessU": "roughness_u", "RoughnessV": "roughness_v"})
    keys["offset"] = in_degrees(node, keys["offset"], False)
    return node.emit("hair", component=node.option("component"), **keys)


def varied(node: Source, value: Term, amount: Term) -> Term:
    """Each strand has the value times a factor of its own, from 1 − amount to 1 + amount."""
    if not is_on(amount):
        return value
    random = node.input("Random")
    if not is_link(random):
        node.context.need(STRAND_RANDOM)
        random = node.add("hair_info") + ".random"
    spread = node.add("math", operation="multiply_add", a=random, b=2, c=-1)
    return node.add("math", operation="multiply", a=value,
                    b=node.add("math", operation="multiply_add", a=spread, b=amount, c=1))


def hair_colors(node: Source) -> dict[str, Term]:
    if node.option("parametrization") == "absorption":
        return {"absorption": node.input("Absorption Coefficient")}
    if node.option("parametrization") == "color":
        return {"color": node.input("Color")}
    amount = varied(node, node.input("Melanin"), node.input("Random Color"))
    return {"color": node.input("Tint"),
            "absorption": node.add("melanin", amount=amount, redness=node.input("Melanin Redness"))}


@converter("ShaderNodeBsdfHairPrincipled")
def principled_hair(node: Source) -> Outputs:
    is_huang = node.option("model") == "huang"
    if is_huang:
        node.warn("Huang's model is not supported, so it follows Chiang's")
    roughness, radial = (varied(node, node.input(name), node.input("Random Roughness"))
                         for name in ("Roughness", "Roughness" if is_huang else "Radial Roughness"))
    return node.emit("principled_hair", **hair_colors(node), roughness=roughness, radial_roughness=radial,
                     coat=node.input("Coat"), ior=node.input("IOR"),
                     offset=in_degrees(node, node.input("Offset"), False))


@converter("ShaderNodeBsdfToon")
def diffuse_stand_in(node: Source) -> Outputs:
    node.warn(f"{node.blender.bl_label} nodes are not supported, so it is diffuse")
    return node.emit("diffuse", color=node.input("Color"), normal=node.input("Normal"), model=model_of(node))


simple("ShaderNodeBsdfVelvet", "velvet", model="blender_3")
simple("ShaderNodeBsdfTranslucent", "translucent")
simple("ShaderNodeBsdfTransparent", "transparent")
simple("ShaderNodeHoldout", "holdout")


def material_settings(context: Context, material: Any) -> Json:
    if not getattr(material.cycles, "use_bump_map_correction", True):
        context.warn("its bump map correction cannot be switched off")
    owner = material if hasattr(material, "displacement_method") else material.cycles
    return {"displacement_method": DISPLACEMENT_METHODS[owner.displacement_method]}


def plain_material(context: Context, material: Optional[Any]) -> Json:
    """What Cycles shows for no material, or for one without nodes."""
    is_new = context.version >= (4, 0, 0)
    color = list(material.diffuse_color[:3]) if material else [0.8] * 3
    return {"surface": {"node": "diffuse", "color": color, "model": "blender_4" if is_new else "blender_3"}}
