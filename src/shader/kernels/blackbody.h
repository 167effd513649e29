/* The colour of a black body, which a node and volumes share. */
#ifndef SHADER_KERNELS_BLACKBODY_H
#define SHADER_KERNELS_BLACKBODY_H

#include "math/lanes_vector.h"

/* Of luminance 1, at a temperature in kelvin. */
#define blackbody_color KERNEL(blackbody_color)
Float3 blackbody_color(Float temperature);

#endif
