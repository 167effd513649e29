/* Blender's rules for naming what it renders: -o, -F and -x. */
#ifndef CLI_VERBS_BLENDER_OUTPUT_H
#define CLI_VERBS_BLENDER_OUTPUT_H

#include <tweenray/sequence.h>

#include "cli/options/arguments.h"

/* Sets the options' output and format, given their frames. The caller frees `*name`, which they point to. */
tw_status blender_output_read(const Arguments *arguments, tw_sequence_options *options, char **name);

#endif
