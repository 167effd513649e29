/* The fields of an object that shows a grid. */
#ifndef RENDER_VOLUME_GRID_FIELDS_H
#define RENDER_VOLUME_GRID_FIELDS_H

#include "render/volume/volumes.h"

/* Gives the volume, which has its node, its material and its place, the grids that it reads: none if the
 * frame shows nothing. They are kept for as long as each frame asks for them. `usual` gets the name of each
 * role's. */
bool grid_make_fields(RenderVolume *volume, const Pose *pose, RetainedSet *kept,
                      const char *usual[FIELD_ROLES], tw_error *error);

#endif
