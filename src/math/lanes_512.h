/* Lane operations that need their own instruction, for AVX-512. math/lanes_narrow.h describes them. */
#ifndef MATH_LANES_512_H
#define MATH_LANES_512_H

LANE_INLINE Mask less(Float a, Float b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

LANE_INLINE Mask less_or_equal(Float a, Float b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

LANE_INLINE Mask less_int(Int a, Int b)
{
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}

LANE_INLINE Mask equal_int(Int a, Int b)
{
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

LANE_INLINE Mask mask_not(Mask mask)
{
    return (Mask)~mask;
}

LANE_INLINE unsigned mask_bits(Mask mask)
{
    return mask;
}

LANE_INLINE Float choose(Mask mask, Float yes, Float no)
{
    return _mm512_mask_blend_ps(mask, no, yes);
}

LANE_INLINE Float minimum(Float a, Float b)
{
    return _mm512_min_ps(a, b);
}

LANE_INLINE Float maximum(Float a, Float b)
{
    return _mm512_max_ps(a, b);
}

LANE_INLINE Float square_root(Float value)
{
    return _mm512_sqrt_ps(value);
}

LANE_INLINE Float gather(const void *table, Int index)
{
    return _mm512_i32gather_ps((__m512i)index, table, 4);
}

LANE_INLINE Float look_up_8(const float table[8], Int index)
{
    return _mm512_permutexvar_ps((__m512i)index, _mm512_broadcast_f32x8(_mm256_loadu_ps(table)));
}

LANE_INLINE void load_columns(const float *const rows[LANES], int offset, Float columns[4])
{
    Float blocks[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        blocks[i] = _mm512_broadcast_f32x4(_mm_loadu_ps(rows[i] + offset));
        blocks[i] = _mm512_insertf32x4(blocks[i], _mm_loadu_ps(rows[i + 4] + offset), 1);
        blocks[i] = _mm512_insertf32x4(blocks[i], _mm_loadu_ps(rows[i + 8] + offset), 2);
        blocks[i] = _mm512_insertf32x4(blocks[i], _mm_loadu_ps(rows[i + 12] + offset), 3);
    }
    Float low[2] = {_mm512_unpacklo_ps(blocks[0], blocks[1]), _mm512_unpacklo_ps(blocks[2], blocks[3])};
    Float high[2] = {_mm512_unpackhi_ps(blocks[0], blocks[1]), _mm512_unpackhi_ps(blocks[2], blocks[3])};
    columns[0] = _mm512_shuffle_ps(low[0], low[1], 0x44);
    columns[1] = _mm512_shuffle_ps(low[0], low[1], 0xee);
    columns[2] = _mm512_shuffle_ps(high[0], high[1], 0x44);
    columns[3] = _mm512_shuffle_ps(high[0], high[1], 0xee);
}

LANE_INLINE Uint reverse_bits(Uint bits)
{
    __m512i digits =
        _mm512_broadcast_i32x4(_mm_setr_epi8(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
    __m512i bytes =
        _mm512_broadcast_i32x4(_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
    bits = (Uint)_mm512_shuffle_epi8((__m512i)bits, bytes);
    return (Uint)_mm512_shuffle_epi8(digits, (__m512i)(bits & 0x0f0f0f0fu)) << 4 |
           (Uint)_mm512_shuffle_epi8(digits, (__m512i)(bits >> 4 & 0x0f0f0f0fu));
}

typedef Mask Packer;

LANE_INLINE Packer packer_for(Mask mask)
{
    return mask;
}

LANE_INLINE Float pack(Packer packer, Float value)
{
    return _mm512_mask_compress_ps(value, packer, value);
}

#endif
