/* A .blend file that is open: its entry in the cache, the exports in that, and the Blender that makes more.
 * Blender starts only when an export is missing. It is for one thread at a time, which holds `mutex`. */
#ifndef BLENDER_BLEND_FILE_H
#define BLENDER_BLEND_FILE_H

#include <pthread.h>
#include <stdatomic.h>

#include <tweenray/blender.h>

#include "blender/export_cache.h"
#include "blender/export_record.h"
#include "blender/session.h"

typedef struct BlendFile {
    pthread_mutex_t mutex;
    atomic_int holders; /* the scenes that were loaded from it, and the load in progress */
    Arena arena;

    /* Copies of the caller's, with their texts. */
    const char *path;
    tw_load_options load;
    tw_blender_options options;

    const char *shutter; /* from an override, or "" */
    const char *absolute_path;
    const char *program;
    Hash hash; /* of its contents */
    CacheEntry entry;
    SourceHashes hashes;
    ExportRecords records;

    BlenderSession session;
    ExportRun run;
    ExportRecords pending; /* asked of Blender, in order; each has only its frames */

    NameMap reported; /* the warnings and notes that the caller has heard */
    tw_blender_output output;
} BlendFile;

/* Starts no Blender yet. The caller is its first holder. */
BlendFile *blend_file_open(const char *path, const tw_load_options *load, tw_error *error);

/* The last holder closes it. The mutex must be free. */
void blend_file_release(BlendFile *file);

/* Sets Blender to work on a set of frames, unless an export has them all or will have. It does not wait. */
bool blend_file_request(BlendFile *file, tw_frames set, bool is_exact, tw_error *error);

/* The same, and waits. With `is_exact` the export has no other frames, so that it is the same whatever the
 * cache held. The record is valid until the next call. */
ExportRecord *blend_file_await(BlendFile *file, tw_frames set, bool is_exact, CancelCheck cancel,
                               tw_error *error);

/* If the entry has outgrown the cache, waits for what Blender was asked for, and then prunes. */
bool blend_file_keep_in_bounds(BlendFile *file, CancelCheck cancel, tw_error *error);

/* Removes the exports that are neither in use nor awaited. Blender must have nothing to do. */
void blend_file_prune(BlendFile *file);

/* The current export with the most frames that has this one, or NULL. */
const ExportRecord *blend_file_find_frame(BlendFile *file, double frame);

/* Ends Blender, and drops what it was still asked for. It starts again if it is needed. */
void blend_file_stop_blender(BlendFile *file);

#endif
