/* The bytes of a checkpoint: a header, a count for each flock, the particles, and a checksum of all before
 * it. */
#ifndef PARTICLES_CHECKPOINT_FILE_H
#define PARTICLES_CHECKPOINT_FILE_H

#include "base/file.h"
#include "particles/flock.h"

enum {
    CHECKPOINT_VERSION = 1 /* to be raised with any change to a Particle, or to how it moves */
};

/* False if memory runs out. */
bool checkpoint_encode(Hash key, const Flock *flocks, size_t flock_count, Bytes *bytes);

/* Replaces the flocks' particles, but only if the bytes are whole, were written under this key and version,
 * and hold particles that are possible among the obstacles of `pose`. False too if memory runs out. */
bool checkpoint_decode(Bytes bytes, Hash key, const Obstacles *obstacles, const Pose *pose, Flock *flocks,
                       size_t flock_count);

#endif
