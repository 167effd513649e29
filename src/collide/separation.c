/* Shapes that overlap are pulled apart along the best direction so far, and their nearest points then give a
 * better one. So the search for distances also finds depths. */
#include "collide/separation.h"

#include "collide/gjk.h"

/* Shares of the smaller shape's size: how far they are pulled apart, and the depth up to which a hint is
 * trusted. */
#define CLEARANCE 0.01
#define SHALLOW 0.05

#define SETTLED_COSINE 0.99999

enum {
    MOST_PULLS = 6
};

static double core_gap(const Convex *a, const Convex *b, DVec3 normal)
{
    return dvec3_dot(normal, dvec3_sub(convex_support(b, dvec3_negate(normal)), convex_support(a, normal)));
}

double convex_gap(const Convex *a, const Convex *b, DVec3 normal)
{
    return core_gap(a, b, normal) - a->rounding - b->rounding;
}

/* Takes any face's direction that leaves more room. */
static void try_faces(const Convex *a, const Convex *b, DVec3 *normal, double *gap)
{
    for (int side = 0; side < 2; side++) {
        DVec3 face;
        for (uint32_t i = 0; convex_face_normal(side ? b : a, i, &face); i++) {
            face = side ? dvec3_negate(face) : face;
            double room = core_gap(a, b, face);
            *normal = room > *gap ? face : *normal;
            *gap = max_double(room, *gap);
        }
    }
}

static Separation of_cores(const Convex *a, const Convex *b, DVec3 normal, double distance, DVec3 on_core)
{
    return (Separation){normal, distance - a->rounding - b->rounding,
                        dvec3_add_scaled(on_core, normal, a->rounding)};
}

static Separation search(const Convex *a, const Convex *b, DVec3 hint, double enough)
{
    double size = a->reach > 0 && b->reach > 0 ? min_double(a->reach, b->reach) : a->reach + b->reach;
    bool has_hint = dvec3_square(hint) > 0;
    DVec3 normal = has_hint ? hint : dvec3_normalize(dvec3_sub(b->origin, a->origin));
    normal = dvec3_square(normal) > 0 ? normal : (DVec3){0, 1, 0};
    double gap = core_gap(a, b, normal);
    DVec3 on_a = a->origin;
    DVec3 on_b;
    if (gap - a->rounding - b->rounding > enough) {
        return of_cores(a, b, normal, gap, on_a);
    }
    if (!has_hint || gap < -SHALLOW * size) {
        if (gjk_nearest(a, b, DVEC3_ZERO, normal, &on_a, &on_b) &&
            dvec3_distance(on_a, on_b) > CLEARANCE * size) {
            return of_cores(a, b, dvec3_normalize(dvec3_sub(on_b, on_a)), dvec3_distance(on_a, on_b), on_a);
        }
        try_faces(a, b, &normal, &gap);
    }
    for (int i = 0; i < MOST_PULLS; i++) {
        DVec3 shift = dvec3_scale(normal, max_double(CLEARANCE * size - gap, 0));
        if (!gjk_nearest(a, b, shift, normal, &on_a, &on_b)) {
            break;
        }
        DVec3 better = dvec3_normalize(dvec3_sub(dvec3_add(on_b, shift), on_a));
        double room = core_gap(a, b, better);
        bool is_settled =
            room <= gap || gap >= CLEARANCE * size || dvec3_dot(better, normal) > SETTLED_COSINE;
        normal = room > gap ? better : normal;
        gap = max_double(room, gap);
        if (is_settled) {
            break;
        }
    }
    return of_cores(a, b, normal, gap, on_a);
}

/* The core of a sphere or a capsule is a box with no width. */
static bool has_box_core(const Convex *convex)
{
    return convex->kind == CONVEX_BOX || convex->kind == CONVEX_SPHERE || convex->kind == CONVEX_CAPSULE;
}

static Separation box_to_point(const Convex *box, DVec3 point)
{
    DVec3 own = dmat3_unapply(&box->axes, dvec3_sub(point, box->origin));
    DVec3 half = box->half;
    DVec3 outside =
        dvec3_sub(own, (DVec3){clamp_double(own.x, -half.x, half.x), clamp_double(own.y, -half.y, half.y),
                               clamp_double(own.z, -half.z, half.z)});
    double distance = dvec3_length(outside);
    DVec3 normal = dvec3_scale(outside, distance > 0 ? 1 / distance : 0);
    if (distance == 0) {
        DVec3 heights = {fabs(own.x) - half.x, fabs(own.y) - half.y, fabs(own.z) - half.z};
        distance = max_double(heights.x, max_double(heights.y, heights.z));
        int axis = heights.x == distance ? 0 : heights.y == distance ? 1 : 2;
        normal = dvec3_scale(dmat3_column(&DMAT3_IDENTITY, axis), copysign(1, dvec3_at(own, axis)));
    }
    normal = dmat3_apply(&box->axes, normal);
    distance -= box->rounding;
    return (Separation){normal, distance, dvec3_add_scaled(point, normal, -distance)};
}

Separation convex_to_point(const Convex *convex, DVec3 point)
{
    if (has_box_core(convex)) {
        return box_to_point(convex, point);
    }
    Convex dot = convex_sphere(point, 0);
    return search(convex, &dot, DVEC3_ZERO, INFINITY);
}

Separation convex_separation(const Convex *a, const Convex *b, DVec3 hint, double enough)
{
    if (b->kind == CONVEX_SPHERE && has_box_core(a)) {
        Separation found = box_to_point(a, b->origin);
        found.distance -= b->rounding;
        return found;
    }
    if (a->kind == CONVEX_SPHERE && has_box_core(b)) {
        Separation back = box_to_point(b, a->origin);
        return (Separation){dvec3_negate(back.normal), back.distance - a->rounding,
                            dvec3_add_scaled(a->origin, back.normal, -a->rounding)};
    }
    return search(a, b, hint, enough);
}
