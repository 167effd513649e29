/* Applies a node's look_at and then its constraints, in their order. */
#ifndef ANIMATE_CONSTRAINTS_H
#define ANIMATE_CONSTRAINTS_H

#include "animate/grips.h"

/* The node stands as it is keyed. Its parent and its targets are placed. */
void constraints_apply(Pose *pose, const Grips *grips, int32_t node);

#endif
