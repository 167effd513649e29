/* Applies a node's look_at and then its constraints, in their order. */
#ifndef ANIMATE_CONSTRAINTS_H
#define ANIMATE_CONSTRAINTS_H

#include "animate/attachments.h"

/* The node stands as it is keyed. Its parent and its targets are placed. */
void constraints_apply(Pose *pose, const Attachments *attachments, int32_t node);

#endif
