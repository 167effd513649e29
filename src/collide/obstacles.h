/* The surfaces that stop particles, arranged so that the triangles near a path are quickly found. */
#ifndef COLLIDE_OBSTACLES_H
#define COLLIDE_OBSTACLES_H

#include "collide/still_triangles.h"

typedef struct {
    int32_t surface; /* into a pose's surfaces */
    int32_t node;
    int32_t object;
    SurfaceMotion motion;
    uint32_t tree_owner; /* the obstacle that holds its tree: itself, or one with the same vertices */
    BoxTree tree;        /* of triangles: in object space, or in world space if it deforms. Only its bounds if
                            flattened */
} Obstacle;

/* A tree over some of the obstacles, with the box that each fills during the step. */
typedef struct {
    ARRAY(uint32_t) members;
    BoxTree tree;
    StillTriangles flattened; /* if it has any, they stand in for the tree and for those of the members */
} ObstacleGroup;

/* Empty when zeroed. */
typedef struct {
    ARRAY(Obstacle) list;
    ObstacleGroup still;
    ObstacleGroup moving;
    const StepMotion *step_motion;
    const bool *ignored; /* for each obstacle, by the emitter in hand; may be NULL */
    BvhBuilder *builder;
    uint64_t updates;
} Obstacles;

bool obstacles_add(Obstacles *obstacles, const Pose *pose, int32_t surface);

/* Moves on to another step, which must last until the next update. The first call builds the trees. */
bool obstacles_update(Obstacles *obstacles, const StepMotion *step_motion, Isa isa, Pool *pool,
                      tw_error *error);
void obstacles_free(Obstacles *obstacles);

/* A quick test, which may err towards yes: does a member come into the box during the step? */
static inline bool obstacle_group_may_meet(const ObstacleGroup *group, DVec3 center, DVec3 reach)
{
    return box_tree_may_meet(group->flattened.list.count > 0 ? &group->flattened.tree : &group->tree, center,
                             reach);
}

/* Is it visible, and meant to collide, during the step? */
static inline bool obstacle_is_solid(const Obstacle *obstacle, const StepMotion *step_motion)
{
    const Node *nodes = step_motion->middle->parts.nodes.items;
    return step_motion->middle->visible[obstacle->node] && nodes[obstacle->node].collide &&
           nodes[obstacle->object].collide;
}

/* The collider of its node, or else of its object, or else one that changes nothing. */
static inline Collider obstacle_collider(const Obstacle *obstacle, const StepMotion *step_motion)
{
    const Parts *parts = &step_motion->middle->parts;
    int32_t index = parts->nodes.items[obstacle->node].collider;
    index = index != NONE ? index : parts->nodes.items[obstacle->object].collider;
    return index != NONE ? parts->colliders.items[index] : (Collider){.restitution = 1};
}

#endif
