"""Writes what Blender would render as an ordinary Tweenray scene. It runs inside Blender, from 3.4 on."""
from .context import ExportError, Options
from .engine import run
from .export import Export

__all__ = ["Export", "ExportError", "Options", "run"]
