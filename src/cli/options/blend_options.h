/* The options that say how Blender is run for a .blend file, and which of its frames are exported. */
#ifndef CLI_OPTIONS_BLEND_OPTIONS_H
#define CLI_OPTIONS_BLEND_OPTIONS_H

#include <tweenray/blender.h>

#include "cli/options/arguments.h"

extern const Option blend_options[];           /* --scene, --enable-autoexec */
extern const Option blender_program_options[]; /* --blender, --blender-timeout */
extern const Option python_options[];          /* --python, --python-expr, --python-text */

/* The scene is then loaded on demand. `words` gets Blender's own arguments, and needs room for this many. */
size_t blend_options_most_words(const Arguments *arguments);
bool blend_options_read(const Arguments *arguments, const char **words, tw_blender_options *options);

/* Replaces a .blend file's scene by one that holds these frames, or with none the whole range, and leaves any
 * other scene as it is. On failure, the load's callback has heard why, and the scene is NULL. */
tw_status scene_hold_frames(tw_scene **scene, tw_frames frames);

/* The same with the frames of frame_options, which only a .blend file may have. */
tw_status scene_hold_chosen_frames(const Arguments *arguments, tw_scene **scene);

#endif
