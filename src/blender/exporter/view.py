"""Colour management."""
from .context import Context, Json


def export_view(context: Context) -> Json:
    return {}
