/* Maps from the unit square to discs, triangles and directions. They keep neighbouring samples close. */
#ifndef RENDER_SAMPLING_KERNELS_WARP_H
#define RENDER_SAMPLING_KERNELS_WARP_H

#include "math/lanes_elementary.h"

/* Evenly over the unit disc, by Shirley and Chiu's concentric map. */
LANE_INLINE Float2 warp_to_disc(Float2 numbers)
{
    Float x = 2 * numbers.x - 1;
    Float y = 2 * numbers.y - 1;
    Mask is_wide = greater(absolute(x), absolute(y));
    Float radius = choose(is_wide, x, y);
    Float2 turn = small_angle(times_sign(choose(is_wide, y, x), radius) / at_least(absolute(radius), TINY) *
                              (PI_F / 4));
    return (Float2){radius * choose(is_wide, turn.x, turn.y), radius * choose(is_wide, turn.y, turn.x)};
}

/* Over the hemisphere around +Z, with a density of cosine / π. */
LANE_INLINE Float3 warp_to_cosine(Float2 numbers)
{
    const float LEAST_SQUARE = 1e-8f;
    Float2 disc = warp_to_disc(numbers);
    return (Float3){disc.x, disc.y, square_root(at_least(1 - square(disc.x) - square(disc.y), LEAST_SQUARE))};
}

/* Evenly over the directions whose z is above 1 − cap, which fill a solid angle of 2π · cap. */
LANE_INLINE Float3 warp_to_cap(Float2 numbers, Float cap)
{
    Float2 disc = warp_to_disc(numbers);
    Float drop = (square(disc.x) + square(disc.y)) * cap;
    Float stretch = square_root(at_least(cap * (2 - drop), 0));
    return (Float3){disc.x * stretch, disc.y * stretch, 1 - drop};
}

/* The cap that a ball fills, from the squares of its radius and distance; half of all directions
 * from inside. */
LANE_INLINE Float cap_of_ball(Float squared_radius, Float squared_distance)
{
    Float squared_sine = at_most(squared_radius / at_least(squared_distance, TINY), 1);
    return squared_sine / (1 + square_root(1 - squared_sine));
}

/* The weights of a triangle's second and third corners, evenly over it (Heitz 2019). */
LANE_INLINE Float2 warp_to_triangle(Float2 numbers)
{
    Float half = minimum(numbers.x, numbers.y) / 2;
    return (Float2){numbers.x - half, numbers.y - half};
}

#endif
