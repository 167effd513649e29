/* Adds one constraint at a time, as in Seidel's linear programming (1991): if the best point so far breaks
 * the new one, the new best point lies on its plane, which is the same problem in one dimension less. */
#include "math/half_spaces.h"

/* Shares of the problem's largest number: a breach that is acted on, and one that means failure. */
#define NOTICED_BREACH 1e-14
#define FORGIVEN_BREACH 1e-8

/* Planes that meet at a smaller sine are parallel. */
#define LEAST_SINE 1e-7

static double breach(const HalfSpace *space, DVec3 point)
{
    return space->offset - dvec3_dot(space->normal, point);
}

/* Slides along a unit direction onto the plane, unless that is parallel to it. */
static DVec3 slide_onto(const HalfSpace *space, DVec3 point, DVec3 direction)
{
    double rate = dvec3_dot(space->normal, direction);
    return fabs(rate) > LEAST_SINE ? dvec3_add_scaled(point, direction, breach(space, point) / rate) : point;
}

/* The best point on the plane of spaces[last], given those before it. */
static DVec3 best_on_plane(const HalfSpace *spaces, int last, DVec3 wish, double noticed)
{
    DVec3 normal = spaces[last].normal;
    DVec3 on_plane = dvec3_add_scaled(wish, normal, breach(&spaces[last], wish));
    DVec3 best = on_plane;
    for (int second = 0; second < last; second++) {
        if (breach(&spaces[second], best) <= noticed) {
            continue;
        }
        DVec3 line = dvec3_normalize(dvec3_cross(normal, spaces[second].normal));
        best = slide_onto(&spaces[second], on_plane, dvec3_cross(line, normal));
        for (int third = 0; third < second; third++) {
            best = breach(&spaces[third], best) > noticed ? slide_onto(&spaces[third], best, line) : best;
        }
    }
    return best;
}

bool half_spaces_enter(const HalfSpace *spaces, int count, DVec3 *point)
{
    double scale = dvec3_extent(*point);
    for (int i = 0; i < count; i++) {
        scale = max_double(scale, fabs(spaces[i].offset));
    }
    DVec3 best = *point;
    for (int i = 0; i < count; i++) {
        if (breach(&spaces[i], best) > NOTICED_BREACH * scale) {
            best = best_on_plane(spaces, i, *point, NOTICED_BREACH * scale);
        }
    }
    for (int i = 0; i < count; i++) {
        if (!(breach(&spaces[i], best) <= FORGIVEN_BREACH * scale)) {
            return false;
        }
    }
    *point = best;
    return true;
}
