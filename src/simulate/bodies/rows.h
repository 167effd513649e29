/* What the solver works on: bodies, and rows that each hold one direction of two bodies' motion. The method
 * is Catto's soft step: many small substeps, each with one pass that pushes errors out and one that takes
 * back the speed which that gave. */
#ifndef SIMULATE_BODIES_ROWS_H
#define SIMULATE_BODIES_ROWS_H

#include "simulate/bodies/world.h"

typedef struct {
    DVec3 velocity;
    DVec3 spin;
    double inverse_mass; /* 0 for what is keyed */
    DVec3 shift;         /* since the step began */
    DVec3 turn;          /* likewise, as a sum of small rotation vectors */
    DQuat rotation;
    DMat3 inverse_inertia; /* in the world's axes */
    uint32_t index;
} SolverBody;

/* Its speed is linear · (v_b − v_a) + angular_b · ω_b − angular_a · ω_a. */
typedef struct {
    DVec3 linear;
    DVec3 angular_a;
    DVec3 angular_b;
    DVec3 turn_a; /* the spin that a unit of impulse gives */
    DVec3 turn_b;
    double mass;
    double impulse; /* so far in this substep */
} SolverRow;

/* A stiff, damped spring in place of a hard constraint. */
typedef struct {
    double bias_rate;
    double mass_scale;
    double impulse_scale;
} Softness;

#define RIGID_SOFTNESS ((Softness){0, 1, 0})

/* At a quarter of the rate of the substeps. */
static inline Softness softness_of(double damping_ratio, double substep)
{
    const double phase = PI / 2;
    double a = 2 * damping_ratio + phase;
    return (Softness){phase / (substep * a), phase * a / (1 + phase * a), 1 / (1 + phase * a)};
}

/* How much an impulse in one row changes the speed of another. */
static inline double rows_coupling(const SolverRow *row, const SolverRow *other, const SolverBody *a,
                                   const SolverBody *b)
{
    return (a->inverse_mass + b->inverse_mass) * dvec3_dot(row->linear, other->linear) +
           dvec3_dot(row->angular_a, other->turn_a) + dvec3_dot(row->angular_b, other->turn_b);
}

/* With no impulse yet. */
static inline void row_set(SolverRow *row, const SolverBody *a, const SolverBody *b, DVec3 linear,
                           DVec3 angular_a, DVec3 angular_b)
{
    *row = (SolverRow){linear,
                       angular_a,
                       angular_b,
                       dmat3_apply(&a->inverse_inertia, angular_a),
                       dmat3_apply(&b->inverse_inertia, angular_b),
                       0,
                       0};
    double response = rows_coupling(row, row, a, b);
    row->mass = response > 0 ? 1 / response : 0;
}

static inline double row_speed(const SolverRow *row, const SolverBody *a, const SolverBody *b)
{
    return dvec3_dot(row->linear, dvec3_sub(b->velocity, a->velocity)) +
           (dvec3_dot(row->angular_b, b->spin) - dvec3_dot(row->angular_a, a->spin));
}

/* How far it has moved since the step began. */
static inline double row_travel(const SolverRow *row, const SolverBody *a, const SolverBody *b)
{
    return dvec3_dot(row->linear, dvec3_sub(b->shift, a->shift)) +
           (dvec3_dot(row->angular_b, b->turn) - dvec3_dot(row->angular_a, a->turn));
}

static inline void row_push(const SolverRow *row, SolverBody *a, SolverBody *b, double impulse)
{
    a->velocity = dvec3_add_scaled(a->velocity, row->linear, -impulse * a->inverse_mass);
    a->spin = dvec3_add_scaled(a->spin, row->turn_a, -impulse);
    b->velocity = dvec3_add_scaled(b->velocity, row->linear, impulse * b->inverse_mass);
    b->spin = dvec3_add_scaled(b->spin, row->turn_b, impulse);
}

/* Brings the row's speed to `target`, as far as its whole impulse stays between `least` and `most`. */
static inline void row_solve(SolverRow *row, SolverBody *a, SolverBody *b, double target, Softness soft,
                             double least, double most)
{
    double wanted = row->impulse * (1 - soft.impulse_scale) +
                    row->mass * soft.mass_scale * (target - row_speed(row, a, b));
    double impulse = clamp_double(wanted, least, most);
    row_push(row, a, b, impulse - row->impulse);
    row->impulse = impulse;
}

/* One of a step's substeps. */
typedef struct {
    double seconds;
    double rate;    /* its inverse */
    double elapsed; /* seconds since the step began, at the bodies' present places */
    double step_seconds;
    Softness contacts;
    Softness joints;
} Substep;

#endif
