/* The options that choose frames. */
#ifndef CLI_OPTIONS_FRAME_OPTIONS_H
#define CLI_OPTIONS_FRAME_OPTIONS_H

#include <stdio.h>

#include <tweenray/frames.h>

#include "cli/options/arguments.h"

extern const Option frame_options[]; /* -f, -s, -e, -j */

/* With none of them, the scene's whole range. On success, release it with tw_frames_free(). */
tw_status frames_from_arguments(const Arguments *arguments, const tw_scene *scene, tw_frames *frames);

/* Writes a list as tw_frames_parse() reads it. Returning false, it has printed why. */
typedef bool FramePrinter(FILE *stream, const Arguments *arguments, const tw_scene *scene);

tw_status frames_from_printer(FramePrinter *print, const Arguments *arguments, const tw_scene *scene,
                              tw_frames *frames);

#endif
