/* Posing a chain directly: it is bent until it spans the distance to its target, and swung round to point
 * there.
 *
 * For two bones that is the closed form. For more it is where the iterative solvers start. Left to themselves
 * they would buckle a straight chain to whichever side the target strays, and flip it when the target crosses
 * over. */
#ifndef ANIMATE_IK_LIMB_H
#define ANIMATE_IK_LIMB_H

#include "animate/ik/skeleton.h"

/* A joint at which a limb bends, and the stretch from it to the next. */
typedef struct {
    int32_t joint;
    Vec3 direction;
    float length;
    Vec3 bend;  /* from the last stretch to this one, as a rotation vector */
    Vec3 shape; /* the way that it bends further; over a limb, the lengths of these sum to 1 */
} IkKnot;

typedef struct {
    IkKnot *knots;      /* room for one at each joint of the skeleton */
    bool is_exact;      /* two bones are bent by the law of cosines */
    float most_stretch; /* the share of its length that a limb may span */
} IkLimbOptions;

/* Moves the joints that serve this goal alone. The skeleton is placed before and after. */
void ik_limb_aim(IkSkeleton *skeleton, const IkReach *reach, const IkLimbOptions *options);

/* The goal's target, drawn in as far as its softness asks. */
Vec3 ik_limb_soft_target(IkSkeleton *skeleton, const IkReach *reach, IkKnot *knots);

#endif
