/* Inverse kinematics: turns the joints of chains so that their tails reach their targets. */
#ifndef ANIMATE_IK_H
#define ANIMATE_IK_H

#include "animate/pose.h"

/* Goals whose chains share joints, which are solved as one. No node is in two systems. */
typedef struct {
    size_t goal_count;
    int32_t *goals; /* into Parts.ik_goals */
    size_t node_count;
    int32_t *nodes; /* what it moves: a tree with nodes[0] at its root, parents first */
} IkSystem;

/* The systems of a scene, with room to solve them. */
typedef struct {
    size_t system_count;
    IkSystem *systems;
    struct IkWork *work;
} IkSolver;

IkSolver *ik_solver_create(const Scene *scene, tw_error *error);
void ik_solver_destroy(IkSolver *solver);

/* `parent_from_node` has an entry for every node of the scene. Those of the system's nodes come in as keyed
 * and leave solved. pose->world_from_node must be ready for the parent of nodes[0], and for each goal's
 * target and pole. */
void ik_solve(IkSolver *solver, size_t system, const Pose *pose, Trs *parent_from_node);

/* Where a node's tail is in the world: a bone's far end, or the origin of any other node. */
Vec3 ik_tail(const Pose *pose, int32_t node);

/* What remains between a goal and its bone in a finished pose. */
typedef struct {
    float distance; /* in the world */
    float angle;    /* degrees; 0 unless the goal orients its bone */
} IkError;

IkError ik_error(const Pose *pose, const IkGoal *goal);

#endif
