/* Divides a denoised picture among the passes of its light, so that they still add up to it. */
#ifndef DEVELOP_DENOISED_LIGHT_H
#define DEVELOP_DENOISED_LIGHT_H

#include <stddef.h>

#include "render/film/film.h"

/* What the film needs for it, beside PASS_LIGHT. */
enum {
    DENOISED_LIGHT_PASSES = PASS_ALBEDO | PASS_NORMAL
};

/* `denoised` is the colour of pixel `index`. The film is read up to 3 pixels from there. */
PixelLight denoised_light(const Film *film, Vec3 denoised, ptrdiff_t index);

#endif
