/* Keeps bodies apart, with friction, and makes them bounce. */
#ifndef SIMULATE_BODIES_CONTACT_SOLVER_H
#define SIMULATE_BODIES_CONTACT_SOLVER_H

#include "simulate/bodies/rows.h"

/* Friction acts at the middle of the patch: along it, about its normal, and against rolling. */
typedef struct {
    SolverBody *a;
    SolverBody *b;
    Manifold *manifold;
    int count;
    bool has_touched;
    double friction;
    double twist_lever; /* metres: the torque about the normal for each newton that presses */
    double rolling_lever;
    double restitution;
    double least_bounce; /* slower hits just stop */
    double slop;         /* the overlap up to which it acts as a spring */
    double most_push;    /* the speed at which an overlap is undone */
    double approach;     /* the speed of its fastest point at the step's start */
    DVec3 drift;         /* the speed of a deforming surface along the normal and the two tangents */
    double separations[PATCH_POINTS];
    SolverRow tangents[2];
    SolverRow twist;
    SolverRow normals[PATCH_POINTS];
    SolverRow rolls[2];
} ContactConstraint;

/* Its bodies and manifold are set. */
void contact_prepare(ContactConstraint *contact, const BodyWorld *world, const Substep *substep);

/* Bounces the points that would hit within the substep. False if there are none. */
bool contact_bounce(ContactConstraint *contact, const Substep *substep);

void contact_warm_start(const ContactConstraint *contact);
void contact_solve(ContactConstraint *contact, const Substep *substep, bool pushes);

/* Keeps its forces in its manifold. */
void contact_finish(const ContactConstraint *contact, const Substep *substep);

/* The speed at which a manifold's points would hit within the step if nothing held them, or 0. */
double manifold_hit_speed(const BodyWorld *world, const Manifold *manifold, double seconds);

static inline double contact_friction(const Body *a, const Body *b)
{
    double own =
        a->kind == BODY_OBSTACLE ? b->values.friction : sqrt(a->values.friction * b->values.friction);
    return max_double(own + a->values.added_friction + b->values.added_friction, 0);
}

#endif
