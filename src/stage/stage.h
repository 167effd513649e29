/* What a scene gets when it brings none of its own: a camera, and for a bare asset light and a floor. */
#ifndef STAGE_STAGE_H
#define STAGE_STAGE_H

#include "load/reader.h"

/* The JSON of the scene that a bare asset is put into. */
const char *stage_backdrop(void);

/* Ends a load that had no error: checks that the scene can be posed, and fits the stage to the action. */
void stage_scene(Reader *reader);

#endif
