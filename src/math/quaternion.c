/* Rotations as unit quaternions, and their Euler angles. */
#include "math/quaternion.h"

#include "math/elementary.h"

/* The axes of each EulerOrder, in the order applied. */
static const int EULER_AXES[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0},
                                    {0, 1, 0}, {0, 2, 0}, {1, 0, 1}, {1, 2, 1}, {2, 0, 2}, {2, 1, 2}};

static Vec3 vector_part(Quat q)
{
    return vec3(q.x, q.y, q.z);
}

Quat quat_multiply(Quat a, Quat b)
{
    return (Quat){
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y, a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w, a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

Quat quat_conjugate(Quat q)
{
    return (Quat){-q.x, -q.y, -q.z, q.w};
}

float quat_dot(Quat a, Quat b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

Quat quat_normalize(Quat q)
{
    double length = sqrt((double)q.x * q.x + (double)q.y * q.y + (double)q.z * q.z + (double)q.w * q.w);
    if (!(length > 0 && isfinite(length))) {
        return QUAT_IDENTITY;
    }
    return (Quat){(float)(q.x / length), (float)(q.y / length), (float)(q.z / length), (float)(q.w / length)};
}

Vec3 quat_rotate(Quat q, Vec3 v)
{
    Vec3 twice_cross = vec3_scale(vec3_cross(vector_part(q), v), 2);
    return vec3_add(vec3_add_scaled(v, twice_cross, q.w), vec3_cross(vector_part(q), twice_cross));
}

static Quat turn_about(Vec3 unit_axis, double angle)
{
    Vec3 v = vec3_scale(unit_axis, (float)portable_sin(angle / 2));
    return (Quat){v.x, v.y, v.z, (float)portable_cos(angle / 2)};
}

Quat quat_from_axis_angle(Vec3 axis, float angle)
{
    return vec3_length(axis) > 0 ? turn_about(vec3_normalize(axis), angle) : QUAT_IDENTITY;
}

Quat quat_from_vector(Vec3 rotation)
{
    return quat_from_axis_angle(rotation, vec3_length(rotation));
}

Vec3 quat_to_vector(Quat q)
{
    float angle = 2 * (float)portable_atan2(vec3_length(vector_part(q)), fabsf(q.w));
    return vec3_scale(vec3_normalize(vector_part(q)), q.w < 0 ? -angle : angle);
}

Quat quat_between(Vec3 from, Vec3 to)
{
    from = vec3_normalize(from);
    to = vec3_normalize(to);
    Vec3 axis = vec3_cross(from, to);
    float sine = vec3_length(axis);
    float cosine = vec3_dot(from, to);
    if (sine < 1e-6f && cosine < 0) {
        return turn_about(vec3_perpendicular(from), PI);
    }
    return quat_from_axis_angle(axis, (float)portable_atan2(sine, cosine));
}

Quat quat_slerp(Quat from, Quat to, float share)
{
    Vec3 turn = quat_to_vector(quat_multiply(quat_conjugate(from), to));
    return quat_normalize(quat_multiply(from, quat_from_vector(vec3_scale(turn, share))));
}

Quat quat_from_euler(Vec3 angles, EulerOrder order)
{
    const int *axes = EULER_AXES[order];
    Quat result = QUAT_IDENTITY;
    for (int i = 0; i < 3; i++) {
        float angle = vec3_at(angles, axes[0] == axes[2] ? i : axes[i]);
        if (angle != 0) {
            Vec3 axis = vec3(axes[i] == 0 ? 1 : 0, axes[i] == 1 ? 1 : 0, axes[i] == 2 ? 1 : 0);
            result = quat_multiply(turn_about(axis, angle * (PI / 180)), result);
        }
    }
    return result;
}

static float wrapped_degrees(double angle)
{
    return (float)((angle > PI ? angle - 2 * PI : angle < -PI ? angle + 2 * PI : angle) * (180 / PI));
}

/* One method for all twelve orders, after Bernardes and Viollet (2022). */
Vec3 quat_to_euler(Quat q, EulerOrder order)
{
    const double GIMBAL_LOCK = 1e-6;
    const int *axes = EULER_AXES[order];
    bool is_repeated = axes[0] == axes[2];
    int third = 3 - axes[0] - axes[1];
    double handedness = (axes[0] + 1) % 3 == axes[1] ? 1 : -1;
    double along_first = vec3_at(vector_part(q), axes[0]);
    double along_second = vec3_at(vector_part(q), axes[1]);
    double along_third = vec3_at(vector_part(q), third) * handedness;
    double a = is_repeated ? q.w : q.w - along_second;
    double b = is_repeated ? along_first : along_first + along_third;
    double c = is_repeated ? along_second : along_second + q.w;
    double d = is_repeated ? along_third : along_third - along_first;

    double middle = 2 * portable_atan2(sqrt(c * c + d * d), sqrt(a * a + b * b));
    double half_sum = portable_atan2(b, a);
    double half_difference = portable_atan2(d, c);
    if (middle < GIMBAL_LOCK) {
        half_difference = -half_sum;
    } else if (middle > PI - GIMBAL_LOCK) {
        half_sum = -half_difference;
    }
    double first = half_sum - half_difference;
    double last = half_sum + half_difference;
    if (is_repeated) {
        return vec3(wrapped_degrees(first), wrapped_degrees(middle), wrapped_degrees(last));
    }
    float angles[3] = {0};
    angles[axes[0]] = wrapped_degrees(first);
    angles[axes[1]] = wrapped_degrees(middle - PI / 2);
    angles[axes[2]] = wrapped_degrees(last * handedness);
    return vec3(angles[0], angles[1], angles[2]);
}
