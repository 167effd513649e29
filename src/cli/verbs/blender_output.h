/* Blender's rules for naming what it renders: -o, -F and -x. */
#ifndef CLI_VERBS_BLENDER_OUTPUT_H
#define CLI_VERBS_BLENDER_OUTPUT_H

#include <tweenray/blender.h>
#include <tweenray/sequence.h>

#include "cli/options/arguments.h"

/* Sets the options' output and format, given their frames. The caller frees `*name`, which they point to.
 * `saved` is NULL, or a .blend file's settings, which hold where no flag is given. */
tw_status blender_output_read(const Arguments *arguments, const tw_blender_output *saved,
                              tw_sequence_options *options, char **name);

#endif
