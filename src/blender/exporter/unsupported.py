"""Warnings for what a scene or an object asks of Cycles and we would not render the same."""
from typing import Any

from .context import Context
from .instance_groups import InstanceGroup
from .settings import IMAGE_FORMATS, OutputFacts, output_format

UNSUPPORTED_KINDS = {"GPENCIL": "grease pencil is", "GREASEPENCIL": "grease pencil is"}
WRITTEN_PASSES = {"use_pass_combined", "use_pass_z", "use_pass_normal", "use_pass_diffuse_color",
                  "use_pass_cryptomatte_accurate", "use_pass_cryptomatte_object", "use_pass_cryptomatte_material"}


def engine_notes(context: Context, facts: OutputFacts) -> list[str]:
    if not facts.is_rasterized:
        return []
    engine = "EEVEE" if "EEVEE" in facts.engine else "Workbench"
    return [f"scene '{context.scene.name}' is set up for {engine}; it renders as Cycles would show it, with "
            f"{context.scene.eevee.taa_render_samples} samples"]


def compositor_acts(scene: Any) -> bool:
    """Does it do more than pass the rendered picture on?"""
    nodes = [node for node in scene.node_tree.nodes if not node.mute] if scene.use_nodes and scene.node_tree else []
    for node in nodes:
        if node.type == "OUTPUT_FILE" and any(socket.is_linked for socket in node.inputs):
            return True
        if node.type == "COMPOSITE" and not any(link.from_node.type == "R_LAYERS" and link.from_socket.name == "Image"
                                                for link in node.inputs[0].links):
            return True
    return False


def check_output(context: Context, facts: OutputFacts) -> None:
    scene = context.scene.original
    image, editor = scene.render.image_settings, scene.sequence_editor
    if facts.use_compositing and compositor_acts(scene):
        context.warn("the compositor is not applied; it is when Blender renders through the add-on")
    if facts.use_sequencer and editor and any(strip.type != "SOUND" and not strip.mute for strip in editor.sequences):
        context.warn("the sequencer's strips are not applied; they are when Blender renders through the add-on")
    if facts.use_stamp:
        context.warn("the metadata is not burnt into the picture")
    if facts.use_multiview:
        context.warn("stereoscopy is not supported, so only the central view renders")
    if sum(layer.use for layer in scene.view_layers) > 1:
        context.warn(f"only the view layer '{context.view_layer.name}' renders")
    if image.file_format not in IMAGE_FORMATS and image.file_format != "FFMPEG":
        context.warn(f"the output format {image.file_format} is not written; the nearest is .{output_format(scene)}")
    if image.file_format == "FFMPEG" and scene.render.ffmpeg.audio_codec != "NONE" and editor and any(
            strip.type == "SOUND" for strip in editor.sequences_all):
        context.warn("the video gets no sound")
    if image.file_format == "OPEN_EXR_MULTILAYER":
        layer = context.view_layer
        lacking = [name.removeprefix("use_pass_") for name in dir(layer)
                   if name.startswith("use_pass_") and name not in WRITTEN_PASSES and getattr(layer, name)]
        lacking += [aov.name for aov in layer.aovs]
        if lacking:
            context.warn(f"these passes are not written: {', '.join(lacking)}")


def check_scene(context: Context, facts: OutputFacts) -> None:
    scene, layer = context.scene, context.view_layer
    render, cycles = scene.render, scene.cycles
    with context.about("scene", scene.name):
        if not context.options.in_blender:
            check_output(context, facts)
        shutter_curve = render.motion_blur_shutter_curve.curves[0].points
        for is_used, message in (
                (facts.use_freestyle and layer.use_freestyle, "Freestyle lines are not drawn"),
                (render.use_motion_blur and cycles.rolling_shutter_type != "NONE", "the shutter does not roll"),
                (render.use_motion_blur and any(point.location[1] < 1 for point in shutter_curve),
                 "the shutter's curve is not supported, so it opens and closes at once"),
                (render.film_transparent and cycles.film_transparent_glass, "glass gets no alpha"),
                (cycles.time_limit > 0, "the time limit is ignored, since a picture must not depend on the machine"),
                (render.use_simplify and (cycles.use_camera_cull or cycles.use_distance_cull), "nothing is culled"),
                (render.use_simplify and cycles.texture_limit_render != "OFF", "textures are not scaled down"),
                (not layer.use_solid, "surfaces render, though the view layer leaves them out")):
            if is_used:
                context.warn(message)


def check_object(context: Context, group: InstanceGroup) -> None:
    thing = group.thing
    if group.kind in UNSUPPORTED_KINDS:
        context.warn(f"{UNSUPPORTED_KINDS[group.kind]} not supported, so it is left out")
    if group.kind == "LIGHT" and thing.type != "LIGHT":
        context.warn("a lamp that geometry nodes make is left out")
    linking = getattr(thing, "light_linking", None)
    if linking and (linking.receiver_collection or linking.blocker_collection):
        context.warn("light linking is not supported, so it lights everything")
    if (thing.cycles.use_adaptive_subdivision and context.scene.cycles.feature_set == "EXPERIMENTAL"
            and thing.modifiers and thing.modifiers[-1].type == "SUBSURF"):
        context.warn(f"adaptive subdivision is not supported, so it has {thing.modifiers[-1].render_levels} levels")
    if thing.cycles.shadow_terminator_offset > 0:
        context.warn("the shading offset of its shadow terminator is ignored")
