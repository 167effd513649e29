"""Limits on paths, and which rays see an object."""
from typing import Any

from .context import Context, Json


def export_integrator(context: Context) -> Json:
    return {"bounces": context.scene.cycles.max_bounces}


def export_visibility(context: Context, thing: Any, instancer: Any) -> Json:
    owners = [owner for owner in (thing, instancer) if owner]
    return {"visible_to": {"camera": all(owner.visible_camera for owner in owners),
                           "shadow": all(owner.visible_shadow for owner in owners)}}
