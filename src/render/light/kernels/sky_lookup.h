/* Reading a sky's picture or gradient in a direction. */
#ifndef RENDER_LIGHT_KERNELS_SKY_LOOKUP_H
#define RENDER_LIGHT_KERNELS_SKY_LOOKUP_H

#include "math/lanes_elementary.h"
#include "render/light/sky.h"

/* A place in the sky's picture: a patch with the colours at its corners, and a point in it. */
typedef struct {
    Int column;
    Int row; /* −1 and the last lie half outside, at the poles */
    Float3 corners[4];
    Float2 within;
    Float sine; /* of the angle from the zenith */
} SkyPlace;

LANE_INLINE Float3 into_sky(const Sky *sky, Float3 direction)
{
    Axes axes = splat_axes(&sky->world_from_sky);
    return to_axes(&axes, direction);
}

LANE_INLINE void fetch_corners(SkyPlace *place, const Image *image)
{
    Int zero = splat_int(0);
    Int left = clamp_int(place->column, zero, splat_int(image->width - 1));
    const Int columns[2] = {left, choose_int(less_int(left, splat_int(image->width - 1)), left + 1, zero)};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        Int row = clamp_int(place->row + i / 2, zero, splat_int(image->height - 1));
        Rows rows = rows_of(image->pixels, sizeof(Vec3), row * image->width + columns[i % 2]);
        place->corners[i] = load4(&rows, 0).xyz;
    }
}

static inline void find_place(SkyPlace *place, const Sky *sky, Float3 direction)
{
    const Image *image = &sky->map->image;
    direction = into_sky(sky, direction);
    place->sine = square_root(square(direction.x) + square(direction.z));
    Float x =
        clamp(0.5f + angle_of(direction.z, direction.x) * (1 / (2 * PI_F)), 0, 1) * (float)image->width -
        0.5f;
    Float y = clamp(angle_of(place->sine, direction.y) * (1 / PI_F), 0, 1) * (float)image->height - 0.5f;
    Float2 whole = {round_down(x), round_down(y)};
    place->column = choose_int(negative(x), splat_int(image->width - 1), to_int(whole.x));
    place->row = to_int(whole.y);
    place->within = (Float2){x - whole.x, y - whole.y};
    fetch_corners(place, image);
}

LANE_INLINE Float3 color_at(const SkyPlace *place)
{
    return lerp3(lerp3(place->corners[0], place->corners[1], place->within.x),
                 lerp3(place->corners[2], place->corners[3], place->within.x), place->within.y);
}

/* The horizon's colour gives way quickly, and the more so downwards. */
static inline Float3 gradient_radiance(const Sky *sky, Float height)
{
    Float rest = 1 - at_most(absolute(height), 1);
    Float3 above = lerp3(splat3(sky->gradient.zenith), splat3(sky->gradient.horizon), square(rest) * rest);
    Float3 below =
        lerp3(splat3(sky->gradient.ground), splat3(sky->gradient.horizon), square(square(square(rest))));
    return mul(choose3(negative(height), below, above), splat3(sky->color));
}

static inline Float3 plain_radiance(const Sky *sky, Float3 direction)
{
    if (sky->has_image) {
        SkyPlace place;
        find_place(&place, sky, direction);
        return mul(color_at(&place), splat3(sky->color));
    }
    return sky->gradient.is_set ? gradient_radiance(sky, into_sky(sky, direction).y) : splat3(sky->color);
}

#endif
