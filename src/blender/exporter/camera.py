"""Cameras."""
import math
from typing import Any

from .context import Context, Json
from .settings import Film

SENSOR_WIDTH = 36  # mm: what our focal lengths refer to
LEAST = 1e-5


def focus_distance(thing: Any) -> float:
    dof = thing.data.dof
    if not dof.focus_object:
        return float(max(dof.focus_distance, LEAST))
    place = dof.focus_object.matrix_world.translation
    bone = dof.focus_object.pose and dof.focus_object.pose.bones.get(dof.focus_subtarget)
    if bone:
        place = dof.focus_object.matrix_world @ bone.head
    back = thing.matrix_world.col[2].xyz.normalized()
    return float(max(abs(back.dot(place - thing.matrix_world.translation)), LEAST))


def export_aperture(thing: Any) -> Json:
    camera, dof = thing.data, thing.data.dof
    focal_metres = 1 if camera.type == "ORTHO" else camera.lens / 1000
    return {"aperture_radius": focal_metres / (2 * max(dof.aperture_fstop, LEAST)) if dof.use_dof else 0.0,
            "focus_distance": focus_distance(thing), "aperture_blades": dof.aperture_blades,
            "aperture_rotation": math.degrees(dof.aperture_rotation), "aperture_ratio": max(dof.aperture_ratio, 0.01)}


def export_projection(camera: Any, film: Film) -> Json:
    """Lengths on the picture are in heights of a pixel. The fitted side spans the sensor, and is the unit of shift."""
    width, height = film.width * film.pixel_aspect, float(film.height)
    is_vertical = camera.sensor_fit == "VERTICAL" or (camera.sensor_fit == "AUTO" and height > width)
    fitted = height if is_vertical else width
    left, top, right, bottom = film.shown
    shown_width, shown_height = (right - left) * film.pixel_aspect, bottom - top
    center = (camera.shift_x * fitted + (left + right - film.width) / 2 * film.pixel_aspect,
              camera.shift_y * fitted + (film.height - top - bottom) / 2)
    shift = [offset / max(shown_width, shown_height) for offset in center]
    if camera.type == "ORTHO":
        return {"type": "orthographic", "size": max(camera.ortho_scale * shown_height / fitted, LEAST), "shift": shift}
    sensor = camera.sensor_height if camera.sensor_fit == "VERTICAL" else camera.sensor_width
    return {"focal_length": camera.lens * SENSOR_WIDTH / (sensor * shown_width / fitted), "shift": shift}


def export_panorama(context: Context, camera: Any, film: Film) -> Json:
    lens = camera if hasattr(camera, "panorama_type") else camera.cycles
    if lens.panorama_type == "EQUIRECTANGULAR":
        settings = {"type": "equirectangular",
                    "longitude": [math.degrees(lens.longitude_min), math.degrees(lens.longitude_max)],
                    "latitude": [math.degrees(lens.latitude_min), math.degrees(lens.latitude_max)]}
    else:
        context.warn(f"the panorama type {lens.panorama_type} is not supported, and renders as equirectangular")
        settings = {"type": "equirectangular"}
    if film.is_cropped or camera.shift_x or camera.shift_y:
        context.warn("a panorama is not shifted or cropped to the border")
    if camera.dof.use_dof:
        context.warn("a panorama has no depth of field")
    return settings


def export_camera(context: Context, thing: Any, film: Film) -> Json:
    """The value of an object's "camera"."""
    if thing.type != "CAMERA":  # any object can be looked through, with Blender's default lens
        return {"focal_length": 50.0}
    camera = thing.data
    if thing.matrix_world.is_negative:
        context.warn("a camera with a negative scale does not mirror the picture")
    clipping = {"clip_start": camera.clip_start, "clip_end": max(camera.clip_end, camera.clip_start)}
    if camera.type == "PANO":
        return {**export_panorama(context, camera, film), **clipping}
    return {**export_projection(camera, film), **clipping, **export_aperture(thing)}
