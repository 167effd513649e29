/* What is worked out once for a scene and shared by its poses: what changes, and in which order. */
#ifndef ANIMATE_PLAN_H
#define ANIMATE_PLAN_H

#include <stdatomic.h>

#include "animate/attachments.h"
#include "animate/ik.h"
#include "animate/slots.h"

/* The steps of the hierarchy are the nodes, each placed by its keys and constraints, and after them the IK
 * systems, each of which places its nodes again. */
typedef struct {
    atomic_size_t users;
    Slots slots;
    Attachments attachments;
    size_t step_count;
    int32_t *order;      /* every step, after those that it needs */
    bool *moves;         /* for each step */
    int32_t *last_steps; /* for each node: the step that places it for good */
    Schedule moving;
    ARRAY(int32_t) blinking; /* the nodes whose visibility may change, parents first */
} PosePlan;

/* It has one user. Its attachments have their times, and are not yet recorded. */
PosePlan *plan_create(const Scene *scene, const IkSolver *solver, tw_error *error);

/* Frees it once its last user has let go. NULL is allowed. */
void plan_release(PosePlan *plan);

#endif
