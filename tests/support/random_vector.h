/* Seeded vectors for property tests. */
#ifndef SUPPORT_RANDOM_VECTOR_H
#define SUPPORT_RANDOM_VECTOR_H

#include "math/random.h"
#include "math/vector_double.h"

/* Uniform in the cube from −extent to extent. */
static inline Vec3 random_vec3(uint64_t key, uint64_t counter, float extent)
{
    key = random_key(key, counter);
    Vec3 unit = {random_unit(key, 0), random_unit(key, 1), random_unit(key, 2)};
    return vec3_scale(vec3_sub(unit, vec3(0.5f, 0.5f, 0.5f)), 2 * extent);
}

/* The next of a series, in which `draws` counts the vectors so far. */
static inline DVec3 random_vector(uint64_t *draws, double extent)
{
    return dvec3_scale(dvec3_from(random_vec3(0, (*draws)++, 1)), extent);
}

#endif
