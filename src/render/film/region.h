/* Arithmetic on rectangles of pixels. */
#ifndef RENDER_FILM_REGION_H
#define RENDER_FILM_REGION_H

#include "render/film/film.h"

/* All zero if they do not meet. */
static inline Region region_overlap(Region a, Region b)
{
    int left = a.x > b.x ? a.x : b.x;
    int top = a.y > b.y ? a.y : b.y;
    int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
    int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
    return left < right && top < bottom ? (Region){left, top, right - left, bottom - top} : (Region){0};
}

static inline Region region_grow(Region region, int margin)
{
    return (Region){region.x - margin, region.y - margin, region.width + 2 * margin,
                    region.height + 2 * margin};
}

#endif
