/* `render --watch`: renders again whenever a file of the scene is saved. */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include <tweenray/sequence.h>

#include "cli/options/arguments.h"

/* Ends on a signal, or on a mistake in the options. */
tw_status watch_and_render(const Arguments *arguments, tw_sequence_mode mode);

#endif
