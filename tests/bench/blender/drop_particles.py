"""Runs inside Blender: `-- SHOWER.json RESULT.json` rebuilds workloads.shower() with Z up, and times it.

The result has the seconds of the whole simulation, and the particles' mean height at its end.
"""
import json
import sys
import time

import bpy


def make_collider():
    bpy.context.object.modifiers.new("collider", "COLLISION")


def main(source, target):
    with open(source, encoding="utf-8") as file:
        shower = json.load(file)
    floor, ring, cloud = (shower["objects"][name] for name in ("floor", "ring", "cloud"))
    ours, last = cloud["emitter"], shower["frames"]["end"]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.mesh.primitive_plane_add(size=floor["mesh"]["size"])
    make_collider()
    bpy.ops.mesh.primitive_torus_add(
        location=(0, 0, ring["translation"][1]),
        major_radius=ring["mesh"]["radius"],
        minor_radius=ring["mesh"]["tube_radius"],
        major_segments=ring["mesh"]["segments"],
        minor_segments=ring["mesh"]["rings"],
    )
    make_collider()
    bpy.ops.mesh.primitive_plane_add(size=ours["size"][0], location=(0, 0, cloud["translation"][1]))
    emitter = bpy.context.object
    system = emitter.modifiers.new("shower", "PARTICLE_SYSTEM").particle_system
    for name, value in dict(
        count=ours["count"],
        frame_start=1,
        frame_end=1,
        lifetime=2 * last,
        normal_factor=0,
        particle_size=ours["radius"],
        use_size_deflect=True,
        subframes=ours["steps_per_frame"] - 1,
        timestep=1 / shower["frames"]["fps"],
    ).items():
        setattr(system.settings, name, value)

    start = time.perf_counter()
    for frame in range(1, last + 1):
        bpy.context.scene.frame_set(frame)
    seconds = time.perf_counter() - start
    places = [0.0] * (3 * ours["count"])
    emitter.evaluated_get(bpy.context.evaluated_depsgraph_get()).particle_systems[0].particles.foreach_get(
        "location", places
    )
    with open(target, "w", encoding="utf-8") as file:
        json.dump({"seconds": seconds, "height": sum(places[2::3]) / ours["count"]}, file)


main(*sys.argv[sys.argv.index("--") + 1:])
