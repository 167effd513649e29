/* Golden-image tests: renders a folder of scenes, compares the frames with their references, and says what
 * changed in each scene that fails.
 *
 * Each FOLDER/NAME.json is a scene, and its references are FOLDER/golden/NAME/####.png. The scene's "golden"
 * block sets the frames, the size, the samples and the tolerance. */
#ifndef TWEENRAY_GOLDEN_H
#define TWEENRAY_GOLDEN_H

#include <tweenray/compare.h>
#include <tweenray/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Zero is the default of every field but `size`. */
typedef struct tw_golden_options {
    size_t size;
    const tw_engine_options *engine;
    const tw_load_options *load;   /* for every scene; "golden.samples=4" is an override like any other */
    const tw_tolerance *tolerance; /* if given, it replaces every scene's own */
    const char *references;        /* replaces FOLDER/golden */

    /* A scene runs if its name matches any filter, or there is none, and matches no exclusion. A pattern is
     * as in the shell, and one with no wildcard matches any name that contains it. */
    const char *const *filters;
    size_t filter_count;
    const char *const *exclusions;
    size_t exclusion_count;

    /* Runs every shard_count-th of those scenes, starting with number `shard`, from 1. */
    int shard;
    int shard_count;

    bool update;        /* writes the references that are missing or fail, and touches no other */
    bool prune;         /* deletes leftover references */
    bool keep_pictures; /* for tw_report_write_html() */
    tw_case_callback *on_case;
    void *user;
} tw_golden_options;

/* A scene that cannot be loaded or rendered is in the report as broken, and stops no other. NULL means that
 * the run could not start, found no scene, or was cancelled. `options` and `error` may be NULL. */
TW_API tw_report *tw_golden(const char *folder, const tw_golden_options *options, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
