/* What a scene that Blender exported keeps of its .blend file. */
#ifndef SCENE_BLEND_ORIGIN_H
#define SCENE_BLEND_ORIGIN_H

#include "base/hash.h"

/* A file that was read to make the scene. */
typedef struct {
    const char *path;
    Hash hash;
    const char
        *deferred_path; /* resolved, for a file that only frames read, and that has no hash; else NULL */
} SourceFile;

/* Zero for any other scene. */
typedef struct {
    struct BlendFile *file; /* it keeps the export in the cache; tw_scene_free() lets go of it */
    size_t record;          /* the export's place among the file's */
    bool is_on_demand;      /* the scene has only its settings, and no frame */
    const char *folder;     /* of the export; the first of Scene.files is its JSON */

    /* The .blend, then the files that Blender read for it. */
    const SourceFile *sources;
    size_t source_count;

    /* The export's files by their names in its folder, with the JSON first. */
    const char *const *names;
    size_t name_count;

    /* Those of the load's overrides that the export has not taken care of. */
    const char *const *overrides;
    size_t override_count;
} BlendOrigin;

#endif
