/* Walks from the obstacles near a path down to their triangles, and picks among those in our
 * own arithmetic. */
#include "collide/sweep.h"

enum {
    TOUCHES_PER_ROUND = 12
};

/* Where an obstacle turns or stretches by more than this during a sweep, all its triangles are tried. */
#define MOST_STRAIN 0.5

/* Larger than any mesh, and small enough for the slab test. */
#define EVERYWHERE 1e19

/* Every point within `reach` of a segment, during `seconds` from `share` of the step on. */
typedef struct {
    DVec3 origin;
    DVec3 travel;
    double reach;
    double share;
    double seconds;
} SweptRegion;

typedef struct {
    const Obstacles *obstacles;
    const ObstacleGroup *group;
    const SweptRegion *region;
    uint32_t obstacle;
    uint32_t triangle;
    const StillTriangle *flattened; /* NULL unless the group is */
    BoxWalk members;
    BoxWalk triangles;
} SweepCandidates;

static ThickSegment world_segment(const SweptRegion *region)
{
    return (ThickSegment){region->origin, region->travel, {region->reach, region->reach, region->reach}};
}

/* An obstacle's axes and origin when the region begins, and how far each goes until it ends. */
typedef struct {
    DVec3 columns[4];
    DVec3 changes[4];
} ObstacleFrame;

static void obstacle_frame_of(ObstacleFrame *obstacle_frame, const Obstacle *obstacle,
                              const StepMotion *step_motion, const SweptRegion *region)
{
    MotionSegment stretch = step_motion_stretch(step_motion, obstacle->node, region->share);
    stretch.pace *= region->seconds;
    const Affine *from = &stretch.from->surfaces[obstacle->surface].world_from_object;
    const Affine *to = &stretch.to->surfaces[obstacle->surface].world_from_object;
    const Vec3 starts[] = {from->x, from->y, from->z, from->origin};
    const Vec3 ends[] = {to->x, to->y, to->z, to->origin};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        stretch_follow(&stretch, dvec3_from(starts[i]), dvec3_from(ends[i]), &obstacle_frame->columns[i],
                       &obstacle_frame->changes[i]);
    }
}

static DVec3 by_rows(const DVec3 rows[3], DVec3 v)
{
    return (DVec3){dvec3_dot(rows[0], v), dvec3_dot(rows[1], v), dvec3_dot(rows[2], v)};
}

static DVec3 by_columns(const DVec3 columns[3], DVec3 v)
{
    return dvec3_add_scaled(dvec3_add_scaled(dvec3_scale(columns[0], v.x), columns[1], v.y), columns[2], v.z);
}

/* A bound on how much farther one point of the obstacle goes than another, for each metre between them. */
static double strain_of(const ObstacleFrame *obstacle_frame, const DVec3 inverse[3])
{
    DVec3 x = by_columns(obstacle_frame->changes, (DVec3){inverse[0].x, inverse[1].x, inverse[2].x});
    DVec3 y = by_columns(obstacle_frame->changes, (DVec3){inverse[0].y, inverse[1].y, inverse[2].y});
    DVec3 z = by_columns(obstacle_frame->changes, (DVec3){inverse[0].z, inverse[1].z, inverse[2].z});
    return sqrt(dvec3_dot(x, x) + dvec3_dot(y, y) + dvec3_dot(z, z));
}

/* The region in an obstacle's own space. It travels relative to the obstacle's point at its origin, and is
 * widened by how differently the points around that one move. */
static ThickSegment object_segment(const Obstacle *obstacle, const StepMotion *step_motion,
                                   const SweptRegion *region)
{
    ObstacleFrame obstacle_frame;
    obstacle_frame_of(&obstacle_frame, obstacle, step_motion, region);
    const DVec3 *axes = obstacle_frame.columns;
    DVec3 across = dvec3_cross(axes[1], axes[2]);
    double scale = 1 / dvec3_dot(axes[0], across);
    const DVec3 inverse[3] = {dvec3_scale(across, scale), dvec3_scale(dvec3_cross(axes[2], axes[0]), scale),
                              dvec3_scale(dvec3_cross(axes[0], axes[1]), scale)};
    DVec3 origin = by_rows(inverse, dvec3_sub(region->origin, axes[3]));
    DVec3 travel = region->travel;
    double reach = region->reach;
    double strain = obstacle->motion == SURFACE_STILL ? 0 : strain_of(&obstacle_frame, inverse);
    if (obstacle->motion != SURFACE_STILL) {
        travel = dvec3_sub(travel,
                           dvec3_add(by_columns(obstacle_frame.changes, origin), obstacle_frame.changes[3]));
        reach += strain * (dvec3_length(travel) + reach) / (1 - strain);
    }
    if (!(strain < MOST_STRAIN && dvec3_length(origin) < EVERYWHERE)) {
        return (ThickSegment){.reach = {EVERYWHERE, EVERYWHERE, EVERYWHERE}};
    }
    DVec3 lengths = {dvec3_length(inverse[0]), dvec3_length(inverse[1]), dvec3_length(inverse[2])};
    return (ThickSegment){origin, by_rows(inverse, travel), dvec3_scale(lengths, reach)};
}

static void candidates_begin(SweepCandidates *candidates, const Obstacles *obstacles,
                             const ObstacleGroup *group, const SweptRegion *region)
{
    candidates->obstacles = obstacles;
    candidates->group = group;
    candidates->region = region;
    candidates->triangles.waiting = 0;
    ThickSegment segment = world_segment(region);
    candidates->flattened = NULL;
    box_walk_begin(&candidates->members,
                   group->flattened.list.count > 0 ? &group->flattened.tree : &group->tree, &segment);
}

static bool is_felt(const Obstacles *obstacles, uint32_t index)
{
    return obstacle_is_solid(&obstacles->list.items[index], obstacles->step_motion) &&
           !(obstacles->ignored && obstacles->ignored[index]);
}

static inline bool advance_in_flattened(SweepCandidates *candidates)
{
    for (uint32_t index = 0; box_walk_next(&candidates->members, &index);) {
        const StillTriangle *found = &candidates->group->flattened.list.items[index];
        if (is_felt(candidates->obstacles, found->obstacle)) {
            candidates->flattened = found;
            candidates->obstacle = found->obstacle;
            candidates->triangle = found->triangle;
            return true;
        }
    }
    return false;
}

static bool advance_in_members(SweepCandidates *candidates)
{
    const Obstacle *list = candidates->obstacles->list.items;
    const StepMotion *step_motion = candidates->obstacles->step_motion;
    const SweptRegion *region = candidates->region;
    while (candidates->triangles.waiting == 0 ||
           !box_walk_next(&candidates->triangles, &candidates->triangle)) {
        uint32_t member = 0;
        if (!box_walk_next(&candidates->members, &member)) {
            return false;
        }
        candidates->obstacle = candidates->group->members.items[member];
        const Obstacle *obstacle = &list[candidates->obstacle];
        if (is_felt(candidates->obstacles, candidates->obstacle)) {
            ThickSegment segment = obstacle->motion == SURFACE_DEFORMING
                                       ? world_segment(region)
                                       : object_segment(obstacle, step_motion, region);
            box_walk_begin(&candidates->triangles, &list[obstacle->tree_owner].tree, &segment);
        }
    }
    return true;
}

static inline bool candidates_advance(SweepCandidates *candidates)
{
    return candidates->group->flattened.list.count > 0 ? advance_in_flattened(candidates)
                                                       : advance_in_members(candidates);
}

static inline MovingTriangle candidate_triangle(const SweepCandidates *candidates)
{
    const StillTriangle *flattened = candidates->flattened;
    if (flattened) {
        return (MovingTriangle){
            .corners = {flattened->corners[0], flattened->corners[1], flattened->corners[2]}};
    }
    const Obstacles *obstacles = candidates->obstacles;
    return step_motion_triangle(obstacles->step_motion, obstacles->list.items[candidates->obstacle].surface,
                                candidates->triangle, candidates->region->share);
}

static void visit_group(const Obstacles *obstacles, const ObstacleGroup *group, const SweptRegion *region,
                        TriangleVisitor *visit, void *context)
{
    if (group->members.count == 0) {
        return;
    }
    SweepCandidates candidates;
    candidates_begin(&candidates, obstacles, group, region);
    while (candidates_advance(&candidates)) {
        visit(context, candidates.obstacle, candidates.triangle);
    }
}

void sweep_visit_near(const Obstacles *obstacles, DVec3 center, double reach, double share, bool is_swept,
                      TriangleVisitor *visit, void *context)
{
    SweptRegion region = {center, DVEC3_ZERO, reach, share, 0};
    visit_group(obstacles, &obstacles->still, &region, visit, context);
    do {
        double end = is_swept ? step_motion_span_end(obstacles->step_motion, region.share) : region.share;
        region.seconds = (end - region.share) * obstacles->step_motion->seconds;
        visit_group(obstacles, &obstacles->moving, &region, visit, context);
        region.share = end;
    } while (is_swept && region.share < 1);
}

double sweep_first_touch(const Obstacles *obstacles, const ObstacleGroup *group, const Sweep *sweep,
                         double share)
{
    double first = INFINITY;
    if (group->members.count == 0) {
        return first;
    }
    /* A parabola strays from its chord by an eighth of the acceleration times the duration squared. */
    double seconds = sweep->duration;
    double sag = dvec3_length(sweep->acceleration) * seconds * seconds / 8;
    DVec3 travel = dvec3_scale(dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds / 2), seconds);
    SweptRegion region = {sweep->position, travel, sweep->radius + sweep->tolerance + sag, share, seconds};
    SweepCandidates candidates;
    candidates_begin(&candidates, obstacles, group, &region);
    while (first > 0 && candidates_advance(&candidates)) {
        if (!candidates.flattened ||
            !still_triangle_is_passed(candidates.flattened, sweep, min_double(first, seconds))) {
            MovingTriangle triangle = candidate_triangle(&candidates);
            first = min_double(triangle_sweep(&triangle, sweep, min_double(first, seconds)), first);
        }
    }
    return first;
}

bool sweep_is_near_motion(const Obstacles *obstacles, DVec3 center, double reach)
{
    BoxWalk walk;
    box_walk_begin(&walk, &obstacles->moving.tree,
                   &(ThickSegment){center, DVEC3_ZERO, {reach, reach, reach}});
    for (uint32_t member = 0; box_walk_next(&walk, &member);) {
        if (is_felt(obstacles, obstacles->moving.members.items[member])) {
            return true;
        }
    }
    return false;
}

static bool is_nearer(const SurfaceContact *a, const SurfaceContact *b)
{
    if (a->nearest.distance != b->nearest.distance) {
        return a->nearest.distance < b->nearest.distance;
    }
    return a->obstacle != b->obstacle ? a->obstacle < b->obstacle : a->triangle < b->triangle;
}

static bool is_covered(const SurfaceContacts *touches, const SurfaceContact *touch, double flatness)
{
    for (int i = 0; i < touches->count; i++) {
        const NearestPoint *plane = &touches->items[i].nearest;
        double rise =
            plane->distance - touch->nearest.distance * dvec3_dot(plane->normal, touch->nearest.normal);
        if (rise <= flatness) {
            return true;
        }
    }
    return false;
}

/* The nearest few triangles that the touches so far do not cover. */
typedef struct {
    int count;
    SurfaceContact items[TOUCHES_PER_ROUND + 1];
} ContactBatch;

static void round_insert(ContactBatch *round, const SurfaceContact *touch)
{
    int place = round->count;
    while (place > 0 && is_nearer(touch, &round->items[place - 1])) {
        round->items[place] = round->items[place - 1];
        place--;
    }
    round->items[place] = *touch;
    round->count += round->count < TOUCHES_PER_ROUND;
}

static void round_gather(ContactBatch *round, const Obstacles *obstacles, const ObstacleGroup *group,
                         const SweptRegion *region, const SurfaceContacts *touches, double flatness)
{
    if (group->members.count == 0) {
        return;
    }
    SweepCandidates candidates;
    candidates_begin(&candidates, obstacles, group, region);
    const Sweep resting = {.position = region->origin, .radius = region->reach};
    while (candidates_advance(&candidates)) {
        if (candidates.flattened && still_triangle_is_passed(candidates.flattened, &resting, 0)) {
            continue;
        }
        MovingTriangle triangle = candidate_triangle(&candidates);
        SurfaceContact touch = {triangle_nearest(&triangle, region->origin), candidates.obstacle,
                                candidates.triangle, triangle.moves};
        if (touch.nearest.distance <= region->reach && !is_covered(touches, &touch, flatness)) {
            round_insert(round, &touch);
        }
    }
}

/* False if there are more than fit. */
static bool collect_touches(const Obstacles *obstacles, const SweptRegion *region, double flatness,
                            SurfaceContacts *touches)
{
    ContactBatch round;
    touches->count = 0;
    do {
        round.count = 0;
        round_gather(&round, obstacles, &obstacles->still, region, touches, flatness);
        round_gather(&round, obstacles, &obstacles->moving, region, touches, flatness);
        for (int i = 0; i < round.count; i++) {
            if (is_covered(touches, &round.items[i], flatness)) {
                continue;
            }
            if (touches->count == MOST_TOUCHES) {
                return false;
            }
            touches->items[touches->count++] = round.items[i];
        }
    } while (round.count == TOUCHES_PER_ROUND);
    return true;
}

void sweep_touches(const Obstacles *obstacles, DVec3 center, double reach, double flatness, double share,
                   SurfaceContacts *touches)
{
    /* In a funnel or a small cavity the nearest few may all be on one side. Those that are kept then have to
     * differ by about 10°, 30° or 75°, so that they surround the sphere. */
    static const double COARSER[] = {1.0 / 64, 1.0 / 8, 3.0 / 4};
    SweptRegion region = {center, DVEC3_ZERO, reach, share, 0};
    bool fit = collect_touches(obstacles, &region, flatness, touches);
    for (size_t i = 0; !fit && i < COUNT_OF(COARSER); i++) {
        fit = collect_touches(obstacles, &region, flatness + COARSER[i] * touches->items[0].nearest.distance,
                              touches);
    }
}
