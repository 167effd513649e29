"""The frame range, and the settings of the film and the output."""
import dataclasses
import math
from typing import Any

import addon_utils
import bpy

from .context import Context, Json
from .integrator import export_integrator
from .view import export_view

IMAGE_FORMATS = {"PNG": "png", "JPEG": "jpg", "TIFF": "tif", "OPEN_EXR": "exr", "OPEN_EXR_MULTILAYER": "exr"}
VIDEO_QUALITIES = {"LOSSLESS": 100, "PERC_LOSSLESS": 90, "HIGH": 80, "MEDIUM": 70, "LOW": 60, "VERYLOW": 50,
                   "LOWEST": 40}
MOST_SAMPLES = 1 << 20
GAUSSIAN_WIDTH = 0.9  # of the Blackman-Harris filter that has the same variance, and so nearly the same shape

# Cycles' threshold is on a sum over three channels, which is about twice our standard error in display values.
NOISE_PER_THRESHOLD = 0.5


def require_cycles() -> None:
    """A file's Cycles settings are readable only while that add-on is on."""
    if not hasattr(bpy.types.Scene, "cycles"):
        addon_utils.enable("cycles", default_set=True)


def first_view_layer(scene: Any) -> Any:
    return next((layer for layer in scene.view_layers if layer.use), scene.view_layers[0])


@dataclasses.dataclass(frozen=True)
class OutputFacts:
    """The file's own values of the settings that are switched off to get at the dependency graph."""
    engine: str
    use_compositing: bool
    use_sequencer: bool
    use_freestyle: bool
    use_multiview: bool
    use_stamp: bool
    use_border: bool

    @staticmethod
    def of(scene: Any) -> "OutputFacts":
        return OutputFacts(*(getattr(scene.render, field.name) for field in dataclasses.fields(OutputFacts)))

    @property
    def is_rasterized(self) -> bool:
        return self.engine.startswith(("BLENDER_EEVEE", "BLENDER_WORKBENCH"))


@dataclasses.dataclass(frozen=True)
class Film:
    """The whole picture in pixels, and the part of it that is rendered, from the top left."""
    width: int
    height: int
    pixel_aspect: float
    border: tuple[int, int, int, int]
    is_cropped: bool

    @staticmethod
    def of(scene: Any, facts: OutputFacts) -> "Film":
        render = scene.render
        width, height = (max(1, side * render.resolution_percentage // 100)
                         for side in (render.resolution_x, render.resolution_y))
        border = (int(render.border_min_x * width), height - int(render.border_max_y * height),
                  int(render.border_max_x * width), height - int(render.border_min_y * height))
        has_border = facts.use_border and border[0] < border[2] and border[1] < border[3]
        return Film(width, height, render.pixel_aspect_x / render.pixel_aspect_y,
                    border if has_border else (0, 0, width, height), has_border and render.use_crop_to_border)

    @property
    def shown(self) -> tuple[int, int, int, int]:
        """The part that the file holds."""
        return self.border if self.is_cropped else (0, 0, self.width, self.height)


def output_format(scene: Any) -> str:
    """The extension of the nearest format that we write."""
    render = scene.render
    if render.is_movie_format:
        return "webm" if render.image_settings.file_format == "FFMPEG" and render.ffmpeg.format == "WEBM" else "mp4"
    return IMAGE_FORMATS.get(render.image_settings.file_format,
                             "exr" if render.image_settings.file_format == "HDR" else "png")


def export_frames(scene: Any) -> Json:
    rate = scene.render.fps / scene.render.fps_base
    is_ntsc = math.isclose(scene.render.fps_base, 1.001, rel_tol=1e-6)
    return {"start": scene.frame_start, "end": max(scene.frame_start, scene.frame_end),
            "fps": f"{scene.render.fps * 1000}/1001" if is_ntsc else rate}


def export_film(scene: Any, film: Film) -> Json:
    left, top, right, bottom = film.shown
    settings: Json = {"width": right - left, "height": bottom - top, "transparent": scene.render.film_transparent}
    if film.border != film.shown:
        settings["border"] = [edge / side for edge, side in zip(film.border, (film.width, film.height) * 2)]
    if film.pixel_aspect != 1:
        settings["pixel_aspect"] = film.pixel_aspect
    if scene.cycles.pixel_filter_type == "BOX":
        settings["filter"] = "box"
    else:
        is_gaussian = scene.cycles.pixel_filter_type == "GAUSSIAN"
        settings["filter_width"] = scene.cycles.filter_width * (GAUSSIAN_WIDTH if is_gaussian else 1)
    settings["exposure"] = math.log2(max(scene.cycles.film_exposure, 2**-64))
    return settings


def export_sampling(context: Context, facts: OutputFacts) -> Json:
    scene, cycles = context.scene, context.scene.cycles
    samples = context.view_layer.samples if cycles.use_layer_samples != "IGNORE" else 0
    samples = min(samples, cycles.samples) if cycles.use_layer_samples == "BOUNDED" else samples
    samples = samples or (scene.eevee.taa_render_samples if facts.is_rasterized else cycles.samples)
    settings: Json = {"samples": min(samples, MOST_SAMPLES),
                      "denoise": cycles.use_denoising and context.view_layer.cycles.use_denoising}
    if cycles.use_adaptive_sampling:
        settings["noise_threshold"] = NOISE_PER_THRESHOLD * (cycles.adaptive_threshold or max(0.001, 1 / samples))
    if not cycles.use_animated_seed and not is_keyed(scene, "cycles.seed"):  # else animated_seed stands for its changes
        settings.update(seed=cycles.seed, animated_seed=False)
    return settings


def is_keyed(owner: Any, path: str) -> bool:
    animation = owner.original.animation_data
    action = animation and animation.action
    return bool(animation and animation.drivers.find(path) or action and action.fcurves.find(path))


def export_output(context: Context) -> Json:
    render, layer = context.scene.render, context.view_layer
    image = render.image_settings
    if image.file_format == "PNG":
        return {"png_depth": image.color_depth}
    if image.file_format == "TIFF":
        return {"tiff_depth": image.color_depth}
    if image.file_format == "JPEG":
        return {"jpeg_quality": max(1, image.quality)}
    if image.file_format == "FFMPEG":
        return {"video_quality": VIDEO_QUALITIES.get(render.ffmpeg.constant_rate_factor, 80)}
    settings: Json = {}
    if image.file_format.startswith("OPEN_EXR"):
        settings["exr_precision"] = "half" if image.color_depth == "16" else "float"
    if image.file_format == "OPEN_EXR_MULTILAYER":
        settings["passes"] = {"depth": layer.use_pass_z, "normal": layer.use_pass_normal,
                              "albedo": layer.use_pass_diffuse_color}
        if layer.use_pass_cryptomatte_object or layer.use_pass_cryptomatte_material:
            settings["passes"].update(crypto_object=layer.use_pass_cryptomatte_object,
                                      crypto_material=layer.use_pass_cryptomatte_material,
                                      crypto_levels=layer.pass_cryptomatte_depth)
    return settings


def export_render(context: Context, facts: OutputFacts, film: Film) -> Json:
    settings = {**export_film(context.scene, film), **export_sampling(context, facts), **export_integrator(context)}
    return settings if context.options.in_blender else {**settings, **export_output(context), **export_view(context)}
