"""Runs inside Blender: `-- FRAMES.jsonl SHOT.blend` rebuilds what export_frames printed, for Cycles.

Blender gets the finished triangles and particles of each frame, so it pays for no rig and no simulation.
The axes stay as they are, since nothing in Cycles depends on which is up.
"""
import json
import math
import sys

import bpy
import numpy
from mathutils import Matrix

SKY_STOPS = 32  # the most that a colour ramp has
AREA_LAMP_WATTS = 4 / math.pi if bpy.app.version < (4, 0) else 1  # in one of ours
NEWER_SOCKETS = {
    "Specular": "Specular IOR Level",
    "Transmission": "Transmission Weight",
    "Emission": "Emission Color",
    "Clearcoat": "Coat Weight",
    "Clearcoat Roughness": "Coat Roughness",
}
COAT_WEIGHT = 4 if bpy.app.version < (4, 0) else 1


def add_node(tree, kind, inputs=(), **properties):
    """Each input is a value, or a socket to link."""
    node = tree.nodes.new(kind)
    for name, value in properties.items():
        setattr(node, name, value)
    for name, value in dict(inputs).items():
        socket = node.inputs[name if isinstance(name, int) or name in node.inputs else NEWER_SOCKETS[name]]
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, socket)
        else:
            socket.default_value = value
    return node


def choose_shader(tree, ours, color, emission):
    """The simplest one that can show the material, which is also Cycles' quickest."""
    glows = max(ours["emission"]) * ours["emission_strength"] > 0
    if glows and max(ours["base_color"]) == 0:
        return add_node(
            tree, "ShaderNodeEmission", {"Color": emission, "Strength": ours["emission_strength"]}
        )
    if (
        not glows
        and ours["alpha"] == 1
        and not any(ours[key] for key in ("specular", "metallic", "transmission", "clearcoat"))
    ):
        return add_node(tree, "ShaderNodeBsdfDiffuse", {"Color": color})
    reflectance = ((ours["ior"] - 1) / (ours["ior"] + 1)) ** 2 * ours["specular"]
    return add_node(
        tree,
        "ShaderNodeBsdfPrincipled",
        {
            "Base Color": color,
            "Metallic": ours["metallic"],
            "Roughness": ours["roughness"],
            "IOR": ours["ior"],
            "Specular": reflectance / 0.08,
            "Transmission": ours["transmission"],
            "Alpha": ours["alpha"],
            "Clearcoat": ours["clearcoat"] * COAT_WEIGHT,
            "Clearcoat Roughness": ours["clearcoat_roughness"],
            "Emission": emission if glows else (0, 0, 0, 1),
            "Emission Strength": ours["emission_strength"],
        },
    )


def build_material(ours, for_particles=False):
    """A particle carries its own colour and emission."""
    material = bpy.data.materials.new(ours["name"])
    material.use_nodes = True
    tree = material.node_tree
    tree.nodes.clear()
    colors = [
        add_node(tree, "ShaderNodeAttribute", attribute_name=key).outputs["Color"]
        if for_particles
        else (*ours[key], 1)
        for key in ("base_color", "emission")
    ]
    add_node(tree, "ShaderNodeOutputMaterial", {"Surface": choose_shader(tree, ours, *colors).outputs[0]})
    return material


def sky_color(gradient, height):
    far, power = (gradient["zenith"], 3) if height >= 0 else (gradient["ground"], 8)
    return numpy.array(far) + (numpy.array(gradient["horizon"]) - far) * (1 - abs(height)) ** power


def build_world(ours):
    world = bpy.data.worlds.new("world")
    world.use_nodes = True
    tree = world.node_tree
    tree.nodes.clear()
    color = (*ours["color"], 1)
    if ours["gradient"]["is_set"]:
        direction = add_node(tree, "ShaderNodeTexCoord").outputs["Generated"]
        height = add_node(tree, "ShaderNodeSeparateXYZ", {0: direction}).outputs["Y"]
        place = add_node(tree, "ShaderNodeMath", {0: height, 1: 0.5, 2: 0.5}, operation="MULTIPLY_ADD")
        ramp = add_node(tree, "ShaderNodeValToRGB", {0: place.outputs[0]})
        stops = ramp.color_ramp.elements
        for even in numpy.linspace(-1, 1, SKY_STOPS - 1)[1:-1]:
            stops.new(0.5 + even * abs(even) / 2)
        for stop in stops:
            stop.color = (*sky_color(ours["gradient"], 2 * stop.position - 1), 1)
        color = ramp.outputs["Color"]
    background = add_node(tree, "ShaderNodeBackground", {"Color": color, "Strength": ours["strength"]})
    add_node(tree, "ShaderNodeOutputWorld", {"Surface": background.outputs[0]})
    return world


def key(owner, name, frames, values):
    """Sets a property, with a key on each frame only if it changes."""
    for frame, value in zip(frames, values):
        setattr(owner, name, value)
        if any(other != values[0] for other in values):
            owner.keyframe_insert(name, frame=frame)


def add_object(name, data):
    placed = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(placed)
    return placed


def place(data, frames, states):
    placed = add_object(states[0]["name"], data)
    placed.rotation_mode = "QUATERNION"
    poses = [
        Matrix(numpy.reshape(state["columns"], (4, 3)).T.tolist() + [[0, 0, 0, 1]]).decompose()
        for state in states
    ]
    for name, values in zip(("location", "rotation_quaternion", "scale"), zip(*poses)):
        key(placed, name, frames, values)
    key(placed, "hide_render", frames, [not state.get("visible", True) for state in states])
    return placed


def build_camera(frames, states):
    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit, camera.clip_start, camera.clip_end = "HORIZONTAL", 1e-3, 1e5
    lenses = [camera.sensor_width / 2 / state["half_size"][0] for state in states]
    key(camera, "lens", frames, lenses)
    camera.shift_x, camera.shift_y = (
        offset / 2 / max(states[0]["half_size"]) for offset in states[0]["center"]
    )
    if states[0]["lens_radius"] > 0:
        camera.dof.use_dof = True
        camera.dof.aperture_fstop = lenses[0] / 2000 / states[0]["lens_radius"]
        key(camera.dof, "focus_distance", frames, [state["focus_distance"] for state in states])
    return place(camera, frames, states)


def build_light(frames, states):
    ours = states[0]
    light = bpy.data.lights.new(ours["name"], ours["type"].upper())
    light.color = ours["color"]
    energy, factor = {"sun": ("strength", 1), "area": ("power", AREA_LAMP_WATTS)}.get(
        ours["type"], ("power", 1)
    )
    key(light, "energy", frames, [state[energy] * factor for state in states])
    if ours["type"] == "sun":
        light.angle = math.radians(ours["angle"])
    elif ours["type"] == "area":
        light.shape = "ELLIPSE" if ours["shape"] == "disc" else "RECTANGLE"
        light.size, light.size_y = ours["size"]
    else:
        light.shadow_soft_size = ours["radius"]
    if ours["type"] == "spot":
        light.spot_size, light.spot_blend = math.radians(ours["cone"]), ours["blend"]
    place(light, frames, states).visible_camera = False


def triples(numbers):
    return numpy.reshape(numbers, (-1, 3)).tolist()


def build_mesh(ours, materials):
    mesh = bpy.data.meshes.new(ours["name"])
    mesh.from_pydata(triples(ours["positions"]), [], triples(ours["triangles"]))
    chosen = numpy.maximum(ours["triangle_materials"] or [ours["material"]] * len(mesh.polygons), 0)
    used, slots = numpy.unique(chosen, return_inverse=True)
    for index in used:
        mesh.materials.append(materials[index])
    mesh.polygons.foreach_set("material_index", slots.tolist())
    if ours["normals"]:
        mesh.polygons.foreach_set("use_smooth", [True] * len(mesh.polygons))
        if hasattr(mesh, "use_auto_smooth"):
            mesh.use_auto_smooth = True
        mesh.normals_split_custom_set_from_vertices(triples(ours["normals"]))
    return mesh


def build_surface(frames, states, materials, shared):
    """Rigid copies share one mesh, so that Cycles can instance it. What deforms has a shape key a frame."""
    first = states[0]
    if all(state.get("positions", first["positions"]) == first["positions"] for state in states):
        likeness = json.dumps(
            [first[name] for name in ("positions", "triangles", "triangle_materials", "material")]
        )
        if likeness not in shared:
            shared[likeness] = build_mesh(first, materials)
        place(shared[likeness], frames, states)
        return
    placed = place(build_mesh(first, materials), frames, states)
    placed.shape_key_add()
    for own_frame, state in zip(frames[1:], states[1:]):
        shape = placed.shape_key_add()
        shape.data.foreach_set("co", state["positions"])
        key(shape, "value", frames, [float(frame == own_frame) for frame in frames])


def vertices_as_spheres(material):
    tree = bpy.data.node_groups.new("spheres", "GeometryNodeTree")
    for direction, old_sockets in (("INPUT", "inputs"), ("OUTPUT", "outputs")):
        if hasattr(tree, "interface"):
            tree.interface.new_socket("Geometry", in_out=direction, socket_type="NodeSocketGeometry")
        else:
            getattr(tree, old_sockets).new("NodeSocketGeometry", "Geometry")
    size = add_node(tree, "GeometryNodeInputNamedAttribute", {"Name": "size"}, data_type="FLOAT")
    points = add_node(
        tree,
        "GeometryNodeMeshToPoints",
        {
            "Mesh": add_node(tree, "NodeGroupInput").outputs[0],
            "Radius": next(socket for socket in size.outputs if socket.enabled),
        },
    )
    colored = add_node(tree, "GeometryNodeSetMaterial", {"Geometry": points.outputs[0], "Material": material})
    add_node(tree, "NodeGroupOutput", {0: colored.outputs[0]})
    return tree


def build_swarm(frames, states, descriptions):
    """A point cloud for each frame."""
    ours = descriptions[max(states[0]["material"], 0)]
    tree = vertices_as_spheres(build_material(ours, for_particles=True))
    for own_frame, state in zip(frames, states):
        spheres = numpy.reshape(state["spheres"], (-1, 4))
        tints = numpy.reshape(state["tints"] or numpy.ones(spheres.size), (-1, 4))
        glows = numpy.reshape(state["glows"] or numpy.ones(len(spheres)), (-1, 1))
        mesh = bpy.data.meshes.new(state["name"])
        mesh.from_pydata(spheres[:, :3].tolist(), [], [])
        mesh.attributes.new("size", "FLOAT", "POINT").data.foreach_set("value", spheres[:, 3].tolist())
        for name, factors in (("base_color", tints), ("emission", tints * glows)):
            colors = factors * (*ours[name], 1)
            mesh.attributes.new(name, "FLOAT_COLOR", "POINT").data.foreach_set(
                "color", colors.ravel().tolist()
            )
        placed = add_object(state["name"], mesh)
        placed.modifiers.new("spheres", "NODES").node_group = tree
        key(placed, "hide_render", frames, [frame != own_frame for frame in frames])


def set_up_cycles(scene, ours):
    """Unbiased, as our defaults are, and with all that makes a sequence quick."""
    settings = {
        scene.render: dict(
            engine="CYCLES",
            resolution_x=ours["width"],
            resolution_y=ours["height"],
            dither_intensity=0,
            use_persistent_data=True,
            use_compositing=False,
            use_sequencer=False,
        ),
        scene.render.image_settings: dict(color_mode="RGB"),
        scene.view_settings: dict(view_transform="Standard", exposure=ours["exposure"]),
        scene.cycles: dict(
            samples=ours["samples"],
            use_adaptive_sampling=False,
            use_denoising=False,
            blur_glossy=0,
            sample_clamp_indirect=0,
            pixel_filter_type="BOX",
            **{f"{kind}_bounces": ours["bounces"] for kind in ("max", "diffuse", "glossy", "transmission")},
        ),
    }
    for owner, values in settings.items():
        for name, value in values.items():
            setattr(owner, name, value)


def main(source, target):
    with open(source, encoding="utf-8") as lines:
        shot = [json.loads(line) for line in lines]
    frames = [state["frame"] for state in shot]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.frame_start, scene.frame_end = frames[0], frames[-1]
    set_up_cycles(scene, shot[0]["render"])
    scene.world = build_world(shot[0]["world"])
    scene.camera = build_camera(frames, [state["camera"] for state in shot])
    materials, shared = [build_material(ours) for ours in shot[0]["materials"]], {}
    for states in zip(*(state["lights"] for state in shot)):
        build_light(frames, states)
    for states in zip(*(state["surfaces"] for state in shot)):
        build_surface(frames, states, materials, shared)
    for states in zip(*(state["swarms"] for state in shot)):
        build_swarm(frames, states, shot[0]["materials"])
    bpy.ops.wm.save_as_mainfile(filepath=target)


main(*sys.argv[sys.argv.index("--") + 1:])
