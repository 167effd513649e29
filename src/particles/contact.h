/* What happens to a particle that touches surfaces: it bounces, slides, rests, sticks or dies. */
#ifndef PARTICLES_CONTACT_H
#define PARTICLES_CONTACT_H

#include "particles/flight.h"
#include "trace/sweep.h"

/* A particle on its way through one step. */
typedef struct {
    const Journey *journey;
    const Step *step;
    Particle *particle;
    Load load;
    double share; /* of the step that has passed */
    double radius;
    double skin;   /* the gap kept to surfaces: a few times a float's precision at this place */
    double margin; /* starts as the skin, and grows while the particle is in trouble */
    bool was_supported;
    bool may_bounce;
    bool is_wedged;
    Touches touches;
    double jolts[MOST_TOUCHES]; /* speed that a touch has just given, which stands for a steady pressure */
} Flight;

typedef enum {
    CONTACT_GENTLE, /* nothing, or nothing but a change of direction */
    CONTACT_BOUNCED,
    CONTACT_CRUSHED /* surfaces close in on it, and there is no way out */
} ContactOutcome;

/* Finds what the particle touches, after moving it out of what it overlaps as far as there is room. */
void contact_find(Flight *flight);

/* Sticks or dies on the first touch that asks for it and that the particle runs into or leans on, if any. */
bool contact_end(Flight *flight);

/* Changes the velocity so that the particle goes into none of its touches. */
ContactOutcome contact_strike(Flight *flight);

/* Adds the touches' support and friction to the sweep's acceleration, and sets the particle's state. It may
 * shorten the sweep to the time at which friction stops the particle. */
void contact_support(Flight *flight, Sweep *sweep);

/* The place on a touch's triangle where the particle is now. */
Anchor contact_anchor(const Flight *flight, const Touch *touch);

#endif
