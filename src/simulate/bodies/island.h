/* Bodies that touch or are jointed, which are solved together and apart from all others. */
#ifndef SIMULATE_BODIES_ISLAND_H
#define SIMULATE_BODIES_ISLAND_H

#include "simulate/bodies/contact_solver.h"
#include "simulate/bodies/joint_solver.h"

typedef struct {
    SolverBody *bodies; /* its own, and then copies of the keyed ones that they meet */
    ContactConstraint *contacts;
    JointConstraint *joints;
    uint32_t dynamic_count;
    uint32_t body_count;
    uint32_t contact_count;
    uint32_t joint_count;
} Island;

/* The bodies have their indices, and the constraints what they join. Takes them through a step. */
void island_solve(const Island *island, BodyWorld *world, double seconds);

#endif
