/* What `render`, `verify` and Blender's flags have in common: load a scene, run its frames and show it. */
#ifndef CLI_RENDER_COMMAND_H
#define CLI_RENDER_COMMAND_H

#include "cli/output/progress.h"

extern const Option gathering_options[]; /* --video, --contact-sheet */
extern const Option batch_options[];     /* --resume, --dry-run, --shard, --region, --memory-budget */

typedef struct {
    tw_sequence_options options;
    tw_engine_options engine;
    Progress progress;
    tw_scene *scene;
    bool has_tried_loading; /* so the options were good */
} RenderCommand;

/* Reads the options above, and those of the engine and the progress, and loads the scene. The caller then
 * sets the output and the frames. Call render_command_free(), which releases those frames too, whatever the
 * result. */
tw_status render_command_load(RenderCommand *command, const Arguments *arguments, ProgressStyle style);

/* Hears of the scene's files, as tw_load_options.on_file does. */
typedef struct {
    void (*on_file)(void *user, const char *path);
    void *user;
} LoadListener;

tw_status render_command_load_for(RenderCommand *command, const Arguments *arguments, ProgressStyle style,
                                  LoadListener listener);

tw_status render_command_run(RenderCommand *command);
void render_command_free(RenderCommand *command);

/* All of it, with the output and the frames from our own options. */
tw_status render_command_from_arguments(const Arguments *arguments, tw_sequence_mode mode);

#endif
