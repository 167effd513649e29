/* Solving one system of goals in one pose. */
#ifndef ANIMATE_IK_SOLVE_H
#define ANIMATE_IK_SOLVE_H

#include "animate/ik.h"
#include "animate/ik/jacobian.h"
#include "animate/ik/limb.h"

/* A system's own memory, so that systems can be solved on several threads. */
typedef struct IkWork {
    IkSkeleton skeleton;
    IkJacobian jacobian;
    IkKnot *knots;
    Trs *blended;         /* for each joint */
    IkReach *reaches;     /* for each goal, the most influential first */
    int32_t *goal_joints; /* for each goal, its bone among the joints */
} IkWork;

/* `places` gives each of the system's nodes its index there. False when memory runs out; release it either
 * way. */
bool ik_work_create(IkWork *work, const Scene *scene, const IkSystem *system, const int32_t *places);
void ik_work_free(IkWork *work);

#endif
