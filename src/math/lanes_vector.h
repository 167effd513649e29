/* Points, directions and colours in lanes. */
#ifndef MATH_LANES_VECTOR_H
#define MATH_LANES_VECTOR_H

#include "math/affine.h"
#include "math/lanes.h"

typedef struct {
    Float x, y;
} Float2;

typedef struct {
    Float x, y, z;
} Float3;

typedef struct {
    Float3 xyz;
    Float w;
} Float4;

/* Three axes, such as a surface's with z along its normal. */
typedef struct {
    Float3 x, y, z;
} Axes;

/* One record of floats for each lane. */
typedef struct {
    const float *of[LANES];
    bool is_shared; /* all lanes read the first, and the others are not set */
} Rows;

LANE_INLINE bool is_uniform(Int value)
{
    return all(equal_int(value, splat_int(value[0])));
}

LANE_INLINE void rows_point(Rows *rows, const void *table, size_t record_size, Int index, bool is_shared)
{
    rows->is_shared = is_shared;
    if (is_shared) {
        rows->of[0] = (const float *)((const char *)table + record_size * (uint32_t)index[0]);
        return;
    }
    for (int lane = 0; lane < LANES; lane++) {
        rows->of[lane] = (const float *)((const char *)table + record_size * (uint32_t)index[lane]);
    }
}

LANE_INLINE Rows rows_of(const void *table, size_t record_size, Int index)
{
    Rows rows;
    rows_point(&rows, table, record_size, index, false);
    return rows;
}

/* As rows_of(), for lanes that often all want the same record. */
LANE_INLINE void rows_of_few(Rows *rows, const void *table, size_t record_size, Int index)
{
    rows_point(rows, table, record_size, index, is_uniform(index));
}

LANE_INLINE Float splat_word(const float *word)
{
    int32_t bits;
    memcpy(&bits, word, sizeof bits);
    return (Float)splat_int(bits);
}

/* The four words that start `offset` bytes into each lane's record. */
LANE_INLINE Float4 load4(const Rows *rows, size_t offset)
{
    if (rows->is_shared) {
        const float *words = rows->of[0] + offset / sizeof(float);
        return (Float4){{splat_word(words), splat_word(words + 1), splat_word(words + 2)},
                        splat_word(words + 3)};
    }
    Float columns[4];
    load_columns(rows->of, (int)(offset / sizeof(float)), columns);
    return (Float4){{columns[0], columns[1], columns[2]}, columns[3]};
}

LANE_INLINE Float3 splat3(Vec3 v)
{
    return (Float3){splat(v.x), splat(v.y), splat(v.z)};
}

LANE_INLINE Float3 grey(Float value)
{
    return (Float3){value, value, value};
}

LANE_INLINE Float3 zero3(void)
{
    return grey(splat(0));
}

LANE_INLINE Vec3 lane_of(Float3 v, int lane)
{
    return vec3(v.x[lane], v.y[lane], v.z[lane]);
}

LANE_INLINE Float3 add(Float3 a, Float3 b)
{
    return (Float3){a.x + b.x, a.y + b.y, a.z + b.z};
}

LANE_INLINE Float3 sub(Float3 a, Float3 b)
{
    return (Float3){a.x - b.x, a.y - b.y, a.z - b.z};
}

LANE_INLINE Float3 mul(Float3 a, Float3 b)
{
    return (Float3){a.x * b.x, a.y * b.y, a.z * b.z};
}

LANE_INLINE Float3 scale(Float3 v, Float factor)
{
    return mul(v, grey(factor));
}

LANE_INLINE Float3 add_scaled(Float3 a, Float3 b, Float factor)
{
    return add(a, scale(b, factor));
}

LANE_INLINE Float3 negate(Float3 v)
{
    return (Float3){-v.x, -v.y, -v.z};
}

LANE_INLINE Float3 times_sign3(Float3 v, Float sign)
{
    return (Float3){times_sign(v.x, sign), times_sign(v.y, sign), times_sign(v.z, sign)};
}

LANE_INLINE Float3 absolute3(Float3 v)
{
    return (Float3){absolute(v.x), absolute(v.y), absolute(v.z)};
}

LANE_INLINE Float3 minimum3(Float3 a, Float3 b)
{
    return (Float3){minimum(a.x, b.x), minimum(a.y, b.y), minimum(a.z, b.z)};
}

LANE_INLINE Float3 maximum3(Float3 a, Float3 b)
{
    return (Float3){maximum(a.x, b.x), maximum(a.y, b.y), maximum(a.z, b.z)};
}

LANE_INLINE Float3 lerp3(Float3 from, Float3 to, Float share)
{
    return add_scaled(from, sub(to, from), share);
}

LANE_INLINE Float4 lerp4(Float4 from, Float4 to, Float share)
{
    return (Float4){lerp3(from.xyz, to.xyz, share), lerp(from.w, to.w, share)};
}

LANE_INLINE Float2 choose2(Mask mask, Float2 yes, Float2 no)
{
    return (Float2){choose(mask, yes.x, no.x), choose(mask, yes.y, no.y)};
}

LANE_INLINE Float3 choose3(Mask mask, Float3 yes, Float3 no)
{
    return (Float3){choose(mask, yes.x, no.x), choose(mask, yes.y, no.y), choose(mask, yes.z, no.z)};
}

LANE_INLINE Float4 choose4(Mask mask, Float4 yes, Float4 no)
{
    return (Float4){choose3(mask, yes.xyz, no.xyz), choose(mask, yes.w, no.w)};
}

LANE_INLINE Float3 keep3(Mask mask, Float3 v)
{
    return choose3(mask, v, zero3());
}

LANE_INLINE Float sum(Float3 v)
{
    return v.x + v.y + v.z;
}

LANE_INLINE Float largest(Float3 v)
{
    return maximum(maximum(v.x, v.y), v.z);
}

LANE_INLINE Float smallest(Float3 v)
{
    return minimum(minimum(v.x, v.y), v.z);
}

LANE_INLINE Float dot(Float3 a, Float3 b)
{
    return sum(mul(a, b));
}

LANE_INLINE Float3 cross(Float3 a, Float3 b)
{
    return (Float3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

LANE_INLINE Float squared_length(Float3 v)
{
    return dot(v, v);
}

LANE_INLINE Float length(Float3 v)
{
    return square_root(dot(v, v));
}

/* A floor for divisors, near the smallest normal float. */
#define TINY 1e-37f

/* Zero stays zero. */
LANE_INLINE Float3 normalize(Float3 v)
{
    return scale(v, 1 / square_root(at_least(dot(v, v), TINY)));
}

/* The part of `v` at a right angle to the unit vector `axis`. */
LANE_INLINE Float3 reject(Float3 v, Float3 axis)
{
    return add_scaled(v, axis, -dot(v, axis));
}

/* Axes around a unit vector, with no branch (Duff et al. 2017). */
LANE_INLINE Axes axes_around(Float3 z)
{
    Float sign = times_sign(splat(1), z.z);
    Float a = -1 / (sign + z.z);
    Float b = z.x * z.y * a;
    return (Axes){{1 + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

LANE_INLINE Axes splat_axes(const Affine *m)
{
    return (Axes){splat3(m->x), splat3(m->y), splat3(m->z)};
}

LANE_INLINE Float3 from_axes(const Axes *axes, Float3 v)
{
    return add_scaled(add_scaled(scale(axes->x, v.x), axes->y, v.y), axes->z, v.z);
}

LANE_INLINE Float3 to_axes(const Axes *axes, Float3 v)
{
    return (Float3){dot(v, axes->x), dot(v, axes->y), dot(v, axes->z)};
}

#endif
