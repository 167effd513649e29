/* Takes all physics through one step, in its order: bodies and ragdolls, sprung bones, cloth. Each sees the
 * pose with the results of those before it. */
#ifndef SIMULATE_PHYSICS_STEPPER_H
#define SIMULATE_PHYSICS_STEPPER_H

#include "simulate/bodies/bodies.h"
#include "simulate/cloth/cloths.h"
#include "simulate/physics/sprung_bones.h"

/* All that poses and particles need of a step. Between its two ends things move in straight lines. */
typedef struct {
    int64_t step;
    NodeOverride *nodes[2];
    Vec3 *cloth_points[2];
    BodyImpacts impacts;
} StepRecord;

/* Zeroed but for the setup, which is ready. */
typedef struct {
    PhysicsSetup setup;
    Bodies bodies;
    SprungBones bones;
    Cloths cloths;
    Pose *body_poses[2]; /* this and the next are NULL where no kind of physics needs them */
    Pose *later_poses[2];
    bool has_body_poses; /* they have been evaluated */
    Pose *event_pose;    /* for the ends of attachments; NULL without any */
    uint64_t passed_events;
    NodeOverride *scratch;
    PoseOverrides overrides;
    PhysicsStep step;
} PhysicsStepper;

/* It needs stepper_free() even after a failure. */
bool stepper_build(PhysicsStepper *stepper, Isa isa, tw_error *error);
void stepper_free(PhysicsStepper *stepper);

/* The frames at which a step reads the keys. */
void stepper_key_frames(const PhysicsStepper *stepper, int64_t step, double frames[2]);

/* The state is that at the start of the record's step. After a failure it is of no use. */
bool stepper_step(PhysicsStepper *stepper, StepRecord *record, tw_error *error);

/* Writes the overrides at a share of a step that has been taken. */
void stepper_overrides_at(const PhysicsStepper *stepper, const StepRecord *record, float share,
                          NodeOverride *nodes);

void stepper_save(const PhysicsStepper *stepper, StateWriter *writer);

/* False if the bytes are no state of this scene, or memory runs out. The state is then of no use. */
bool stepper_restore(PhysicsStepper *stepper, Bytes state);

#endif
