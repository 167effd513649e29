/* Chooses which bones of a ragdoll become bodies, and gives each the part of the skin that it moves. */
#ifndef SIMULATE_BODIES_LIMBS_H
#define SIMULATE_BODIES_LIMBS_H

#include "math/rigid.h"
#include "simulate/physics/setup.h"

typedef struct {
    int32_t node;
    int32_t parent; /* in the list; NONE for a root */
    int32_t limb;   /* itself if it is a body, or the one that it is a stiff part of; NONE for neither */
    const RagdollBone *entry; /* may be NULL */
    DVec3 head;               /* world space, as all here */
    DVec3 tail;
    ARRAY(DVec3) points; /* of a limb */
    Bounds bounds;       /* of those */
} LimbBone;

/* Release with limbs_free(), even after a failure. */
typedef struct {
    ARRAY(LimbBone) bones; /* parents first */
    int32_t *bone_of_node; /* the bone that a node is or hangs from, or NONE */
    Bounds bounds;
} Limbs;

/* `limbs` is zeroed, and the pose is at the ragdoll's start. False when memory runs out. */
bool limbs_find(Limbs *limbs, const PhysicsSetup *setup, const Ragdoll *ragdoll);
void limbs_free(Limbs *limbs);

#endif
