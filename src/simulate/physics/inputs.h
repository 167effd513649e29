/* Hashes of all that physics reads, which name its checkpoints. They are taken from the evaluated scene and
 * not from its files, so they survive edits to cameras, lamps, materials and later keys. */
#ifndef SIMULATE_PHYSICS_INPUTS_H
#define SIMULATE_PHYSICS_INPUTS_H

#include "animate/pose.h"
#include "base/hash.h"

typedef struct {
    PartKind kind;
    int32_t index;
} KeyedPart;

/* Release with physics_inputs_free(), even after a failure. */
typedef struct {
    Hash constants;
    ARRAY(int32_t) nodes;   /* those that can matter */
    ARRAY(KeyedPart) keyed; /* the parts that can matter and can change */
} PhysicsInputs;

/* `inputs` is zeroed. False when memory runs out. */
bool physics_inputs_init(PhysicsInputs *inputs, const Pose *model);
void physics_inputs_free(PhysicsInputs *inputs);

/* Folds in a pose as it is keyed, with its positions. */
void physics_inputs_add_pose(const PhysicsInputs *inputs, const Pose *pose, Hash *hash);

#endif
