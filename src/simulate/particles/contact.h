/* What happens to a particle that touches surfaces. Each surface allows a half-space of positions, of
 * velocities and of accelerations, and the particle takes the nearest that all allow, so corners and grooves
 * need no cases. */
#ifndef SIMULATE_PARTICLES_CONTACT_H
#define SIMULATE_PARTICLES_CONTACT_H

#include "collide/sweep.h"
#include "simulate/particles/step_context.h"

/* In skins: what counts as no distance at all, and, in a step, as no speed. */
#define NEGLIGIBLE 1e-3

/* How many times faster, or farther, a wedge may squeeze a sphere or a point out than it closes. */
#define SPHERE_LEVERAGE 8.0
#define POINT_LEVERAGE 64.0

/* A particle on its way through one step. */
typedef struct {
    const StepContext *step_context;
    const SimulationStep *step;
    Particle *particle;
    FieldAcceleration load;
    double share; /* of the step that has passed */
    double radius;
    double skin;   /* the gap kept to surfaces: a few times a float's precision at this place */
    double margin; /* starts as the skin, and grows while the particle is in trouble */
    bool was_supported;
    bool may_bounce;
    bool is_wedged;
    SurfaceContacts touches;
    DVec3 jolt;     /* the velocity that moving surfaces have just given it without a bounce */
    DVec3 pressure; /* the jolts of this span, as an acceleration */
    double pressure_end;
    double known_touch; /* of its first segment with what is still, in seconds; negative if not known */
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

MovingTriangle contact_triangle(const Flight *flight, const SurfaceContact *touch);

/* The emitter's values combined with those of what it touches. */
Collider contact_rules(const Flight *flight, const SurfaceContact *touch);

/* The speed at which the particle and the touch close in. */
double contact_approach(const Flight *flight, const SurfaceContact *touch);

/* The acceleration with which the load, and the turning of a drum, press the particle onto the touch. */
double contact_pressure(const Flight *flight, const SurfaceContact *touch);

/* The speed that means nothing. A moving surface's velocity carries the rounding of its poses. */
double contact_noise(const Flight *flight, const SurfaceContact *touch);

/* Makes `velocity` the nearest one that goes into no touch. False if there is none. */
bool contact_keep_clear(const SurfaceContacts *touches, DVec3 *velocity);

/* The place on a touch's triangle where the particle is now. */
ParticleAnchor contact_anchor(const Flight *flight, const SurfaceContact *touch);

#endif
