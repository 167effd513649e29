/* The rotation of something that looks along a direction. */
#ifndef MATH_AIM_ROTATION_H
#define MATH_AIM_ROTATION_H

#include "math/quaternion.h"

/* The rotation that takes −Z to `forward`, and +Y as near to `up` as it can. */
Quat aim_rotation(Vec3 forward, Vec3 up);

#endif
