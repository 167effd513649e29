/* Places letters and copies. */
#ifndef ANIMATE_REPEATS_H
#define ANIMATE_REPEATS_H

#include "animate/pose.h"

/* Sets the values of their nodes, after the mixer. Those with no keys need it only in a new pose. */
void repeats_set_values(Pose *pose, const Pose *shown, bool is_new);

/* Places a scattered copy, or a node inside a copy. False for any other node. */
bool repeats_place_node(Pose *pose, int32_t node, Trs local);

/* The node that one of those follows besides its parent, or NONE. */
int32_t repeats_followed_node(const Parts *parts, int32_t node);

#endif
