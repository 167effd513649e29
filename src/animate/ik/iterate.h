/* The iterative solvers: damped least squares, and gradient descent by the Jacobian's transpose. */
#ifndef ANIMATE_IK_ITERATE_H
#define ANIMATE_IK_ITERATE_H

#include "animate/ik/jacobian.h"

/* Steps until the goals are met, the joints are at rest, or `iterations` are done. The skeleton is placed. */
void ik_iterate(IkSkeleton *skeleton, IkJacobian *jacobian, IkMethod method, int32_t iterations);

#endif
