/* Sorts the bodies into islands, lets those that rest sleep, and solves the others. */
#ifndef SIMULATE_BODIES_ISLANDS_H
#define SIMULATE_BODIES_ISLANDS_H

#include "simulate/bodies/island.h"

/* Memory that is used again from step to step, and changes no result. Empty when zeroed. */
typedef struct {
    ARRAY(uint32_t) leaders;  /* for each body */
    ARRAY(int32_t) island_of; /* for each leader; NONE if it sleeps */
    ARRAY(uint32_t) places;   /* for each body: its place among its island's */
    ARRAY(uint64_t) supports; /* for each body */
    ARRAY(Island) islands;
    ARRAY(SolverBody) bodies;
    ARRAY(ContactConstraint) contacts; /* those that the last step solved */
    ARRAY(JointConstraint) joints;
} Islands;

/* Takes the world through a step, whose manifolds it holds. False when memory runs out. */
bool islands_solve(Islands *work, BodyWorld *world, const PhysicsStep *step);
void islands_free(Islands *work);

#endif
