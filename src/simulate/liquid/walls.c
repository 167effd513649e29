/* Nearest points and crossings among the chosen triangles. */
#include "simulate/liquid/walls.h"

#include "math/nearest.h"

#define STILL_SEAM 1e-3

/* A sample of a fine mesh stands for its plane out to this distance from itself. */
#define SAMPLE_REACH 0.6

/* A plane this nearly parallel to a nearer one, or rising no higher above it, adds nothing. */
#define PARALLEL_COSINE 0.9f
#define LEAST_RISE 0.02f

enum {
    MOST_DEFLECTIONS = 5,
    LIMIT_ROUNDS = 3
};

void walls_choose(Walls *walls, const WallSet *set, Vec3 center, float reach)
{
    bool ok = wall_set_find(set, center, reach, &walls->chosen) &&
              ARRAY_RESERVE(&walls->major, walls->chosen.count) &&
              ARRAY_RESERVE(&walls->candidates, walls->chosen.count);
    walls->failed = walls->failed || !ok;
    walls->major.count = 0;
    for (size_t i = 0; ok && i < walls->chosen.count; i++) {
        walls->major.items[walls->major.count] = walls->chosen.items[i];
        walls->major.count += walls->chosen.items[i]->role != WALL_MINOR;
    }
}

void walls_free(Walls *walls)
{
    free((void *)walls->chosen.items);
    free((void *)walls->major.items);
    free(walls->candidates.items);
}

static Vec3 travel_at(const WallTriangle *wall, DVec3 weights)
{
    return dvec3_round(triangle_point(wall->travels[0], wall->travels[1], wall->travels[2], weights));
}

static size_t list_candidates(Walls *walls, Vec3 point)
{
    size_t count = 0;
    for (size_t i = 0; i < walls->major.count; i++) {
        const WallTriangle *wall = walls->major.items[i];
        if (!wall_may_be_within(wall, point, LIQUID_CELL)) {
            continue;
        }
        const DVec3 *c = wall->corners;
        DVec3 weights = triangle_nearest_weights(c[0], c[1], c[2], dvec3_from(point));
        DVec3 away = dvec3_sub(dvec3_from(point), triangle_point(c[0], c[1], c[2], weights));
        if (wall->role == WALL_SAMPLE) {
            DVec3 beside = dvec3_reject(away, wall->normal);
            away = dvec3_add_scaled(away, beside,
                                    -SAMPLE_REACH / max_double(dvec3_length(beside), SAMPLE_REACH));
        }
        if (dvec3_square(away) < LIQUID_CELL * LIQUID_CELL) {
            double distance = dvec3_length(away);
            Vec3 normal = dvec3_round(distance > 0 ? dvec3_scale(away, 1 / distance) : wall->normal);
            walls->candidates.items[count++] =
                (WallPlane){normal, (float)distance, travel_at(wall, weights),
                            1,      wall->obstacle,  dvec3_dot(away, wall->normal) < 0};
        }
    }
    return count;
}

void walls_planes(Walls *walls, Vec3 point, WallPlanes *planes)
{
    WallPlane *candidates = walls->candidates.items;
    size_t count = list_candidates(walls, point);
    for (planes->count = 0; planes->count < MOST_WALL_PLANES && count > 0;) {
        WallPlane nearest = candidates[0];
        for (size_t i = 1; i < count; i++) {
            nearest = candidates[i].distance < nearest.distance ? candidates[i] : nearest;
        }
        planes->items[planes->count++] = nearest;
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            float cosine = vec3_dot(nearest.normal, candidates[i].normal);
            if (cosine < PARALLEL_COSINE && nearest.distance - candidates[i].distance * cosine > LEAST_RISE) {
                candidates[kept] = candidates[i];
                candidates[kept++].weight *= min_float(1 - cosine, 1);
            }
        }
        count = kept;
    }
}

typedef struct {
    const WallTriangle *wall;
    double share;  /* of the way */
    double side;   /* 1 if it comes from the front, else -1 */
    double height; /* of the way's end over the triangle */
    DVec3 weights;
} WallCrossing;

static void try_crossing(const WallTriangle *wall, DVec3 from, DVec3 to, double span, WallCrossing *first)
{
    bool moves = wall->sweep > 0 && span > 0;
    double after = dvec3_dot(wall->normal, dvec3_sub(to, wall->corners[0]));
    double before =
        moves ? dvec3_dot(dvec3_lerp(wall->normal, wall->earlier_normal, span),
                          dvec3_add_scaled(dvec3_sub(from, wall->corners[0]), wall->travels[0], span))
              : dvec3_dot(wall->normal, dvec3_sub(from, wall->corners[0]));
    if ((before >= 0) == (after >= 0) || before / (before - after) >= first->share) {
        return;
    }
    double share = before / (before - after);
    DVec3 c[3];
    for (int i = 0; i < 3; i++) {
        c[i] = dvec3_add_scaled(wall->corners[i], wall->travels[i], -span * (1 - share));
    }
    DVec3 point = dvec3_lerp(from, to, share);
    DVec3 weights = triangle_nearest_weights(c[0], c[1], c[2], point);
    DVec3 beside = dvec3_sub(point, triangle_point(c[0], c[1], c[2], weights));
    if (moves ? dvec3_length(dvec3_reject(beside, dvec3_normalize(triangle_area_vector(c[0], c[1], c[2])))) <
                    MOVING_SEAM
              : dvec3_length(beside) < STILL_SEAM) {
        *first = (WallCrossing){wall, share, before >= 0 ? 1 : -1, after, weights};
    }
}

static WallCrossing first_crossing(const Walls *walls, Vec3 from, Vec3 to, float span)
{
    WallCrossing first = {.share = INFINITY};
    Bounds way = {vec3_min(from, to), vec3_max(from, to)};
    for (size_t i = 0; i < walls->chosen.count; i++) {
        const WallTriangle *wall = walls->chosen.items[i];
        if (bounds_overlap(wall->box, way)) {
            try_crossing(wall, dvec3_from(from), dvec3_from(to), span, &first);
        }
    }
    return first;
}

bool walls_block(const Walls *walls, Vec3 from, Vec3 to, WallPlane *hit)
{
    WallCrossing first = first_crossing(walls, from, to, 0);
    if (first.wall) {
        *hit = (WallPlane){dvec3_round(dvec3_scale(first.wall->normal, first.side)),
                           (float)first.share,
                           travel_at(first.wall, first.weights),
                           1,
                           first.wall->obstacle,
                           first.side < 0};
    }
    return first.wall != NULL;
}

Vec3 walls_slide(const Walls *walls, Vec3 from, Vec3 to, float span, float clearance)
{
    Vec3 carried = from;
    for (int deflections = 0; deflections < MOST_DEFLECTIONS; deflections++) {
        WallCrossing first = first_crossing(walls, from, to, span);
        if (!first.wall) {
            return to;
        }
        to = dvec3_round(
            dvec3_add_scaled(dvec3_from(to), first.wall->normal, first.side * clearance - first.height));
        carried = first.wall->sweep > 0 ? vec3_add_scaled(from, travel_at(first.wall, first.weights), span)
                                        : carried;
    }
    /* In a tight corner it goes along with the wall. If it is crushed, the wall that moves passes over it. */
    WallCrossing last = first_crossing(walls, from, carried, span);
    return last.wall && last.wall->sweep == 0 ? from : carried;
}

Vec3 wall_planes_limit(const WallPlanes *planes, Vec3 shift, float clearance)
{
    for (int round = 0; round < (planes->count > 1 ? LIMIT_ROUNDS : 1); round++) {
        for (int i = planes->count - 1; i >= 0; i--) {
            const WallPlane *plane = &planes->items[i];
            float lack = clearance - plane->distance - vec3_dot(plane->normal, shift);
            shift = lack > 0 ? vec3_add_scaled(shift, plane->normal, lack) : shift;
        }
    }
    return shift;
}
