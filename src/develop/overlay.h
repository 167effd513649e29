/* Bones and motion trails as lines over a picture. */
#ifndef DEVELOP_OVERLAY_H
#define DEVELOP_OVERLAY_H

#include "animate/pose.h"
#include "base/hash.h"
#include "render/film/film.h"

/* Folds into `hash` what the overlay shows, which for trails depends on other frames. Does nothing, and
 * costs nothing, when the overlay is off. */
bool overlay_hash(const Pose *pose, Pool *pool, Hash *hash, tw_error *error);

/* Sets `layer` to the region's pixels of the overlay, in linear light and premultiplied, which the caller
 * frees; or to NULL when there is nothing to draw. */
bool overlay_draw(const Pose *pose, Region region, Pool *pool, Vec4 **layer, tw_error *error);

#endif
