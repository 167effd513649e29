/* How the goals' errors change with each freedom of the joints, to first order. Lengths are in units of the
 * skeleton's, so that the solvers act alike at any scale. */
#ifndef ANIMATE_IK_JACOBIAN_H
#define ANIMATE_IK_JACOBIAN_H

#include "animate/ik/skeleton.h"

/* An orientation's error in radians counts as this many chain lengths. */
#define IK_TURN_WEIGHT 0.25f

typedef struct {
    int32_t joint;
    int freedom;
    double *rows;
    double damping; /* λ²: enough to cover the curvature that the rows leave out */

    /* The solvers' step, and how far the limits let it go. */
    double step;
    double least;
    double most;
    bool is_pinned;
} IkColumn;

/* Each goal has three rows for its tail's position, then three more if it has an orientation. */
typedef struct {
    int row_count;
    double *errors; /* what is wanted, less what is */
    int column_count;
    IkColumn *columns;

    int32_t *first_columns; /* for each joint, and one more */
    double *entries;
    double *square; /* room for row_count² numbers */
    double *column; /* room for row_count */
} IkJacobian;

/* Makes room for a skeleton of this size. False when memory runs out; release it either way. */
bool ik_jacobian_create(IkJacobian *jacobian, size_t joint_count, size_t goal_count);
void ik_jacobian_free(IkJacobian *jacobian);

/* The skeleton is placed. There is a column for each freedom that may move. */
void ik_jacobian_fill(IkJacobian *jacobian, const IkSkeleton *skeleton);

/* Moves the joints by the columns' steps, and places the skeleton. Returns the largest step. */
double ik_jacobian_apply(const IkJacobian *jacobian, IkSkeleton *skeleton);

#endif
