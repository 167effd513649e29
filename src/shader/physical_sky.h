/* What the sky node reads at one frame. Directions have Blender's axes, with +Z up. */
#ifndef SHADER_PHYSICAL_SKY_H
#define SHADER_PHYSICAL_SKY_H

#include "math/vector.h"

typedef struct {
    const Vec3 *table; /* from atmosphere_radiance() */
    Vec2 heading;      /* the level unit vector towards the sun */

    Vec3 sun;     /* the direction of its centre */
    float cap;    /* 1 − the cosine of its angular radius; 0 if there is no disc */
    float radius; /* radians */
    Vec2 heights; /* the elevations of the lowest and highest parts that are above the horizon */
    Vec3 lowest;  /* the radiance there */
    Vec3 highest;
} PhysicalSky;

#endif
