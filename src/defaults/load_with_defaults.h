/* A whole load: the files, and then the camera, light and range that the scene lacks. */
#ifndef DEFAULTS_LOAD_WITH_DEFAULTS_H
#define DEFAULTS_LOAD_WITH_DEFAULTS_H

#include "load/load.h"

/* `options` is of our own size. Release the scene with scene_destroy(). */
Scene *load_with_defaults(const LoadRequest *request, const tw_load_options *options, tw_error *error);

#endif
