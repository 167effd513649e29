/* Sending a share of a matt surface's rays to the targets of path guiding. */
#ifndef RENDER_GUIDING_KERNELS_GUIDED_DIRECTION_H
#define RENDER_GUIDING_KERNELS_GUIDED_DIRECTION_H

#include "math/lanes_vector.h"
#include "render/guiding/guiding.h"

typedef struct {
    Float3 direction;
    Float weight; /* the cosine's density over that of the mixture; 0 below the surface */
} GuidedDirection;

/* Maps directions that are spread by the cosine round `normal` to a mixture of that cosine and the targets.
 * The map is continuous by parts, so evenly spread samples stay so. */
#define guided_direction KERNEL(guided_direction)
GuidedDirection guided_direction(const Guiding *guiding, Float3 position, Float3 normal, Float3 direction);

#endif
