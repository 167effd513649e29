/* Rotations and 3x3 matrices in double precision. */
#include "math/rigid.h"

#include "math/elementary.h"

/* Below this square of a half angle, four terms of a series give its sine and cosine to 1e-12. */
#define SMALL_HALF_ANGLE_SQUARED 0.01

double dmat3_determinant(const DMat3 *m)
{
    return dvec3_dot(m->x, dvec3_cross(m->y, m->z));
}

DMat3 dmat3_inverse(const DMat3 *m)
{
    double determinant = dmat3_determinant(m);
    DVec3 a = dvec3_cross(m->y, m->z);
    DVec3 b = dvec3_cross(m->z, m->x);
    DVec3 c = dvec3_cross(m->x, m->y);
    DMat3 adjugate = {{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}};
    return dmat3_scale(&adjugate, determinant != 0 ? 1 / determinant : 0);
}

DMat3 dmat3_transform_tensor(const DMat3 *m, const DMat3 *tensor)
{
    DMat3 left = dmat3_multiply(m, tensor);
    DMat3 transpose = {{m->x.x, m->y.x, m->z.x}, {m->x.y, m->y.y, m->z.y}, {m->x.z, m->y.z, m->z.z}};
    return dmat3_multiply(&left, &transpose);
}

static DQuat normalized(DQuat q)
{
    double length = sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    double factor = 1 / length;
    return length == 0 ? DQUAT_IDENTITY : (DQuat){q.x * factor, q.y * factor, q.z * factor, q.w * factor};
}

DQuat dquat_from(Quat q)
{
    return normalized((DQuat){q.x, q.y, q.z, q.w});
}

DQuat dquat_between(DVec3 from, DVec3 to)
{
    const double opposite = 1e-12;
    double w = 1 + dvec3_dot(from, to);
    DVec3 axis = w < opposite ? dvec3_perpendicular(from) : dvec3_cross(from, to);
    return normalized((DQuat){axis.x, axis.y, axis.z, w});
}

/* The smallest turn that places X, after the turn about X that then places Y. */
DQuat dquat_of_axes(const DMat3 *axes)
{
    DQuat swing = dquat_between((DVec3){1, 0, 0}, axes->x);
    DVec3 y = dquat_rotate(dquat_conjugate(swing), axes->y);
    DQuat twist = y.y > 0 ? (DQuat){y.z, 0, 0, 1 + y.y} : (DQuat){1 - y.y, 0, 0, y.z};
    return normalized(dquat_multiply(swing, twist));
}

DQuat dquat_multiply(DQuat a, DQuat b)
{
    return (DQuat){
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y, a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w, a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

DMat3 dquat_axes(DQuat q)
{
    return (DMat3){
        {1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y + q.z * q.w), 2 * (q.x * q.z - q.y * q.w)},
        {2 * (q.x * q.y - q.z * q.w), 1 - 2 * (q.x * q.x + q.z * q.z), 2 * (q.y * q.z + q.x * q.w)},
        {2 * (q.x * q.z + q.y * q.w), 2 * (q.y * q.z - q.x * q.w), 1 - 2 * (q.x * q.x + q.y * q.y)}};
}

DQuat dquat_turn(DQuat q, DVec3 rotation)
{
    DVec3 half = dvec3_scale(rotation, 0.5);
    double square = dvec3_square(half);
    double sinc = 1 - square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040)));
    double cosine = 1 - square * (0.5 - square * (1.0 / 24 - square * (1.0 / 720)));
    if (square > SMALL_HALF_ANGLE_SQUARED) {
        double angle = sqrt(square);
        sinc = portable_sin(angle) / angle;
        cosine = portable_cos(angle);
    }
    return normalized(dquat_multiply((DQuat){half.x * sinc, half.y * sinc, half.z * sinc, cosine}, q));
}

DVec3 dquat_difference(DQuat from, DQuat to)
{
    if (from.x == to.x && from.y == to.y && from.z == to.z && from.w == to.w) {
        return DVEC3_ZERO;
    }
    DQuat turn = dquat_multiply(to, dquat_conjugate(from));
    DVec3 axis = {turn.x, turn.y, turn.z};
    double angle = 2 * portable_atan2(dvec3_length(axis), fabs(turn.w));
    return dvec3_scale(dvec3_normalize(axis), turn.w < 0 ? -angle : angle);
}
