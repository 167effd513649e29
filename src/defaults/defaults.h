/* What a scene gets when it brings none of its own: a camera, and for a bare asset light and a floor. */
#ifndef DEFAULTS_DEFAULTS_H
#define DEFAULTS_DEFAULTS_H

#include "load/reader.h"

/* The JSON of the scene that a bare asset is put into. */
const char *default_surroundings(void);

/* Ends a load that had no error: checks that the scene can be posed, and fits the defaults to the action. */
void defaults_apply(SceneReader *reader);

#endif
