"""An export of one scene, from which any frames can be written, in any order."""
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Optional

import numpy as np

from .camera import export_camera
from .context import Context, ExportError, Json, Options
from .frame import Entry, Frame
from .objects import Objects
from .material_table import MaterialTable
from .scene_text import spell, spell_frames, tidy
from .settings import Film, OutputFacts, export_frames, export_render, output_format, require_cycles
from .shapes import Shapes
from .sources import check_sources
from .timeline import Timeline
from .tracks import join_frames, outline
from .transforms import export_transform
from .unsupported import check_scene, engine_notes
from .world import export_world

SCENE_VERSION = 1
KEYED_SETTINGS = ("exposure", "view_exposure", "gamma", "shutter")
BLURRED_LENS_KEYS = ("focal_length",)


class Export:
    def __init__(self, engine: Any, depsgraph: Any, folder: str, options: Options = Options(),
                 facts: Optional[OutputFacts] = None) -> None:
        """Takes the engine and the graph of a RenderEngine's render(), and is valid until that returns."""
        require_cycles()
        context = self._context = Context(depsgraph, folder, options)
        scene = context.scene
        self._facts = facts or OutputFacts.of(scene)
        self._film = Film.of(scene, self._facts)
        self._shapes = Shapes(context)
        self._timeline = Timeline(engine, context, self._shapes.forget_changed)
        self._frames: dict[float, Frame] = {}
        self._latest: Optional[Frame] = None
        self._range = export_frames(scene)
        self.frame_range: tuple[int, int, int] = self._range["start"], self._range["end"], scene.frame_step
        self.output_path = context.resolve(scene.render.filepath) + "/" * scene.render.filepath.endswith(("/", "\\"))
        self.output_format = output_format(scene)
        self.notes = engine_notes(context, self._facts)
        check_sources(context)
        check_scene(context, self._facts)
        self._render: Json = tidy({**export_render(context, self._facts, self._film), "shutter": 0})
        self._shot_warnings = dict.fromkeys(context.take_warnings())

    @property
    def files_read(self) -> list[str]:
        """All that the scene depends on, beside the .blend file. It includes files that were looked for in vain."""
        return sorted(self._context.files_read)

    @property
    def warnings(self) -> list[str]:
        return self.warnings_of(self._frames)

    def warnings_of(self, frames: Iterable[float]) -> list[str]:
        """Those of the shot as a whole, and of frames that were written."""
        found = (warning for number in frames for warning in self._frames[number].warnings)
        return list({**self._shot_warnings, **dict.fromkeys(found)})

    def write_scene(self, name: str, frames: Iterable[float]) -> list[str]:
        """Writes a scene of these frames, and returns the names of the files that it reads. With no frames it has
        only the settings, and the whole range."""
        chosen = [self._frame(number) for number in sorted(set(frames))]
        scene: Json = {"version": SCENE_VERSION, "frames": self._range, "render": self._render}
        if chosen:
            scene["frames"] = {**self._range, "start": chosen[0].number, "end": chosen[-1].number,
                               "exported": spell_frames([frame.number for frame in chosen])}
            scene.update(join_frames(self._with_one_world(chosen)))
        try:
            self._context.folder.write(name, [spell(scene).encode(errors="replace"), b"\n"])
        except OSError as error:
            raise ExportError(f"cannot write the scene to \"{self._context.folder.path}\": {error.strerror}") from None
        return self._context.folder.files_named_in(scene)

    def _with_one_world(self, frames: list[Frame]) -> list[Frame]:
        """A scene has one world, so tracks cannot swap it for another as they do a material."""
        first = outline(frames[0].world)
        for index, frame in enumerate(frames):
            if frame.world is not frames[0].world and outline(frame.world) != first:
                self._shot_warnings[f"world: it changes at frame {frame.number} in a way that cannot be keyed, such as "
                                    f"an image sequence, and stays as it was at frame {frames[0].number}"] = None
                return frames[:index] + [replace(each, world=frames[0].world) for each in frames[index:]]
        return frames

    def _frame(self, number: float) -> Frame:
        if number not in self._frames:
            frame = self._read_frame(number)
            if self._latest:
                frame.share_with(self._latest)
            self._frames[number] = self._latest = frame
        return self._frames[number]

    def _read_render(self, span: float) -> Json:
        now = tidy({**export_render(self._context, self._facts, self._film), "shutter": span})
        for key, value in self._render.items():
            if key not in KEYED_SETTINGS and now.get(key) != value:
                self._context.warn(f"the render setting '{key}' is animated, and stays at {value}")
        return {key: now[key] if key in KEYED_SETTINGS else value for key, value in self._render.items()}

    def _read_camera(self, thing: Any) -> tuple[Json, Json]:
        """The keys that hold for the whole frame, and those that blur."""
        with self._context.about("camera", thing.name_full):
            lens = export_camera(self._context, thing, self._film)
        transform = export_transform(np.array(thing.matrix_world).T)
        blurred = {key: lens.pop(key) for key in BLURRED_LENS_KEYS if key in lens}
        return {"camera": lens}, {**{key: transform[key] for key in ("translation", "rotation")}, "camera": blurred}

    def _read_frame(self, number: float) -> Frame:
        context = self._context
        context.frame = number
        shutter = self._timeline.arrive(number)
        camera = context.scene.original.camera
        if not camera:
            raise ExportError(f"scene '{context.scene.name}' has no camera at frame {number}")
        render = self._read_render(shutter.span)
        with context.about("world", context.scene.world.name_full if context.scene.world else ""):
            world = export_world(context)
        steps = self._timeline.cross(number, shutter)
        next(steps)
        table = MaterialTable(context)
        objects = Objects(context, self._shapes, table, shutter)
        lens, place = self._read_camera(camera.evaluated_get(context.depsgraph))
        motion = [place] * len(shutter.times)
        for step in steps:
            objects.follow(step)
            if camera.cycles.use_motion_blur:
                motion[step] = self._read_camera(camera.evaluated_get(context.depsgraph))[1]
        name = objects.claim_name(camera.name_full, "camera")
        entries = {**objects.finish(), name: Entry(lens, motion)}
        for entry in entries.values():
            entry.values, entry.motion = tidy(entry.values), tidy(entry.motion)
        return Frame(number, shutter.span, render, tidy(world), name, tidy(table.materials), entries,
                     context.take_warnings())
