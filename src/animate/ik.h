/* Inverse kinematics: turns the joints of chains so that their tails reach their targets. */
#ifndef ANIMATE_IK_H
#define ANIMATE_IK_H

#include "animate/ik_group.h"
#include "animate/pose.h"

/* The room to solve one group in one pose. */
typedef struct IkSolver IkSolver;

/* `group` must outlive it. NULL when memory runs out. */
IkSolver *ik_solver_create(const Scene *scene, const IkGroup *group);
void ik_solver_destroy(IkSolver *solver);

/* Changes pose->parent_from_node for the group's nodes, which come in as keyed. pose->world_from_node must be
 * ready for their ancestors, and for each goal's target and pole. */
void ik_solve(IkSolver *solver, Pose *pose);

/* Where a node's tail is in the world: a bone's far end, or the origin of any other node. */
Vec3 ik_tail(const Pose *pose, int32_t node);

/* What remains between a goal and its bone in a finished pose. */
typedef struct {
    float distance; /* in the world */
    float angle;    /* degrees; 0 unless the goal orients its bone */
} IkError;

IkError ik_error(const Pose *pose, const IkGoal *goal);

#endif
