/* Random numbers from coordinates. The hash is Bob Jenkins's lookup3 with a seed of 13, and the coordinates
 * go into it as they do in Cycles, since that decides the patterns. */
#ifndef SHADER_KERNELS_HASHING_H
#define SHADER_KERNELS_HASHING_H

#include "math/lanes_vector.h"

enum {
    MOST_DIMENSIONS = 4
};

/* NOLINTBEGIN(bugprone-macro-parentheses): a name */
#define EACH_AXIS(axis, dimensions)                                                                          \
    _Pragma("GCC unroll 4") for (int axis = 0; (axis) < (dimensions); (axis)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* A point in up to four dimensions. */
typedef struct {
    Float at[MOST_DIMENSIONS];
} FloatN;

LANE_INLINE Uint rotated(Uint word, int bits)
{
    return word << bits | word >> (32 - bits);
}

LANE_INLINE void stir(Uint *first, Uint *second, Uint third, int bits)
{
    *first = (*first - *second) ^ rotated(*second, bits);
    *second += third;
}

LANE_INLINE Uint avalanche(Uint word, Uint other, int bits)
{
    return (word ^ other) - rotated(other, bits);
}

/* Of the first `count` words. */
LANE_INLINE Uint hash_words(Uint x, Uint y, Uint z, Uint w, int count)
{
    Uint start = (Uint){0} + (0xdeadbeef + 4 * (uint32_t)count + 13);
    Uint a = start + x;
    Uint b = count > 1 ? start + y : start;
    Uint c = count > 2 ? start + z : start;
    if (count > 3) {
        stir(&a, &c, b, 4);
        stir(&b, &a, c, 6);
        stir(&c, &b, a, 8);
        stir(&a, &c, b, 16);
        stir(&b, &a, c, 19);
        stir(&c, &b, a, 4);
        a += w;
    }
    c = avalanche(c, b, 14);
    a = avalanche(a, c, 11);
    b = avalanche(b, a, 25);
    c = avalanche(c, b, 16);
    a = avalanche(a, c, 4);
    b = avalanche(b, a, 14);
    return avalanche(c, b, 24);
}

/* From 0 to 1, by the bits of the first `count` numbers. */
LANE_INLINE Float random_of(Float x, Float y, Float z, Float w, int count)
{
    Uint word = hash_words((Uint)x, (Uint)y, (Uint)z, (Uint)w, count);
#if LANES == 16
    Float whole = __builtin_convertvector(word, Float);
#else
    Float whole = to_float((Int)(word >> 16)) * 65536.0f + to_float((Int)(word & 0xffff));
#endif
    return whole * 0x1p-32f;
}

/* One of several random numbers of a point in three dimensions or fewer: the later ones append their number.
 */
LANE_INLINE Float random_numbered(const FloatN *point, int dimensions, int number)
{
    const Float *k = point->at;
    Float last = splat((float)number);
    return random_of(k[0], dimensions > 1 ? k[1] : last, dimensions > 2 ? k[2] : last, last,
                     dimensions + (number > 0));
}

/* As many random numbers as the point has dimensions. */
LANE_INLINE FloatN random_point(const FloatN *point, int dimensions)
{
    const Float *k = point->at;
    if (dimensions == MOST_DIMENSIONS) {
        return (FloatN){{random_of(k[0], k[1], k[2], k[3], 4), random_of(k[3], k[0], k[1], k[2], 4),
                         random_of(k[2], k[3], k[0], k[1], 4), random_of(k[1], k[2], k[3], k[0], 4)}};
    }
    FloatN result = {0};
    EACH_AXIS(axis, MOST_DIMENSIONS - 1)
    {
        result.at[axis] = axis < dimensions ? random_numbered(point, dimensions, axis) : splat(0);
    }
    return result;
}

LANE_INLINE Float3 random_color(const FloatN *point, int dimensions)
{
    const Float *k = point->at;
    if (dimensions == MOST_DIMENSIONS) {
        return (Float3){random_of(k[0], k[1], k[2], k[3], 4), random_of(k[2], k[0], k[3], k[1], 4),
                        random_of(k[3], k[2], k[1], k[0], 4)};
    }
    return (Float3){random_numbered(point, dimensions, 0), random_numbered(point, dimensions, 1),
                    random_numbered(point, dimensions, 2)};
}

/* A texture's coordinates: w alone in one dimension. */
LANE_INLINE FloatN point_from(Float3 vector, Float w, int dimensions)
{
    return (FloatN){{dimensions == 1 ? w : vector.x, vector.y, vector.z, w}};
}

LANE_INLINE FloatN point_times(const FloatN *point, Float factor)
{
    return (FloatN){
        {point->at[0] * factor, point->at[1] * factor, point->at[2] * factor, point->at[3] * factor}};
}

#endif
