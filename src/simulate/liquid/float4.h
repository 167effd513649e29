/* Four floats at once. The width is the same on every processor, and so is the order of every sum. */
#ifndef SIMULATE_LIQUID_FLOAT4_H
#define SIMULATE_LIQUID_FLOAT4_H

#include <stdint.h>
#include <string.h>

#ifdef __x86_64__
#include <emmintrin.h>
#endif

#include "math/vector.h"

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16)));

#define FLOAT4_ZERO ((Float4){0, 0, 0, 0})

static inline Float4 float4_all(float value)
{
    return (Float4){value, value, value, value};
}

static inline Float4 float4_of(Vec3 v, float last)
{
    return (Float4){v.x, v.y, v.z, last};
}

static inline Vec3 float4_vec3(Float4 v)
{
    return (Vec3){v[0], v[1], v[2]};
}

static inline Float4 float4_load(const float *values)
{
    Float4 v;
    memcpy(&v, values, sizeof v);
    return v;
}

static inline Float4 float4_max(Float4 a, Float4 b)
{
#ifdef __x86_64__
    return _mm_max_ps(a, b);
#else
    return (Float4)(((Int4)a & (a > b)) | ((Int4)b & ~(a > b)));
#endif
}

static inline Float4 float4_sqrt(Float4 v)
{
#ifdef __x86_64__
    return _mm_sqrt_ps(v);
#else
    return (Float4){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
#endif
}

static inline float float4_sum(Float4 v)
{
    return (v[0] + v[1]) + (v[2] + v[3]);
}

static inline float float4_largest(Float4 v)
{
    return max_float(max_float(v[0], v[1]), max_float(v[2], v[3]));
}

/* A bit for each true lane of a comparison. */
static inline int int4_bits(Int4 mask)
{
#ifdef __x86_64__
    return _mm_movemask_ps((Float4)mask);
#else
    return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
}

/* One component of four items in each member. */
typedef struct {
    Float4 x, y, z, w;
} Float4x4;

static inline Float4x4 float4_gather(const Float4 *items, const uint32_t indices[4])
{
    Float4x4 m = {items[indices[0]], items[indices[1]], items[indices[2]], items[indices[3]]};
#ifdef __x86_64__
    _MM_TRANSPOSE4_PS(m.x, m.y, m.z, m.w);
    return m;
#else
    return (Float4x4){{m.x[0], m.y[0], m.z[0], m.w[0]},
                      {m.x[1], m.y[1], m.z[1], m.w[1]},
                      {m.x[2], m.y[2], m.z[2], m.w[2]},
                      {m.x[3], m.y[3], m.z[3], m.w[3]}};
#endif
}

#endif
