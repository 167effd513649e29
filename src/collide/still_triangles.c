#include "collide/still_triangles.h"

bool still_triangles_add(StillTriangles *triangles, const StepMotion *step_motion, int32_t surface,
                         uint32_t obstacle)
{
    /* The normal of a thinner triangle has too much rounding in it. */
    const double LEAST_SINE = 1e-3;
    uint32_t count = step_motion->poses[0]->surfaces[surface].mesh->triangle_count;
    if (!ARRAY_RESERVE(&triangles->list, triangles->list.count + count)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const MovingTriangle placed = step_motion_triangle(step_motion, surface, i, 0);
        const DVec3 *corners = placed.corners;
        DVec3 area = dvec3_cross(dvec3_normalize(dvec3_sub(corners[1], corners[0])),
                                 dvec3_normalize(dvec3_sub(corners[2], corners[0])));
        triangles->list.items[triangles->list.count++] =
            (StillTriangle){{corners[0], corners[1], corners[2]},
                            dvec3_length(area) > LEAST_SINE ? dvec3_normalize(area) : DVEC3_ZERO,
                            obstacle,
                            i};
    }
    return true;
}

/* Widened by the rounding to floats. */
static Bounds box_of(const void *context, uint32_t index)
{
    const StillTriangle *triangle = (const StillTriangle *)context + index;
    Bounds box = bounds_empty();
    for (int i = 0; i < 3; i++) {
        double slack = 0x1p-22 * dvec3_extent(triangle->corners[i]);
        box = bounds_with(box, dvec3_round(dvec3_add(triangle->corners[i], (DVec3){slack, slack, slack})));
        box = bounds_with(box, dvec3_round(dvec3_sub(triangle->corners[i], (DVec3){slack, slack, slack})));
    }
    return box;
}

bool still_triangles_build(StillTriangles *triangles, BvhBuilder *builder, tw_error *error)
{
    return box_tree_build(&triangles->tree, builder, (uint32_t)triangles->list.count, box_of,
                          triangles->list.items, error);
}

void still_triangles_free(StillTriangles *triangles)
{
    free(triangles->list.items);
    box_tree_free(&triangles->tree);
}

/* Whether two points lie more than `reach` beyond the edge that starts at a corner. */
static inline bool are_beyond_edge(const StillTriangle *triangle, int corner, DVec3 first, DVec3 second,
                                   double reach)
{
    DVec3 start = triangle->corners[corner];
    DVec3 outward = dvec3_cross(dvec3_sub(triangle->corners[(corner + 1) % 3], start), triangle->normal);
    double least =
        min_double(dvec3_dot(outward, dvec3_sub(first, start)), dvec3_dot(outward, dvec3_sub(second, start)));
    return least * fabs(least) > reach * reach * dvec3_dot(outward, outward);
}

bool still_triangle_is_passed(const StillTriangle *triangle, const Sweep *sweep, double seconds)
{
    const double ROUNDING_SHARE = 0x1p-36;
    DVec3 offset = dvec3_sub(sweep->position, triangle->corners[0]);
    double height = dvec3_dot(triangle->normal, offset);
    double side = copysign(seconds, height);
    double rise = dvec3_dot(triangle->normal, sweep->velocity) * side;
    double bend = dvec3_dot(triangle->normal, sweep->acceleration) * side * seconds / 2;
    DVec3 travel = dvec3_scale(dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds / 2), seconds);
    double reach =
        sweep->radius + sweep->tolerance + ROUNDING_SHARE * (dvec3_extent(offset) + dvec3_extent(travel));

    /* A parabola lies within the hull of its three Bézier points. */
    height = fabs(height);
    if (height + min_double(min_double(rise / 2, rise + bend), 0) > reach) {
        return true;
    }

    /* What is left is the part of the chord that comes near the plane. */
    reach += dvec3_length(sweep->acceleration) * seconds * seconds / 8;
    double drop = -(rise + bend);
    double from = drop > 0 && height > reach ? min_double((height - reach) / drop, 1) : 0;
    double to = drop > height + reach ? (height + reach) / drop : 1;
    DVec3 first = dvec3_add_scaled(sweep->position, travel, from);
    DVec3 second = dvec3_add_scaled(sweep->position, travel, to);
    return are_beyond_edge(triangle, 0, first, second, reach) ||
           are_beyond_edge(triangle, 1, first, second, reach) ||
           are_beyond_edge(triangle, 2, first, second, reach);
}
