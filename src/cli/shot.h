/* What `render`, `verify` and Blender's flags have in common: load a scene, run its frames and show it. */
#ifndef CLI_SHOT_H
#define CLI_SHOT_H

#include "cli/progress.h"

extern const Option gathering_options[]; /* --video, --contact-sheet */
extern const Option batch_options[];     /* --resume, --dry-run, --shard, --region */

typedef struct {
    tw_sequence_options options;
    tw_engine_options engine;
    Progress progress;
    tw_scene *scene;
} Shot;

/* Reads the options above, and those of the engine and the progress, and loads the scene. The caller then
 * sets the output and the frames. Call shot_free(), which releases those frames too, whatever the result. */
tw_status shot_load(Shot *shot, const Arguments *arguments, ProgressStyle style);
tw_status shot_run(Shot *shot);
void shot_free(Shot *shot);

/* All of it, with the output and the frames from our own options. */
tw_status shot_from_arguments(const Arguments *arguments, tw_sequence_mode mode);

#endif
