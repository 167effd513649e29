"""Moves Blender through time: to a frame, across the shutter, and along simulations that were not baked."""
import dataclasses
import math
from collections.abc import Callable
from typing import Any, Optional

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
        if not render.use_motion_blur or length <= 0:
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


class Timeline:
    def __init__(self, engine: Any, context: Context, on_change: Callable[[], None]) -> None:
        self.engine, self.context, self.on_change = engine, context, on_change
        self.scene = context.scene.original
        self.stepped: Optional[int] = None  # the last frame that was simulated; None if nothing is
        self.needs_active_graph = False
        if context.options.step_simulations:
            self._find_simulations()

    def _find_simulations(self) -> None:
        """Rigid bodies and simulation zones step only in the viewport's graph; the render graph reads their cache."""
        starts = []
        bodies = self.scene.rigidbody_world
        if bodies and bodies.enabled and not bodies.point_cache.is_baked:
            starts.append(bodies.point_cache.frame_start)
        modifiers = [modifier for thing in self.context.depsgraph.ids if hasattr(thing, "modifiers")
                     for modifier in thing.original.modifiers if modifier.show_render]
        if any(modifier.type == "NODES" and has_simulation_zone(modifier.node_group, set()) for modifier in modifiers):
            starts.append(self.scene.frame_start)
        self.needs_active_graph = bool(starts)
        for modifier in modifiers:
            for cache in point_caches(modifier):
                if not cache.is_baked and not cache.use_external:
                    is_emitted = modifier.type == "PARTICLE_SYSTEM" and modifier.particle_system.settings.type != "HAIR"
                    starts.append(min(cache.frame_start, self.scene.frame_start) if is_emitted else cache.frame_start)
        if starts:
            self.stepped = min(starts) - 1

    def go(self, time: float) -> None:
        whole = math.floor(time)
        self.engine.frame_set(whole, time - whole)
        self.on_change()
        if self.context.options.progress:
            self.context.options.progress(time)

    def _step(self, frame: int) -> None:
        """Simulates up to `frame`, one frame at a time."""
        while self.stepped is not None and self.stepped < frame:
            self.stepped += 1
            if self.needs_active_graph:
                self.scene.frame_set(self.stepped)
            self.go(self.stepped)

    def arrive(self, frame: float) -> Shutter:
        """Leaves Blender at the frame itself, with all that its shutter sees simulated."""
        self._step(math.ceil(frame))
        self.go(frame)
        shutter = Shutter.of(self.context, frame)
        if self.stepped is not None and self.stepped < shutter.times[-1]:
            self._step(math.ceil(shutter.times[-1]))
            self.go(frame)
        return shutter
