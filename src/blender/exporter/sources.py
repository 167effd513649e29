"""The files beside the .blend that Blender itself reads to evaluate it."""
import os
from typing import Any

import bpy

from .context import Context, ExportError
from .images import missing_image
from .timeline import has_files, replayed_fluid


def note_folder(context: Context, folder: str) -> None:
    """A folder counts too, since a file may appear in it."""
    context.note_read(folder)
    for parent, _, names in os.walk(folder):
        for name in names:
            context.note_read(os.path.join(parent, name))


def require(context: Context, kind: str, path: str, owner: Any) -> None:
    path = context.resolve(path, owner)
    context.note_read(path)
    if not os.path.isfile(path):
        raise ExportError(f"the {kind} \"{path}\" is missing")


def check_libraries(context: Context) -> None:
    for library in bpy.data.libraries:
        if not library.packed_file:
            context.note_read(context.resolve(library.filepath))
    for block in context.depsgraph.ids:
        library = block.original.library
        if library and getattr(block.original, "is_missing", False):
            path = context.resolve(library.filepath)
            cause = f"has no '{block.name}'" if os.path.isfile(path) else f"is missing, and with it '{block.name}'"
            raise ExportError(f"the library \"{path}\" {cause}")
        if library and not library.packed_file:
            require(context, "library", library.filepath, None)


def check_modifier(context: Context, thing: Any, modifier: Any) -> None:
    if modifier.type == "MESH_CACHE" and modifier.filepath:
        require(context, "mesh cache", modifier.filepath, thing)
    elif modifier.type == "OCEAN" and modifier.is_cached:
        note_folder(context, context.resolve(modifier.filepath, thing))
    elif modifier.type == "FLUID" and modifier.fluid_type == "DOMAIN":
        folder = context.resolve(modifier.domain_settings.cache_directory, thing)
        note_folder(context, folder)
        if not has_files(folder) and not replayed_fluid(modifier):
            context.warn(f"its fluid is not baked: there is nothing in \"{folder}\"")
    elif modifier.type == "NODES" and getattr(modifier, "bake_directory", ""):
        note_folder(context, context.resolve(modifier.bake_directory, thing))
    elif modifier.type == "MESH_SEQUENCE_CACHE" and modifier.cache_file:
        require(context, "cache", modifier.cache_file.filepath, modifier.cache_file)
        if not bpy.app.build_options.alembic:
            context.warn("this Blender was built without Alembic, so its Mesh Sequence Cache does nothing")
    image = getattr(getattr(modifier, "texture", None), "image", None)
    if image and image.source == "FILE" and not image.packed_file:
        path = context.resolve(image.filepath, image)
        context.note_read(path)
        if not os.path.isfile(path):
            missing_image(context, path)
    cache = getattr(getattr(modifier, "particle_system", modifier), "point_cache", None)
    if cache and cache.use_external:
        note_folder(context, context.resolve(cache.filepath, thing))


def check_sources(context: Context) -> None:
    """Lists them, and fails if one is missing."""
    check_libraries(context)
    for block in context.depsgraph.ids:
        block = block.original
        if isinstance(block, bpy.types.Object):
            with context.about("object", block.name_full):
                for modifier in block.modifiers:
                    if modifier.show_render:
                        check_modifier(context, block, modifier)
    for font in bpy.data.fonts:
        if font.users and font.filepath != "<builtin>" and not font.packed_file:
            path = context.resolve(font.filepath, font)
            context.note_read(path)
            if not os.path.isfile(path):
                context.warn(f"font '{font.name}': \"{path}\" is missing, so its text does not look as it should")
    for image in bpy.data.images:  # geometry nodes and textures read them too
        if image.users and image.source == "FILE" and not image.packed_file:
            context.note_read(context.resolve(image.filepath, image))
    for path in [bpy.data.filepath, *(context.resolve(library.filepath) for library in bpy.data.libraries)]:
        if path:
            stem = os.path.splitext(os.path.basename(path))[0]
            note_folder(context, os.path.join(os.path.dirname(path), f"blendcache_{stem}"))
