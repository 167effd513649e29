/* Rotations as unit quaternions, and their Euler angles. */
#ifndef MATH_QUATERNION_H
#define MATH_QUATERNION_H

#include "math/vector.h"

typedef struct {
    float x, y, z, w;
} Quat;

#define QUAT_IDENTITY ((Quat){0, 0, 0, 1})

/* Fixed axes, in the order applied: EULER_XYZ is Rz·Ry·Rx. With three different axes the angles are
 * (about x, about y, about z); with a repeated axis they come in the order applied. */
typedef enum {
    EULER_XYZ,
    EULER_XZY,
    EULER_YXZ,
    EULER_YZX,
    EULER_ZXY,
    EULER_ZYX,
    EULER_XYX,
    EULER_XZX,
    EULER_YXY,
    EULER_YZY,
    EULER_ZXZ,
    EULER_ZYZ
} EulerOrder;

/* `b` is applied first. */
Quat quat_multiply(Quat a, Quat b);
Quat quat_conjugate(Quat q);
float quat_dot(Quat a, Quat b);

/* Zero gives the identity. */
Quat quat_normalize(Quat q);
Vec3 quat_rotate(Quat q, Vec3 v);

/* `angle` is in radians; `axis` may have any length. */
Quat quat_from_axis_angle(Vec3 axis, float angle);

/* A rotation vector is the axis times the angle in radians. The way back takes the short way round. */
Quat quat_from_vector(Vec3 rotation);
Vec3 quat_to_vector(Quat q);

/* The smallest turn that takes one direction to another. */
Quat quat_between(Vec3 from, Vec3 to);

/* The short way on the sphere; safe for equal and opposite ends. */
Quat quat_slerp(Quat from, Quat to, float share);

/* Angles are in degrees. */
Quat quat_from_euler(Vec3 angles, EulerOrder order);
Vec3 quat_to_euler(Quat q, EulerOrder order);

#endif
