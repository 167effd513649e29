/* Measures how far one round of a walk goes, and takes that travel out of it. */
#ifndef LOAD_RETARGET_STRIDE_H
#define LOAD_RETARGET_STRIDE_H

#include "load/retarget/take.h"

/* In the object's space. */
typedef struct {
    Vec3 way; /* level; zero if the take goes nowhere */
    int32_t
        root; /* the node whose keys travel that way; NONE where only the feet show it, as on a treadmill */
} Stride;

/* False when memory runs out. */
bool stride_measure(Take *take, Stride *stride);

/* Writes the root's translation and rotation at each of the take's times, less its steady travel, and turned
 * by `turn` about where it rests. */
void stride_hold_in_place(Take *take, Stride stride, Quat turn, Vec3 *translations, Quat *rotations);

#endif
