"""Limits on paths, and which rays see an object."""
from typing import Any

from .context import Context, Json

BOUNCE_KINDS = "diffuse", "glossy", "transmission"


def export_integrator(context: Context) -> Json:
    cycles = context.scene.cycles
    if cycles.use_fast_gi:
        with context.about("scene", context.scene.name):
            context.warn("the fast approximation of global illumination is ignored, so all bounces are traced")
    return {"bounces": cycles.max_bounces,
            **{f"{kind}_bounces": getattr(cycles, f"{kind}_bounces") for kind in BOUNCE_KINDS},
            "transparent_bounces": cycles.transparent_max_bounces, "volume_bounces": cycles.volume_bounces,
            "clamp_direct": cycles.sample_clamp_direct, "clamp_indirect": cycles.sample_clamp_indirect,
            "filter_glossy": cycles.blur_glossy, "reflective_caustics": cycles.caustics_reflective,
            "refractive_caustics": cycles.caustics_refractive, "consistent_shadows": False}


def export_visibility(context: Context, thing: Any, instancer: Any) -> Json:
    """An instance is hidden from the rays that its instancer is hidden from, and follows its collection."""
    owners = [owner for owner in (thing, instancer) if owner]
    visible_to = {kind: all(getattr(owner, f"visible_{kind}") for owner in owners)
                  for kind in ("camera", "shadow", *BOUNCE_KINDS)}
    if thing.type == "LIGHT":
        return {"visible_to": visible_to}
    placed, layer = owners[-1].original, context.depsgraph.view_layer
    holdout = thing.is_holdout or placed.holdout_get(view_layer=layer)
    if placed.indirect_only_get(view_layer=layer) and not holdout:
        visible_to["camera"] = False
    return {"visible_to": visible_to, "holdout": holdout,
            "shadow_catcher": any(owner.is_shadow_catcher for owner in owners)}
