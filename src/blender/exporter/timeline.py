"""Moves Blender through time: to a frame, across the shutter, and along simulations that were not baked."""
import dataclasses
import math
import os
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, Optional

import bpy
import numpy as np

from .context import Context

# A frame's motion is keyed within half a frame of it, so that no two frames share a key. A longer shutter is
# evaluated in full, and its motion keyed within this one.
LONGEST_KEYED_SHUTTER = 0.96875
MOST_MOTION_STEPS = 17


@dataclasses.dataclass(frozen=True)
class Shutter:
    span: float  # frames, as the scene keys it
    times: list[float]  # Blender's, from opening to closing; the middle one is what the frame shows

    @staticmethod
    def of(context: Context, frame: float) -> "Shutter":
        render = context.scene.render
        length = render.motion_blur_shutter
        if not render.use_motion_blur or not context.view_layer.use_motion_blur or length <= 0:
            return Shutter(0, [frame])
        position = getattr(render, "motion_blur_position", None) or context.scene.cycles.motion_blur_position
        middle = frame + {"START": length / 2, "END": -length / 2}.get(position, 0)
        level = max((thing.cycles.motion_steps for thing in context.depsgraph.objects), default=1)
        spans = min(2**level, MOST_MOTION_STEPS - 1)
        return Shutter(float(np.float32(min(length, LONGEST_KEYED_SHUTTER))),
                       [middle + length * (step / spans - 0.5) for step in range(spans + 1)])


def has_simulation_zone(tree: Any, seen: set[Any]) -> bool:
    if not tree or tree in seen:
        return False
    seen.add(tree)
    return any(node.bl_idname == "GeometryNodeSimulationOutput"
               or has_simulation_zone(getattr(node, "node_tree", None), seen) for node in tree.nodes)


def replayed_fluid(modifier: Any) -> Any:
    """The settings of a fluid's domain that Blender simulates as the frames go by, or None."""
    domain = modifier.domain_settings if modifier.type == "FLUID" and modifier.fluid_type == "DOMAIN" else None
    return domain if domain and domain.cache_type == "REPLAY" else None


def has_files(folder: str) -> bool:
    return any(names for _, _, names in os.walk(folder))


def point_caches(modifier: Any) -> list[Any]:
    if modifier.type in ("CLOTH", "SOFT_BODY"):
        return [modifier.point_cache]
    if modifier.type == "DYNAMIC_PAINT" and modifier.canvas_settings:
        return [surface.point_cache for surface in modifier.canvas_settings.canvas_surfaces]
    if modifier.type == "PARTICLE_SYSTEM":
        system = modifier.particle_system
        is_hair = system.settings.type == "HAIR"
        is_stepped = system.use_hair_dynamics if is_hair else system.settings.physics_type != "NO"
        return [system.point_cache] if is_stepped else []
    return []


def first_frame(scene: Any, modifier: Any, cache: Any) -> int:
    """Blender starts an emitter's cache at its first birth, and at frame 1 at the earliest."""
    settings = modifier.particle_system.settings if modifier.type == "PARTICLE_SYSTEM" else None
    is_emitter = settings and settings.type != "HAIR"
    return int(min(max(1, settings.frame_start), scene.frame_start) if is_emitter else cache.frame_start)


@dataclasses.dataclass
class Simulations:
    """Those of a scene that are not baked."""
    start: int
    caches: list[Any]
    needs_active_graph: bool  # rigid bodies, fluids and simulation zones step only in the viewport's graph

    @staticmethod
    def of(context: Context) -> Optional["Simulations"]:
        scene = context.scene.original
        modifiers = [modifier for thing in context.depsgraph.ids if isinstance(thing, bpy.types.Object)
                     for modifier in thing.original.modifiers if modifier.show_render]
        bodies = scene.rigidbody_world
        caches = [bodies.point_cache] if bodies and bodies.enabled and not bodies.point_cache.is_baked else []
        starts = [cache.frame_start for cache in caches]
        for modifier in modifiers:
            if modifier.type == "NODES" and has_simulation_zone(modifier.node_group, set()):
                starts.append(scene.frame_start)
            domain = replayed_fluid(modifier)
            if domain:
                starts.append(domain.cache_frame_start)
                folder = context.resolve(domain.cache_directory, modifier.id_data)
                if not context.options.in_blender and not has_files(folder):  # leave none beside the user's
                    domain.cache_directory = tempfile.mkdtemp(dir=bpy.app.tempdir)
        needs_active_graph = bool(starts)
        for modifier in modifiers:
            for cache in point_caches(modifier):
                if not cache.is_baked and not cache.use_external:
                    caches.append(cache)
                    starts.append(first_frame(scene, modifier, cache))
        return Simulations(min(starts), caches, needs_active_graph) if starts else None


class Timeline:
    """What Blender gives for a simulated frame depends a little on the times that it went to before. So it always goes
    through the same ones, from the start, whichever frames are wanted."""

    def __init__(self, engine: Any, context: Context, on_change: Callable[[], None]) -> None:
        self.engine, self.context, self.on_change = engine, context, on_change
        self.simulations = Simulations.of(context) if context.options.step_simulations else None
        self.stepped = self.passed = self.simulations.start - 1 if self.simulations else 0

    def go(self, time: float) -> None:
        whole = math.floor(time)
        self.engine.frame_set(whole, time - whole)
        self.on_change()
        if self.context.options.progress:
            self.context.options.progress(time)

    def _step_to(self, frame: int) -> None:
        while self.simulations and self.stepped < frame:
            self.stepped += 1
            if self.simulations.needs_active_graph:
                self.context.scene.original.frame_set(self.stepped)
            self.go(self.stepped)

    def _open_shutter(self, frame: float) -> Shutter:
        stepped = self.stepped
        self._step_to(math.ceil(frame))
        if self.stepped == stepped or self.stepped != frame:
            self.go(frame)
        shutter = Shutter.of(self.context, frame)
        if self.simulations and self.stepped < shutter.times[-1]:
            self._step_to(math.ceil(shutter.times[-1]))
            self.go(frame)
        return shutter

    def arrive(self, frame: float) -> Shutter:
        """Leaves Blender at the frame itself, with all that its shutter sees simulated. Call cross() next."""
        if self.simulations:
            if self.simulations.start <= frame <= self.passed:
                for cache in self.simulations.caches:
                    cache.frame_step = cache.frame_step  # any change makes Blender simulate anew
                self.stepped = self.passed = self.simulations.start - 1
            for skipped in range(self.passed + 1, math.ceil(frame)):
                list(self.cross(skipped, self._open_shutter(skipped)))
            self.passed = max(self.passed, math.floor(frame))
        return self._open_shutter(frame)

    def cross(self, frame: float, shutter: Shutter) -> Iterator[int]:
        """Goes to each step of the shutter and gives its number, starting with the middle one."""
        middle = len(shutter.times) // 2
        if shutter.times[middle] != frame:
            self.go(shutter.times[middle])
        yield middle
        for step, time in enumerate(shutter.times):
            if step != middle:
                self.go(time)
                yield step
