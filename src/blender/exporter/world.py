"""The world."""
from .context import Context, Json


def export_world(context: Context) -> Json:
    world = context.scene.world
    return {"color": world.color[:] if world else [0, 0, 0]}
