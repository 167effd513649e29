/* Lane operations that need their own instruction, for SSE2, AVX2 and NEON. Part of math/lanes.h. */
#ifndef MATH_LANES_NARROW_H
#define MATH_LANES_NARROW_H

LANE_INLINE Mask less(Float a, Float b)
{
    return a < b;
}

LANE_INLINE Mask less_or_equal(Float a, Float b)
{
    return a <= b;
}

LANE_INLINE Mask less_int(Int a, Int b)
{
    return a < b;
}

LANE_INLINE Mask equal_int(Int a, Int b)
{
    return a == b;
}

LANE_INLINE Mask mask_not(Mask mask)
{
    return ~mask;
}

/* Bit i is lane i. */
LANE_INLINE unsigned mask_bits(Mask mask)
{
#if LANES == 8
    return (unsigned)_mm256_movemask_ps((Float)mask);
#elif defined(__x86_64__)
    return (unsigned)_mm_movemask_ps((Float)mask);
#else
    return (unsigned)vaddvq_s32(mask & (Int){1, 2, 4, 8});
#endif
}

LANE_INLINE Float choose(Mask mask, Float yes, Float no)
{
#if LANES == 8
    return _mm256_blendv_ps(no, yes, (Float)mask);
#else
    return (Float)(((Int)yes & mask) | ((Int)no & ~mask));
#endif
}

/* `b` if either is NaN. */
LANE_INLINE Float minimum(Float a, Float b)
{
#if LANES == 8
    return _mm256_min_ps(a, b);
#elif defined(__x86_64__)
    return _mm_min_ps(a, b);
#else
    return choose(a < b, a, b);
#endif
}

/* `b` if either is NaN. */
LANE_INLINE Float maximum(Float a, Float b)
{
#if LANES == 8
    return _mm256_max_ps(a, b);
#elif defined(__x86_64__)
    return _mm_max_ps(a, b);
#else
    return choose(a > b, a, b);
#endif
}

LANE_INLINE Float square_root(Float value)
{
#if LANES == 8
    return _mm256_sqrt_ps(value);
#elif defined(__x86_64__)
    return _mm_sqrt_ps(value);
#else
    return vsqrtq_f32(value);
#endif
}

/* The four-byte words of `table` at `index`, which must be in range in every lane. */
LANE_INLINE Float gather(const void *table, Int index)
{
#if LANES == 8
    return _mm256_i32gather_ps(table, (__m256i)index, 4);
#else
    float words[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        memcpy(&words[lane], (const char *)table + (size_t)index[lane] * sizeof(float), sizeof(float));
    }
    return load(words);
#endif
}

/* As gather(), and quicker, for a table of 8. */
LANE_INLINE Float look_up_8(const float table[8], Int index)
{
#if LANES == 8
    return _mm256_permutevar8x32_ps(load(table), (__m256i)index);
#else
    return gather(table, index);
#endif
}

/* Four words in a row from each lane's own pointer: columns[i][lane] = rows[lane][offset + i]. */
LANE_INLINE void load_columns(const float *const rows[LANES], int offset, Float columns[4])
{
#if LANES == 8
    Float blocks[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        blocks[i] = _mm256_loadu2_m128(rows[i + 4] + offset, rows[i] + offset);
    }
    Float low[2] = {_mm256_unpacklo_ps(blocks[0], blocks[1]), _mm256_unpacklo_ps(blocks[2], blocks[3])};
    Float high[2] = {_mm256_unpackhi_ps(blocks[0], blocks[1]), _mm256_unpackhi_ps(blocks[2], blocks[3])};
    columns[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
    columns[1] = _mm256_shuffle_ps(low[0], low[1], 0xee);
    columns[2] = _mm256_shuffle_ps(high[0], high[1], 0x44);
    columns[3] = _mm256_shuffle_ps(high[0], high[1], 0xee);
#else
    Float blocks[4] = {load(rows[0] + offset), load(rows[1] + offset), load(rows[2] + offset),
                       load(rows[3] + offset)};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        columns[i] = (Float){blocks[0][i], blocks[1][i], blocks[2][i], blocks[3][i]};
    }
#endif
}

LANE_INLINE Uint reverse_bits(Uint bits)
{
#if LANES == 8
    __m256i digits =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
    __m256i bytes =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
    bits = (Uint)_mm256_shuffle_epi8((__m256i)bits, bytes);
    return (Uint)_mm256_shuffle_epi8(digits, (__m256i)(bits & 0x0f0f0f0fu)) << 4 |
           (Uint)_mm256_shuffle_epi8(digits, (__m256i)(bits >> 4 & 0x0f0f0f0fu));
#else
    bits = bits << 16 | bits >> 16;
    bits = (bits & 0x00ff00ffu) << 8 | (bits >> 8 & 0x00ff00ffu);
    bits = (bits & 0x0f0f0f0fu) << 4 | (bits >> 4 & 0x0f0f0f0fu);
    bits = (bits & 0x33333333u) << 2 | (bits >> 2 & 0x33333333u);
    return (bits & 0x55555555u) << 1 | (bits >> 1 & 0x55555555u);
#endif
}

/* Moves the lanes of a mask to the front, in order. What follows them is of no use. */
typedef Int Packer;

LANE_INLINE Packer packer_for(Mask mask)
{
    /* For each set of four lanes, their numbers in order, one to a hexadecimal digit from the right. */
    static const uint32_t DIGITS[16] = {0x0, 0x0,  0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                        0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
    unsigned bits = mask_bits(mask);
    uint32_t digits = DIGITS[bits & 15];
#if LANES == 8
    digits |= (DIGITS[bits >> 4] + 0x4444) << 4 * __builtin_popcount(bits & 15);
#endif
    return splat_int((int32_t)digits) >> 4 * lane_index() & (LANES - 1);
}

LANE_INLINE Float pack(Packer packer, Float value)
{
#if LANES == 8
    return _mm256_permutevar8x32_ps(value, (__m256i)packer);
#else
    return gather(&value, packer);
#endif
}

#endif
