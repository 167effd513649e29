/* The triangles near a liquid during one step, in its own space and under a hierarchy of boxes. Their order
 * follows from their places and numbers, so no answer depends on the obstacles' own hierarchies. */
#ifndef SIMULATE_LIQUID_WALL_SET_H
#define SIMULATE_LIQUID_WALL_SET_H

#include "collide/obstacles.h"
#include "math/rigid.h"
#include "simulate/liquid/cells.h"

/* How far beside a moving triangle a crossing still counts, so that none slips through a seam. */
#define MOVING_SEAM 0.2

/* The walls at one moment of a step, and where the liquid's space lies in the world. */
typedef struct {
    const Obstacles *obstacles; /* NULL for none */
    double share;
    DVec3 origin;
    double spacing; /* metres */
} WallSource;

/* Its cells lie in the same places whatever `near` is, and line up with no round number. */
WallSource wall_source(const Obstacles *obstacles, double share, DVec3 near, double spacing);

static inline DVec3 liquid_from_world(const WallSource *source, DVec3 point)
{
    return dvec3_scale(dvec3_sub(point, source->origin), 1 / source->spacing);
}

static inline DVec3 world_from_liquid(const WallSource *source, Vec3 point)
{
    return dvec3_add_scaled(source->origin, dvec3_from(point), source->spacing);
}

/* Of a mesh that is much finer than the liquid, a few triangles stand for the rest, but for crossings. */
typedef enum {
    WALL_WHOLE,
    WALL_SAMPLE,
    WALL_MINOR
} WallRole;

typedef struct {
    DVec3 corners[3];
    DVec3 travels[3]; /* in the step, up to the corners */
    DVec3 normal;
    DVec3 earlier_normal;
    Bounds box; /* of its whole way */
    Vec3 center;
    float sweep; /* the longest of the travels, if they are swept; else 0 */
    uint32_t obstacle;
    WallRole role;
} WallTriangle;

enum {
    WALL_SET_LEVELS = 12
};

/* Empty when zeroed. */
typedef struct {
    ARRAY(WallTriangle) triangles;
    float fastest; /* of their sweeps */
    bool failed;   /* memory ran out */

    ARRAY(uint64_t) names;     /* obstacles and their triangles */
    ARRAY(size_t) mark_starts; /* for each obstacle */
    ARRAY(bool) marks;         /* for each of their triangles: it is among the names */
    LiquidCells cells;         /* of the centres; its order is the hierarchy's */
    ARRAY(Bounds) boxes;       /* level by level; each holds eight of the level before */
    size_t level_starts[WALL_SET_LEVELS + 1];
    int level_count;
} WallSet;

/* Notes the triangles within reach of a point: at the source's moment, or if `is_swept` at any time before.
 */
void wall_set_note(WallSet *set, const WallSource *source, Vec3 center, float reach, bool is_swept);

/* Replaces the set's triangles with those noted since the last call. False if memory has run out. */
bool wall_set_build(WallSet *set, const WallSource *source, bool is_swept);
void wall_set_free(WallSet *set);

typedef ARRAY(const WallTriangle *) WallList;

/* Lists those that may come within reach of a point. False if memory runs out. */
bool wall_set_find(const WallSet *set, Vec3 center, float reach, WallList *found);

static inline bool wall_may_be_within(const WallTriangle *wall, Vec3 point, float reach)
{
    Vec3 outside = vec3_sub(point, vec3_min(vec3_max(point, wall->box.low), wall->box.high));
    return vec3_dot(outside, outside) <= reach * reach &&
           (wall->sweep > 0 ||
            fabs(dvec3_dot(wall->normal, dvec3_sub(dvec3_from(point), wall->corners[0]))) <= reach);
}

#endif
