"""Gets the dependency graph in render mode, which Blender gives only to a render engine."""
import contextlib
from collections.abc import Callable, Iterator
from typing import Any, Optional

import bpy

from .context import ExportError, Options
from .export import Export
from .settings import OutputFacts, first_view_layer, require_cycles

ENGINE = "TWEENRAY_EXPORT"


@contextlib.contextmanager
def changed(owner: Any, **values: Any) -> Iterator[None]:
    before = {name: getattr(owner, name) for name in values}
    try:
        for name, value in values.items():
            setattr(owner, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(owner, name, value)


def run(scene: Any, folder: str, work: Callable[[Export], None], options: Options = Options()) -> None:
    """Calls `work` with an export of the scene, which is valid only during that call."""
    require_cycles()
    if not scene.camera and not any(marker.camera for marker in scene.timeline_markers):
        raise ExportError(f"scene '{scene.name}' has no camera")
    facts = OutputFacts.of(scene)
    outcome: list[Optional[BaseException]] = []

    def render(engine: Any, depsgraph: Any) -> None:
        if outcome:
            return
        outcome.append(None)
        try:
            work(Export(engine, depsgraph, folder, options, facts))
        except BaseException as error:  # Blender would print it and go on
            outcome[0] = error

    kind = type("ExportEngine", (bpy.types.RenderEngine,), {"bl_idname": ENGINE, "bl_label": ENGINE, "render": render})
    bpy.utils.register_class(kind)
    bpy.context.evaluated_depsgraph_get()  # only the active graph simulates, and this makes it so
    try:
        with changed(scene.render, engine=ENGINE, use_compositing=False, use_sequencer=False, use_freestyle=False,
                     use_multiview=False, use_stamp=False, use_border=False, use_persistent_data=False):
            bpy.ops.render.render(scene=scene.name, layer=first_view_layer(scene).name)
    except RuntimeError as error:
        raise ExportError(f"Blender cannot render scene '{scene.name}': {str(error).strip()}") from None
    finally:
        bpy.utils.unregister_class(kind)
    if not outcome:
        raise ExportError(f"Blender cannot render scene '{scene.name}'")
    if outcome[0]:
        raise outcome[0]
