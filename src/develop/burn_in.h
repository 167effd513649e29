/* Writes the shot's name and the frame's number over the foot of a picture. */
#ifndef DEVELOP_BURN_IN_H
#define DEVELOP_BURN_IN_H

#include "image/image.h"
#include "render/film/film.h"
#include "scene/settings.h"

static inline bool burn_in_is_on(const BurnInSettings *burn_in)
{
    return burn_in->frame || (burn_in->shot && *burn_in->shot);
}

/* The image is a developed one, and holds `region` of the picture. */
bool burn_in_draw(const RenderSettings *settings, double frame, Region region, Image *image, tw_error *error);

#endif
