"""Blender's volume nodes."""
from .shader_table import Outputs, Source, converter, simple

simple("ShaderNodeVolumeAbsorption", "volume_absorption")


@converter("ShaderNodeVolumeScatter")
def scatter(node: Source) -> Outputs:
    phase = node.option("phase") or "henyey_greenstein"
    if phase != "henyey_greenstein":
        node.warn(f"the phase function {phase} is not supported, so it is Henyey and Greenstein's")
    forward = {"fournier_forand": 0.8, "mie": 0.85}.get(phase)
    return node.emit("volume_scatter", color=node.input("Color"), density=node.input("Density"),
                     anisotropy=forward or node.input("Anisotropy"))


@converter("ShaderNodeVolumePrincipled")
def principled(node: Source) -> Outputs:
    sockets = {f"{role} Attribute": f"{role.lower()}_attribute" for role in ("Density", "Color", "Temperature")}
    names: dict[str, str] = {
        key: node.blender.inputs[socket].default_value for socket, key in sockets.items()}
    for name in [name for name in names.values() if name]:
        node.context.need(name)
    return node.emit("principled_volume", **node.inputs(dict.fromkeys(sockets)), **names)


@converter("ShaderNodeVolumeInfo")
def volume_info(node: Source) -> Outputs:
    outputs: Outputs = {}
    for socket in node.blender.outputs:
        if socket.is_linked:
            name = socket.name.lower()
            node.context.need(name)
            outputs[socket.name] = node.add("attribute", name=name) + (".color" if name == "color" else ".fac")
    return outputs
