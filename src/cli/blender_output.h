/* Blender's rules for naming what it renders: -o, -F and -x. */
#ifndef CLI_BLENDER_OUTPUT_H
#define CLI_BLENDER_OUTPUT_H

#include <tweenray/sequence.h>

#include "cli/arguments.h"

/* Sets the options' output and format, given their frames. The caller frees `*name`, which they point to. */
tw_status blender_output_read(const Arguments *arguments, tw_sequence_options *options, char **name);

#endif
