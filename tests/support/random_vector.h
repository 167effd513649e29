/* Seeded vectors for property tests. */
#ifndef SUPPORT_RANDOM_VECTOR_H
#define SUPPORT_RANDOM_VECTOR_H

#include "math/random.h"
#include "math/vector_double.h"

/* Uniform in the cube from −extent to extent. `draws` counts the vectors that have been drawn. */
static inline DVec3 random_vector(uint64_t *draws, double extent)
{
    uint64_t key = random_key(0, (*draws)++);
    DVec3 unit = {random_unit(key, 0), random_unit(key, 1), random_unit(key, 2)};
    return dvec3_scale(dvec3_sub(unit, (DVec3){0.5, 0.5, 0.5}), 2 * extent);
}

#endif
