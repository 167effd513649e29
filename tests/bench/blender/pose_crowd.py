"""Runs inside Blender: `-- CROWD.json RESULT.json` rebuilds workloads.crowd() with armatures, and times it.

The result has the seconds that frame_set takes for a frame, and the last figure's vertices in the last frame.
"""
import json
import math
import sys
import time

import bpy


def add_object(name, data, location=(0, 0, 0)):
    placed = bpy.data.objects.new(name, data)
    placed.location = location
    bpy.context.scene.collection.objects.link(placed)
    return placed


def build_armature(bones):
    """Each bone runs along +Y, so its axes are the armature's, as ours are."""
    template = add_object("template", bpy.data.armatures.new("bones"))
    bpy.context.view_layer.objects.active = template
    bpy.ops.object.mode_set(mode="EDIT")
    for name, ours in bones.items():
        bone = template.data.edit_bones.new(name)
        bone.head, bone.tail, bone.parent = (
            ours["head"],
            ours["tail"],
            template.data.edit_bones.get(ours.get("parent", "")),
        )
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in template.pose.bones:
        bone.rotation_mode = "XYZ"
    return template


def build_skin(ours):
    mesh = bpy.data.meshes.new("skin")
    mesh.from_pydata(ours["mesh"]["vertices"], [], ours["mesh"]["faces"])
    template = add_object("skin", mesh)
    for vertex, weights in enumerate(ours["skin"]["weights"]):
        for bone, weight in weights.items():
            group = template.vertex_groups.get(bone) or template.vertex_groups.new(name=bone)
            group.add([vertex], weight, "REPLACE")
    template.modifiers.new("skin", "ARMATURE")
    return template


def copy_of(template):
    copy = template.copy()
    bpy.context.scene.collection.objects.link(copy)
    return copy


def add_track(armature, track):
    bone = armature.pose.bones[track["object"].split("/")[1]]
    for key in track["keys"]:
        bone.rotation_euler = [math.radians(angle) for angle in key["value"]]
        bone.keyframe_insert("rotation_euler", frame=key["frame"])


def main(source, target):
    with open(source, encoding="utf-8") as file:
        crowd = json.load(file)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    templates = build_armature(crowd["objects"]["figure0"]["armature"]["bones"]), build_skin(
        crowd["objects"]["skin0"]
    )
    figures = {}
    for name, ours in crowd["objects"].items():
        if "armature" in ours:
            figures[name], skin = map(copy_of, templates)
            figures[name].location = ours["translation"]
            skin.parent = skin.modifiers["skin"].object = figures[name]
    for template in templates:
        bpy.data.objects.remove(template)
    for track in crowd["tracks"]:
        add_track(figures[track["object"].split("/")[0]], track)
    for action in bpy.data.actions:
        for curve in action.fcurves:
            for point in curve.keyframe_points:
                point.interpolation = "LINEAR"

    frames = range(crowd["frames"]["start"], crowd["frames"]["end"] + 1)
    bpy.context.scene.frame_set(frames[0] - 1)
    start = time.perf_counter()
    for frame in frames:
        bpy.context.scene.frame_set(frame)
    seconds = (time.perf_counter() - start) / len(frames)
    posed = skin.evaluated_get(bpy.context.evaluated_depsgraph_get())
    with open(target, "w", encoding="utf-8") as file:
        json.dump(
            {
                "seconds": seconds,
                "vertices": [list(posed.matrix_world @ vertex.co) for vertex in posed.data.vertices],
            },
            file,
        )


main(*sys.argv[sys.argv.index("--") + 1:])
