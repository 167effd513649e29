/* IK goals that share bones, and so are solved as one. */
#ifndef ANIMATE_IK_GROUP_H
#define ANIMATE_IK_GROUP_H

#include <stdint.h>

typedef struct {
    int32_t goal_count;
    const int32_t *goals; /* in the scene's order */
    int32_t node_count;
    const int32_t *nodes; /* every node of their chains, each after its parent; the first is the one root */
} IkGroup;

#endif
