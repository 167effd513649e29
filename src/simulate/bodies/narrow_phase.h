/* The contacts between one pair of bodies. */
#ifndef SIMULATE_BODIES_NARROW_PHASE_H
#define SIMULATE_BODIES_NARROW_PHASE_H

#include "simulate/bodies/world.h"

/* One thread's memory. Empty when zeroed. */
typedef struct {
    ARRAY(uint32_t) triangles;
    Manifolds found;
    bool failed; /* memory ran out */
} NarrowPhase;

/* Adds at least one manifold to those found. The world still holds the last step's. */
void narrow_phase_collide(NarrowPhase *phase, const BodyWorld *world, uint64_t pair, double seconds);

/* Adds the contacts of a convex shape with an obstacle, whose triangles have been prepared. The query's
 * travel is the shape's own. */
void narrow_phase_obstacle(NarrowPhase *phase, const BodyWorld *world, uint32_t obstacle, const Convex *shape,
                           ContactQuery query, DVec3 *hint, ContactPatches *patches);

/* A distance that is as good as none between two bodies. */
static inline double contact_slop(const Body *a, const Body *b)
{
    const double share = 0.004;
    return share * min_double(a->shape.size, b->shape.size);
}

/* What lies this near is in contact, wherever it is going. */
static inline double contact_margin(double size)
{
    const double share = 0.08;
    return share * size;
}

#endif
