/* The keyed scene, as the kinds of physics read it to build their models. */
#ifndef SIMULATE_PHYSICS_SETUP_H
#define SIMULATE_PHYSICS_SETUP_H

#include "animate/evaluate.h"
#include "simulate/physics/inputs.h"

/* Release with physics_setup_free(), even after a failure. */
typedef struct {
    const Scene *scene;
    int32_t per_frame;
    int64_t first_step;
    double first_frame;
    bool is_still; /* nothing is keyed, and no force is carried by a body */

    /* For each node. */
    int32_t *surfaces;     /* its surface, or NONE */
    int32_t *slots;        /* its place among the overrides, or NONE */
    bool *follows_body;    /* it moves with a rigid body or a ragdoll, or its skin does */
    int32_t *first_child;  /* NONE if it has none */
    int32_t *next_sibling; /* likewise */
    size_t slot_count;

    Pose *pose; /* as keyed, at the frame that was last asked for */
    Pool *pool;
    PhysicsInputs *inputs; /* hears of each pose that is read; may be NULL */
} PhysicsSetup;

/* `setup` is zeroed but for `pool` and `inputs`. The pose is left at the first frame. */
bool physics_setup_init(PhysicsSetup *setup, const Pose *model, tw_error *error);
void physics_setup_free(PhysicsSetup *setup);

/* The start of the first step from `frame` on. */
double physics_setup_start(const PhysicsSetup *setup, double frame);

/* Brings the pose to physics_setup_start(frame). */
bool physics_setup_pose(PhysicsSetup *setup, double frame, tw_error *error);

/* The node after `node` in a walk over `root` and all that it carries, parents first; NONE at the end. */
int32_t physics_setup_next(const PhysicsSetup *setup, int32_t root, int32_t node, bool skips_children);

#endif
