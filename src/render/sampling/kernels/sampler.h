/* Owen-scrambled Sobol samples, two dimensions at a time (Burley 2020).
 *
 * All pixels of a tile share one sequence, in Z order, so that neighbours fill each other's gaps and the
 * noise that is left is fine-grained (Ahmed and Wonka 2020). */
#ifndef RENDER_SAMPLING_KERNELS_SAMPLER_H
#define RENDER_SAMPLING_KERNELS_SAMPLER_H

#include "math/lanes_vector.h"
#include "math/random.h"

/* What a pair of numbers is for. Each bounce has all of them. */
typedef enum {
    DIMENSION_PIXEL,
    DIMENSION_LENS,
    DIMENSION_TIME,
    DIMENSION_ALPHA,
    DIMENSION_DISTANT_LIGHT,
    DIMENSION_LOCAL_LIGHT,
    DIMENSION_LIGHT_POINT,
    DIMENSION_SCATTER,
    DIMENSION_ROULETTE,
    DIMENSION_LOBES,
    DIMENSION_OCCLUSION,
    DIMENSION_BEVEL,
    DIMENSION_VOLUME_PICK,
    DIMENSION_VOLUME_PLACE
} SampleDimension;

#define ALMOST_ONE 0x1.fffffep-1f

/* Flips each bit by a hash of the bits below it: Laine and Karras's permutation, with Vegdahl's constants. */
LANE_INLINE Uint scramble(Uint bits, uint32_t seed)
{
    bits ^= bits * 0x3d20adeau;
    bits += seed;
    bits *= seed >> 16 | 1;
    bits ^= bits * 0x05526c56u;
    return bits ^ bits * 0x53a22864u;
}

/* Sobol's second dimension with its bits reversed. Its matrix is Pascal's triangle modulo 2. */
LANE_INLINE Uint times_pascal(Uint bits)
{
    bits ^= bits >> 16;
    bits ^= bits >> 8 & 0x00ff00ffu;
    bits ^= bits >> 4 & 0x0f0f0f0fu;
    bits ^= bits >> 2 & 0x33333333u;
    return bits ^ (bits >> 1 & 0x55555555u);
}

LANE_INLINE Float unit_of_reversed(Uint bits)
{
    return to_float((Int)(reverse_bits(bits) >> 8)) * 0x1p-24f;
}

/* What a path keeps of its place in the sequence. */
LANE_INLINE Int sobol_index_of(Int pixel, Int sample, int samples_per_pixel)
{
    int bits = samples_per_pixel > 1 ? 32 - __builtin_clz((unsigned)samples_per_pixel - 1) : 0;
    return (Int)reverse_bits((Uint)pixel << bits | (Uint)sample);
}

LANE_INLINE Uint shuffled_index(Int sobol_index, uint64_t key, SampleDimension purpose)
{
    return reverse_bits(scramble((Uint)sobol_index, (uint32_t)random_key(key, 2 * (uint64_t)purpose)));
}

LANE_INLINE Float2 scrambled_point(Uint x, Uint y, uint64_t key, SampleDimension purpose)
{
    uint64_t seeds = random_key(key, 2 * (uint64_t)purpose + 1);
    return (Float2){unit_of_reversed(scramble(x, (uint32_t)seeds)),
                    unit_of_reversed(scramble(y, (uint32_t)(seeds >> 32)))};
}

/* Two numbers in [0, 1). `key` is that of the tile and the bounce. */
LANE_INLINE Float2 sample_2d(Int sobol_index, uint64_t key, SampleDimension purpose)
{
    Uint index = shuffled_index(sobol_index, key, purpose);
    return scrambled_point(index, times_pascal(index), key, purpose);
}

/* Each pair of bits is a digit in the field of four elements, 0, 1, ω and ω² = ω + 1. */
LANE_INLINE Uint times_omega(Uint digits)
{
    Uint high = digits >> 1 & 0x55555555u;
    return high | ((digits & 0x55555555u) ^ high) << 1;
}

/* Pascal's matrix in that field, to the power of ω or of its square. Squaring swaps those two. */
LANE_INLINE Uint times_faure(Uint digits, bool is_squared)
{
    static const uint32_t LOWER_HALVES[] = {0x33333333u, 0x0f0f0f0fu, 0x00ff00ffu, 0x0000ffffu};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++, is_squared = !is_squared) {
        Uint upper = digits >> (2 << i) & LOWER_HALVES[i];
        digits ^= is_squared ? times_omega(upper) ^ upper : times_omega(upper);
    }
    return digits;
}

/* As draw(), and also spread evenly against the place in the pixel: the four numbers are the dimensions of
 * Faure's sequence in base 4. Only at the first bounce, whose key that place has. */
LANE_INLINE Float2 sample_2d_with_pixel(Int sobol_index, uint64_t key, SampleDimension purpose)
{
    Uint index = shuffled_index(sobol_index, key, DIMENSION_PIXEL);
    Uint y = times_faure(index, true);
    return scrambled_point(times_faure(index, false), y ^ times_omega(y), key, purpose);
}

/* A number that fell in [start, start + width), stretched back over [0, 1) to be used again. */
LANE_INLINE Float reuse(Float number, Float start, Float width)
{
    return clamp((number - start) / width, 0, ALMOST_ONE);
}

/* Splits a number between two weights. True for the second; the number is stretched to be used again. */
LANE_INLINE Mask pick_second(Float *number, Float first, Float second)
{
    Float place = *number * (first + second);
    Mask is_second = less_or_equal(first, place) & positive(second);
    *number = reuse(place, keep(is_second, first), choose(is_second, second, first));
    return is_second;
}

#endif
