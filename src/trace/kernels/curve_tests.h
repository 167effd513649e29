/* Where rays hit the straight pieces of curves. These formulas define a hit, as those of primitive_tests.h
 * do.
 *
 * A ribbon is flat, and turns to face each ray. A tube has the same outline, and is met on its round surface.
 * Both have round ends, so the pieces of a curve join with no gap. */
#ifndef TRACE_KERNELS_CURVE_TESTS_H
#define TRACE_KERNELS_CURVE_TESTS_H

#include "trace/kernels/primitive_tests.h"

/* A ray that starts near a piece, and within this many radii of its line, does not hit it. So a ray that
 * leaves a strand needs no offset, and one that a hair shader sends through the strand does not meet its far
 * side. */
#define CURVE_OWN_RADII 1.125f

typedef struct {
    Float3 start;
    Float3 axis; /* from the start to the end */
    Float2 radii;
} CurvePiece;

typedef struct {
    Mask is_within; /* the outline */
    Float share;    /* of the way along the piece */
    Float distance;
} CurveCrossing;

/* Whether the ray's line comes within the larger radius of the piece's line. Few pairs pass this. */
LANE_INLINE Mask passes_near_piece(Float3 origin, Float3 direction, const CurvePiece *piece)
{
    Float3 across = cross(piece->axis, direction);
    return less_or_equal(square(dot(sub(piece->start, origin), across)),
                         square(maximum(piece->radii.x, piece->radii.y)) * squared_length(across));
}

/* The direction need not be unit. A cross product with it is a vector as the ray sees it. */
LANE_INLINE CurveCrossing cross_piece(Float3 origin, Float3 direction, const CurvePiece *piece, Mask is_tube)
{
    Float3 offset = sub(piece->start, origin);
    Float3 seen_start = cross(offset, direction);
    Float3 seen_axis = cross(piece->axis, direction);
    Float speed = squared_length(direction);
    Float seen_length = at_least(squared_length(seen_axis), TINY);
    Float nearest = -dot(seen_start, seen_axis) / seen_length;
    CurveCrossing crossing = {.share = clamp(nearest, 0, 1)};
    Float room = square(lerp(piece->radii.x, piece->radii.y, crossing.share)) * speed;
    crossing.is_within = less(squared_length(add_scaled(seen_start, seen_axis, crossing.share)), room);
    Float depth = splat(0);
    if (any(is_tube)) {
        /* The ray enters the tube where it enters one of the balls that fill it. */
        Float chord =
            square_root(at_least(room - squared_length(add_scaled(seen_start, seen_axis, nearest)), 0) /
                        (seen_length * at_least(squared_length(piece->axis) * speed, TINY)));
        crossing.share =
            choose(is_tube, clamp(nearest - chord * dot(piece->axis, direction), 0, 1), crossing.share);
        room = square(lerp(piece->radii.x, piece->radii.y, crossing.share)) * speed;
        room -= squared_length(add_scaled(seen_start, seen_axis, crossing.share));
        depth = keep(is_tube, square_root(at_least(room, 0)));
    }
    crossing.distance = (dot(add_scaled(offset, piece->axis, crossing.share), direction) - depth) / speed;
    return crossing;
}

/* Only for rays that pass near. Ribbons that cross cut through each other, so a ray also passes one that is
 * less than its own width away. */
LANE_INLINE PrimitiveHit hit_piece(const TestRays *rays, const CurvePiece *piece, Mask is_tube, Mask active)
{
    Float radius = maximum(piece->radii.x, piece->radii.y);
    Float own = CURVE_OWN_RADII * radius + BOX_MARGIN * largest(absolute3(rays->origin));
    Float3 offset = sub(piece->start, rays->origin);
    Float size = squared_length(piece->axis);
    active &= less(square(own) * size, squared_length(cross(offset, piece->axis))) |
              less(square(16 * own) + 16 * size, squared_length(offset));
    if (!any(active)) {
        return (PrimitiveHit){active, rays->far};
    }
    CurveCrossing crossing = cross_piece(rays->origin, rays->direction, piece, is_tube);
    active &=
        crossing.is_within & less(rays->near, crossing.distance) &
        (is_tube | less(square(2 * radius), square(crossing.distance) * squared_length(rays->direction)));
    Float3 end = add(piece->start, piece->axis);
    return confine_to_box(rays, sub(minimum3(piece->start, end), grey(radius)),
                          add(maximum3(piece->start, end), grey(radius)), crossing.distance, active);
}

#endif
