"""The render engine. It exports one frame, runs the program on it, and gives Blender the linear light."""
import json
import tempfile
import traceback
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import exporter
from ..exporter.settings import Film, OutputFacts
from .exr import Plane, read_planes
from .interface import ENGINE, find_program
from .passes import PASSES, blender_passes, lacking_passes
from .process import RenderError, run_program


class TweenrayEngine(bpy.types.RenderEngine):  # type: ignore[misc]
    bl_idname = ENGINE
    bl_label = "Tweenray"
    bl_use_postprocess = True
    bl_use_eevee_viewport = True
    bl_use_shading_nodes_custom = False

    def update_render_passes(self, scene: Any, layer: Any) -> None:
        self.register_pass(scene, layer, "Combined", 4, "RGBA", "COLOR")
        for switch, _, name, channels, kind in PASSES:
            if getattr(layer, switch):
                self.register_pass(scene, layer, name, len(channels), channels, kind)

    def render(self, depsgraph: Any) -> None:
        try:
            with tempfile.TemporaryDirectory(prefix="tweenray-", dir=bpy.app.tempdir or None) as folder:
                self.render_frame(depsgraph, Path(folder))
        except (exporter.ExportError, RenderError, OSError) as error:
            self.fail(str(error))
        except Exception as error:  # Blender would print it, and save a black frame
            traceback.print_exc()
            self.fail(f"{type(error).__name__}: {error}")

    def fail(self, message: str) -> None:
        self.report({"ERROR"}, f"Tweenray: {message}")
        self.error_set(f"Tweenray: {message}")

    def warn(self, scene: Any, messages: list[str]) -> None:
        if messages and scene.tweenray.strict:
            raise RenderError("; ".join(messages))
        for message in messages:
            self.report({"WARNING"}, f"Tweenray: {message}")

    def export(self, depsgraph: Any, folder: Path, frame: int) -> None:
        scene, layer = depsgraph.scene, depsgraph.view_layer
        self.update_stats("", f"{scene.name}, {layer.name} | Exporting")
        lacking = lacking_passes(layer)
        warnings = [f"view layer '{layer.name}': these passes stay empty: {', '.join(lacking)}"] if lacking else []
        if scene.render.use_multiview:
            warnings.append(f"scene '{scene.name}': stereoscopy is not supported, so each view shows the central one")
        subframe = scene.frame_subframe
        options = exporter.Options(step_simulations=False, in_blender=True)
        export = exporter.Export(self, depsgraph, str(folder), options)
        try:
            export.write_scene("scene.json", [frame])
        finally:
            if (scene.frame_current, scene.frame_subframe) != (frame, subframe):
                self.frame_set(frame, subframe)
        self.warn(scene, warnings + export.warnings)

    def render_frame(self, depsgraph: Any, folder: Path) -> None:
        program = find_program()
        if not program:
            raise RenderError("the tweenray program is not found; name it in the add-on's preferences")
        scene, layer, frame = depsgraph.scene, depsgraph.view_layer, depsgraph.scene.frame_current
        self.export(depsgraph, folder, frame)
        samples = json.loads((folder / "scene.json").read_bytes())["render"]["samples"]
        shown: set[int] = set()

        def show(share: float) -> None:
            self.update_progress(share)
            sample = int(share * samples)
            if sample not in shown:
                shown.add(sample)
                self.update_stats("", f"{scene.name}, {layer.name} | Sample {sample}/{samples}")

        passes = json.dumps({name: getattr(layer, switch) for switch, name, *_ in PASSES})
        threads = scene.render.threads if scene.render.threads_mode == "FIXED" else 0
        warnings = run_program(
            [program, "render", str(folder / "scene.json"), f"--frames={frame}", "-o", str(folder / "frame.exr"),
             f"--threads={threads}", "--set", "render.exr_precision=float", "--set", f"render.passes={passes}"],
            show, self.test_break)
        if warnings is not None:
            self.warn(scene, warnings)
            self.deliver(scene, layer, blender_passes(read_planes((folder / "frame.exr").read_bytes())))

    def deliver(self, scene: Any, layer: Any, passes: dict[str, Plane]) -> None:
        """Blender takes only what is inside the border, from the bottom row up."""
        film = Film.of(scene, OutputFacts.of(scene))
        left, top = film.border[0] - film.shown[0], film.border[1] - film.shown[1]
        width, height = film.border[2] - film.border[0], film.border[3] - film.border[1]
        for view in [each.name for each in self.get_result().views] or [""]:
            self.active_view_set(view)
            result = self.begin_result(0, 0, width, height, layer=layer.name, view=view)
            targets = result.layers[0].passes
            parts = [passes[target.name][top:top + height, left:left + width][::-1] if target.name in passes
                     else np.zeros((height, width, target.channels), np.float32) for target in targets]
            targets.foreach_set("rect", np.concatenate([part.ravel() for part in parts], dtype=np.float32))
            self.end_result(result)
