/* Points, boxes and affine transforms in a plane, in double precision. */
#ifndef MESH_OUTLINE_PLANE_H
#define MESH_OUTLINE_PLANE_H

#include "math/vector_double.h"

typedef struct {
    double x, y;
} Point2;

typedef struct {
    Point2 min, max;
} Box2;

#define BOX2_EMPTY ((Box2){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

/* Where the two axes and the origin go. */
typedef struct {
    Point2 x, y, origin;
} Affine2;

#define AFFINE2_IDENTITY ((Affine2){{1, 0}, {0, 1}, {0, 0}})

static inline Point2 point2_add_scaled(Point2 a, Point2 b, double factor)
{
    return (Point2){a.x + b.x * factor, a.y + b.y * factor};
}

static inline Point2 point2_add(Point2 a, Point2 b)
{
    return (Point2){a.x + b.x, a.y + b.y};
}

static inline Point2 point2_sub(Point2 a, Point2 b)
{
    return (Point2){a.x - b.x, a.y - b.y};
}

static inline Point2 point2_scale(Point2 a, double factor)
{
    return (Point2){a.x * factor, a.y * factor};
}

static inline Point2 point2_lerp(Point2 from, Point2 to, double share)
{
    return point2_add_scaled(from, point2_sub(to, from), share);
}

static inline double point2_dot(Point2 a, Point2 b)
{
    return a.x * b.x + a.y * b.y;
}

/* Positive where `b` points to the left of `a`. */
static inline double point2_cross(Point2 a, Point2 b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double point2_length(Point2 a)
{
    return sqrt(point2_dot(a, a));
}

/* Zero stays zero. */
static inline Point2 point2_normalize(Point2 a)
{
    double length = point2_length(a);
    return length > 0 ? (Point2){a.x / length, a.y / length} : (Point2){0, 0};
}

/* A quarter turn anticlockwise. */
static inline Point2 point2_left(Point2 a)
{
    return (Point2){-a.y, a.x};
}

static inline bool point2_equal(Point2 a, Point2 b)
{
    return a.x == b.x && a.y == b.y;
}

static inline Box2 box2_with(Box2 box, Point2 point)
{
    return (Box2){{min_double(box.min.x, point.x), min_double(box.min.y, point.y)},
                  {max_double(box.max.x, point.x), max_double(box.max.y, point.y)}};
}

/* Negative for an empty box. */
static inline double box2_larger_side(Box2 box)
{
    return max_double(box.max.x - box.min.x, box.max.y - box.min.y);
}

static inline Point2 box2_center(Box2 box)
{
    return point2_lerp(box.min, box.max, 0.5);
}

static inline Point2 affine2_vector(const Affine2 *m, Point2 v)
{
    return point2_add_scaled(point2_scale(m->x, v.x), m->y, v.y);
}

static inline Point2 affine2_point(const Affine2 *m, Point2 point)
{
    return point2_add(affine2_vector(m, point), m->origin);
}

static inline Affine2 affine2_multiply(Affine2 a_from_b, Affine2 b_from_c)
{
    return (Affine2){affine2_vector(&a_from_b, b_from_c.x), affine2_vector(&a_from_b, b_from_c.y),
                     affine2_point(&a_from_b, b_from_c.origin)};
}

/* A transform with no inverse gives one that sends everything to the origin. */
static inline Affine2 affine2_inverse(Affine2 m)
{
    double factor = 1 / point2_cross(m.x, m.y);
    factor = isfinite(factor) ? factor : 0;
    Affine2 inverse = {{m.y.y * factor, -m.x.y * factor}, {-m.y.x * factor, m.x.x * factor}, {0, 0}};
    inverse.origin = point2_scale(affine2_vector(&inverse, m.origin), -1);
    return inverse;
}

static inline Affine2 affine2_scaling(double x, double y, Point2 origin)
{
    return (Affine2){{x, 0}, {0, y}, origin};
}

#endif
