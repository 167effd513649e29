/* Scalars, small vectors and boxes. */
#ifndef MATH_VECTOR_H
#define MATH_VECTOR_H

#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846
#define PI_F 3.14159265358979323846f

typedef struct {
    float x, y;
} Vec2;

/* A point, a direction, or a linear RGB colour. */
typedef struct {
    float x, y, z;
} Vec3;

typedef struct {
    float x, y, z, w;
} Vec4;

/* An axis-aligned box; empty while low > high. */
typedef struct {
    Vec3 low, high;
} Bounds;

static inline float min_float(float a, float b)
{
    return a < b ? a : b;
}

static inline float max_float(float a, float b)
{
    return a > b ? a : b;
}

/* NaN gives `low`. */
static inline float clamp_float(float value, float low, float high)
{
    return min_float(max_float(value, low), high);
}

static inline float finite_or_zero(float value)
{
    return isfinite(value) ? value : 0;
}

static inline float lerp_float(float from, float to, float share)
{
    return from + (to - from) * share;
}

static inline float radians(float angle)
{
    return angle * (PI_F / 180);
}

static inline float degrees(float angle)
{
    return angle * (180 / PI_F);
}

static inline Vec3 vec3(float x, float y, float z)
{
    return (Vec3){x, y, z};
}

static inline float vec3_at(Vec3 v, int axis)
{
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b)
{
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline Vec3 vec3_mul(Vec3 a, Vec3 b)
{
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}

static inline Vec3 vec3_scale(Vec3 v, float factor)
{
    return vec3(v.x * factor, v.y * factor, v.z * factor);
}

static inline Vec3 vec3_add_scaled(Vec3 a, Vec3 b, float factor)
{
    return vec3_add(a, vec3_scale(b, factor));
}

static inline Vec3 vec3_lerp(Vec3 from, Vec3 to, float share)
{
    return vec3_add_scaled(from, vec3_sub(to, from), share);
}

static inline Vec3 vec3_min(Vec3 a, Vec3 b)
{
    return vec3(min_float(a.x, b.x), min_float(a.y, b.y), min_float(a.z, b.z));
}

static inline Vec3 vec3_max(Vec3 a, Vec3 b)
{
    return vec3(max_float(a.x, b.x), max_float(a.y, b.y), max_float(a.z, b.z));
}

static inline float vec3_largest(Vec3 v)
{
    return max_float(max_float(v.x, v.y), v.z);
}

static inline float vec3_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline float vec3_length(Vec3 v)
{
    return sqrtf(vec3_dot(v, v));
}

static inline float vec3_distance(Vec3 a, Vec3 b)
{
    return vec3_length(vec3_sub(a, b));
}

/* Zero stays zero. */
static inline Vec3 vec3_normalize(Vec3 v)
{
    float length = vec3_length(v);
    return length > 0 ? vec3_scale(v, 1 / length) : vec3(0, 0, 0);
}

/* Some unit vector at a right angle to `v`. */
static inline Vec3 vec3_perpendicular(Vec3 v)
{
    return vec3_normalize(fabsf(v.x) > fabsf(v.z) ? vec3(-v.y, v.x, 0) : vec3(0, -v.z, v.y));
}

static inline bool vec3_is_finite(Vec3 v)
{
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}

/* Of a linear colour with Rec. 709 primaries. */
static inline float luminance(Vec3 color)
{
    return vec3_dot(color, vec3(0.2126f, 0.7152f, 0.0722f));
}

static inline Bounds bounds_empty(void)
{
    return (Bounds){vec3(INFINITY, INFINITY, INFINITY), vec3(-INFINITY, -INFINITY, -INFINITY)};
}

static inline bool bounds_is_empty(Bounds bounds)
{
    return !(bounds.low.x <= bounds.high.x);
}

static inline Bounds bounds_with(Bounds bounds, Vec3 point)
{
    return (Bounds){vec3_min(point, bounds.low), vec3_max(point, bounds.high)};
}

static inline Bounds bounds_join(Bounds a, Bounds b)
{
    return (Bounds){vec3_min(a.low, b.low), vec3_max(a.high, b.high)};
}

enum {
    BOX_CORNERS = 8
};

/* Bits 0, 1 and 2 of `corner` choose the high side along x, y and z. */
static inline Vec3 bounds_corner(Bounds bounds, int corner)
{
    return vec3(corner & 1 ? bounds.high.x : bounds.low.x, corner & 2 ? bounds.high.y : bounds.low.y,
                corner & 4 ? bounds.high.z : bounds.low.z);
}

static inline Vec3 bounds_center(Bounds bounds)
{
    return vec3_scale(vec3_add(bounds.low, bounds.high), 0.5f);
}

static inline Vec3 bounds_size(Bounds bounds)
{
    return vec3_sub(bounds.high, bounds.low);
}

#endif
