/* The options that several verbs have. A verb lists the groups that it takes, and an option that it does not
 * take reads as not given. */
#ifndef CLI_OPTIONS_SHARED_OPTIONS_H
#define CLI_OPTIONS_SHARED_OPTIONS_H

#include <tweenray/engine.h>
#include <tweenray/scene.h>

#include "cli/options/blend_options.h"

extern const Option scene_options[];      /* --set, --root, --allow-missing-textures, --strict */
extern const Option look_options[];       /* --quality, --percent, --flat, --overlay and so on */
extern const Option engine_options[];     /* --threads, --isa */
extern const Option checkpoint_options[]; /* --checkpoints */

/* The groups of every verb that loads a scene. */
#define SCENE_OPTIONS scene_options, blend_options, blender_program_options

/* From SCENE_OPTIONS and look_options, with warnings and errors printed as they are found. On success,
 * release it with load_options_free(). */
tw_status load_options_read(const Arguments *arguments, tw_load_options *options);
void load_options_free(tw_load_options *options);

/* Loads a scene with those options, and has printed every problem. A .blend file has no frames until
 * scene_hold_frames(). */
tw_status scene_from_arguments(const Arguments *arguments, const char *path, tw_scene **scene);

/* From engine_options and checkpoint_options. The work stops on a signal once signals_catch() was called. */
bool engine_options_read(const Arguments *arguments, tw_engine_options *options);

#endif
