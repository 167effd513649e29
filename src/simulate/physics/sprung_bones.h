/* Bones whose tails trail their keyed places as damped oscillators. */
#ifndef SIMULATE_PHYSICS_SPRUNG_BONES_H
#define SIMULATE_PHYSICS_SPRUNG_BONES_H

#include "animate/overrides.h"
#include "simulate/bodies/shape.h"

/* It has no padding. */
typedef struct {
    DVec3 offset;   /* of the tail from where its keys and the bones above it put it, in the world */
    DVec3 velocity; /* of the tail */
} SprungState;

/* A turn about one point, and then a move to another. */
typedef struct {
    DQuat turn;
    DVec3 from;
    DVec3 to;
} SprungDeflection;

typedef struct {
    int32_t node;
    int32_t above;            /* the nearest sprung bone that carries it, in the list; or NONE */
    SprungDeflection ends[2]; /* what it and those above do to its children, at the step's start and end */
} SprungBone;

/* Empty when zeroed. */
typedef struct {
    const int32_t *slots;
    ARRAY(SprungBone) list; /* parents first */
    SprungState *states;
    BodyShape **shapes; /* for each node that is a collider */
    Arena arena;
} SprungBones;

/* It needs sprung_bones_free() even after a failure. */
bool sprung_bones_build(SprungBones *bones, PhysicsSetup *setup, tw_error *error);
void sprung_bones_free(SprungBones *bones);

/* The step's poses have no sprung bones in them. Adds to the overrides at its start and its end. */
bool sprung_bones_step(SprungBones *bones, const PhysicsStep *step, NodeOverride *first, NodeOverride *last,
                       tw_error *error);

#endif
