/* The bytes of a checkpoint: a header, a count for each particle set, the particles, and a checksum of all
 * before it. */
#ifndef SIMULATE_PARTICLES_CHECKPOINT_FILE_H
#define SIMULATE_PARTICLES_CHECKPOINT_FILE_H

#include "base/file.h"
#include "simulate/particles/particle_set.h"

enum {
    CHECKPOINT_VERSION = 1 /* to be raised with any change to a Particle, or to how it moves */
};

/* False if memory runs out. */
bool checkpoint_encode(Hash key, const ParticleSet *particle_sets, size_t particle_set_count, Bytes *bytes);

/* Replaces the particle sets' particles, but only if the bytes are whole, were written under this key and
 * version, and hold particles that are possible among the obstacles of `pose`. False too if memory runs out.
 */
bool checkpoint_decode(Bytes file, Hash key, const Obstacles *obstacles, const Pose *pose,
                       ParticleSet *particle_sets, size_t particle_set_count);

#endif
