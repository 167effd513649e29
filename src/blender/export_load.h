/* Loads an export with the user's overrides, and passes its warnings on. */
#ifndef BLENDER_EXPORT_LOAD_H
#define BLENDER_EXPORT_LOAD_H

#include "blender/blend_file.h"
#include "scene/scene.h"

/* `range` is NULL to keep that of the export. The scene holds the file. Each problem goes to the load's
 * callback, a warning only the first time. */
Scene *export_load(BlendFile *file, const ExportRecord *record, const FrameRange *range, tw_error *error);

#endif
