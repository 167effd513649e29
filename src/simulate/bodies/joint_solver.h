/* Holds jointed bodies together, within their limits, and drives their motors and springs. */
#ifndef SIMULATE_BODIES_JOINT_SOLVER_H
#define SIMULATE_BODIES_JOINT_SOLVER_H

#include "simulate/bodies/rows.h"

typedef enum {
    JOINT_ROW_UNUSED,
    JOINT_ROW_LOCK,  /* holds `value`, an error, at 0 */
    JOINT_ROW_LIMIT, /* keeps `value`, a gap, from falling below 0 */
    JOINT_ROW_DRIVE  /* seeks the speed `value`, with an impulse of at most `most` */
} JointRowKind;

typedef struct {
    JointRowKind kind;
    double value;
    double most;
    double first_travel; /* as row_travel() gave it when the row was made */
    SolverRow row;
} JointRow;

typedef struct {
    SolverBody *a;
    SolverBody *b;
    const BodyJoint *joint;
    JointState *state;
    JointRow rows[JOINT_ROW_COUNT];
    SolverRow spring;
    double stretch; /* of the spring */
    DVec3 arm;      /* from the centre of `b` to the anchor */
    DVec3 impulse;  /* on `b` in the step so far */
    DVec3 angular_impulse;
} JointConstraint;

/* Makes the rows for the bodies' present places, and applies their last impulses. */
void joint_warm_start(JointConstraint *constraint, const BodyWorld *world, const Substep *substep);

void joint_pull_spring(JointConstraint *constraint, const Substep *substep);
void joint_solve(JointConstraint *constraint, const Substep *substep, bool pushes);

/* Ends a substep. */
void joint_keep_forces(JointConstraint *constraint, const Substep *substep);

/* Ends the step: breaks the joint if it has borne too much. */
void joint_finish(const JointConstraint *constraint, const Substep *substep);

#endif
