/* The rotation of something that looks along a direction. */
#include "math/aim_rotation.h"

#include "math/affine.h"

/* As columns: right, up and back. Looking straight down, the top is towards −Z. */
static Affine frame_looking(Vec3 forward, Vec3 up)
{
    const float PARALLEL = 1e-6f;
    Vec3 back = vec3_normalize(vec3_scale(forward, -1));
    Vec3 right = vec3_cross(vec3_normalize(up), back);
    if (!(vec3_length(right) > PARALLEL)) {
        right = fabsf(back.x) < 0.5f ? vec3(1, 0, 0) : vec3(0, 0, -1);
    }
    Vec3 top = vec3_normalize(vec3_cross(back, right));
    return (Affine){vec3_cross(top, back), top, back, vec3(0, 0, 0)};
}

Quat aim_rotation(Vec3 forward, Vec3 up)
{
    Affine frame = frame_looking(forward, up);
    return affine_to_trs(&frame).rotation;
}
