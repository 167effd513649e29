/* BC1 to BC5: two ends, and for each texel a place between them. */
#include "image/dds/blocks.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/byte_order.h"

enum {
    HALF_BLOCK = 8,
    ALPHA = 3
};

static void widen_565(uint32_t packed, uint8_t color[4])
{
    uint32_t red = packed >> 11;
    uint32_t green = packed >> 5 & 63U;
    uint32_t blue = packed & 31U;
    color[0] = (uint8_t)(red << 3 | red >> 2);
    color[1] = (uint8_t)(green << 2 | green >> 4);
    color[2] = (uint8_t)(blue << 3 | blue >> 2);
    color[ALPHA] = UINT8_MAX;
}

/* In BC1, ends in rising order mean one colour between them, and one clear black. */
static void decode_colors(const uint8_t *block, bool may_cut_out, uint8_t texels[BLOCK_TEXELS][4])
{
    uint8_t palette[4][4];
    widen_565(little_endian(block, 2), palette[0]);
    widen_565(little_endian(block + 2, 2), palette[1]);
    bool cuts_out = may_cut_out && little_endian(block, 2) <= little_endian(block + 2, 2);
    for (int channel = 0; channel < 4; channel++) {
        int first = palette[0][channel];
        int second = palette[1][channel];
        palette[2][channel] = (uint8_t)(cuts_out ? (first + second + 1) / 2 : (2 * first + second + 1) / 3);
        palette[3][channel] = (uint8_t)(cuts_out ? 0 : (first + 2 * second + 1) / 3);
    }
    uint32_t places = little_endian(block + 4, 4);
    for (int i = 0; i < BLOCK_TEXELS; i++, places >>= 2) {
        memcpy(texels[i], palette[places & 3U], sizeof texels[i]);
    }
}

/* Ends in rising order mean four values between them and both extremes, and otherwise six between them. */
static void decode_channel(const uint8_t *block, bool is_signed, int channel, uint8_t texels[BLOCK_TEXELS][4])
{
    int palette[8] = {block[0], block[1], [7] = UINT8_MAX};
    bool is_rising = is_signed ? (block[0] ^ 0x80) <= (block[1] ^ 0x80) : block[0] <= block[1];
    for (int i = 0; is_signed && i < 2; i++) {
        int above_lowest = block[i] == 0x80 ? 0 : (block[i] ^ 0x80) - 1;
        palette[i] = (above_lowest * UINT8_MAX + INT8_MAX) / (2 * INT8_MAX);
    }
    int steps = is_rising ? 5 : 7;
    for (int i = 1; i < steps; i++) {
        palette[1 + i] = ((steps - i) * palette[0] + i * palette[1] + steps / 2) / steps;
    }
    uint64_t places = little_endian(block + 2, 3) | (uint64_t)little_endian(block + 5, 3) << 24;
    for (int i = 0; i < BLOCK_TEXELS; i++, places >>= 3) {
        texels[i][channel] = (uint8_t)palette[places & 7U];
    }
}

void decode_bc1(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block, true, texels);
}

void decode_bc2(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block + HALF_BLOCK, false, texels);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels[i][ALPHA] = (uint8_t)((block[i / 2] >> i % 2 * 4 & 15) * 17);
    }
}

void decode_bc3(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block + HALF_BLOCK, false, texels);
    decode_channel(block, false, ALPHA, texels);
}

static void decode_grey(const uint8_t *block, bool is_signed, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_channel(block, is_signed, 0, texels);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels[i][1] = texels[i][2] = texels[i][0];
        texels[i][ALPHA] = UINT8_MAX;
    }
}

void decode_bc4(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_grey(block, false, texels);
}

void decode_bc4_signed(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_grey(block, true, texels);
}

static void decode_normals(const uint8_t *block, bool is_signed, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_channel(block, is_signed, 0, texels);
    decode_channel(block + HALF_BLOCK, is_signed, 1, texels);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int x = 2 * texels[i][0] - UINT8_MAX;
        int y = 2 * texels[i][1] - UINT8_MAX;
        int left = UINT8_MAX * UINT8_MAX - x * x - y * y;
        texels[i][2] = (uint8_t)((sqrtf((float)(left > 0 ? left : 0)) + UINT8_MAX + 1) / 2);
        texels[i][ALPHA] = UINT8_MAX;
    }
}

void decode_bc5(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_normals(block, false, texels);
}

void decode_bc5_signed(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_normals(block, true, texels);
}
