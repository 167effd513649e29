/* BC7, which Khronos calls BPTC. A block splits its texels into up to three subsets, each with two ends. */
#include <stdbool.h>
#include <string.h>

#include "image/dds/blocks.h"

enum {
    MODE_COUNT = 8,
    MOST_ENDS = 6,
    ALPHA = 3
};

/* All but the first are numbers of bits. */
typedef struct {
    uint8_t subsets;
    uint8_t partition;
    uint8_t rotation;  /* which channel changes places with alpha */
    uint8_t selection; /* whether colour and alpha change their sets of indices */
    uint8_t color;
    uint8_t alpha;
    uint8_t own_low; /* a further, lowest bit for each end, or else for each pair of them */
    uint8_t shared_low;
    uint8_t indices[2];
} Bc7Mode;

static const Bc7Mode MODES[MODE_COUNT] = {{3, 4, 0, 0, 4, 0, 1, 0, {3, 0}}, {2, 6, 0, 0, 6, 0, 0, 1, {3, 0}},
                                          {3, 6, 0, 0, 5, 0, 0, 0, {2, 0}}, {2, 6, 0, 0, 7, 0, 1, 0, {2, 0}},
                                          {1, 0, 2, 1, 5, 6, 0, 0, {2, 3}}, {1, 0, 2, 0, 7, 8, 0, 0, {2, 2}},
                                          {1, 0, 0, 0, 7, 7, 1, 0, {4, 0}}, {2, 6, 0, 0, 5, 5, 1, 0, {2, 0}}};

/* The format's partitions into two and three subsets: two bits for each texel, from the lowest. */
static const uint32_t PARTITIONS[2][64] = {
    {0x50505050, 0x40404040, 0x54545454, 0x54505040, 0x50404000, 0x55545450, 0x55545040, 0x54504000,
     0x50400000, 0x55555450, 0x55544000, 0x54400000, 0x55555440, 0x55550000, 0x55555500, 0x55000000,
     0x55150100, 0x00004054, 0x15010000, 0x00405054, 0x00004050, 0x15050100, 0x05010000, 0x40505054,
     0x00404050, 0x05010100, 0x14141414, 0x05141450, 0x01155440, 0x00555500, 0x15014054, 0x05414150,
     0x44444444, 0x55005500, 0x11441144, 0x05055050, 0x05500550, 0x11114444, 0x41144114, 0x44111144,
     0x15055054, 0x01055040, 0x05041050, 0x05455150, 0x14414114, 0x50050550, 0x41411414, 0x00141400,
     0x00041504, 0x00105410, 0x10541000, 0x04150400, 0x50410514, 0x41051450, 0x05415014, 0x14054150,
     0x41050514, 0x41505014, 0x40011554, 0x54150140, 0x50505500, 0x00555050, 0x15151010, 0x54540404},
    {0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
     0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
     0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
     0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
     0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
     0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
     0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
     0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254}};

/* A bit for the one texel of each subset whose index lacks its highest bit. */
static const uint16_t ANCHORS[2][64] = {
    {0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001,
     0x8001, 0x8001, 0x8001, 0x8001, 0x0005, 0x0101, 0x0005, 0x0005, 0x0101, 0x0101, 0x8001, 0x0005, 0x0101,
     0x0005, 0x0005, 0x0101, 0x0101, 0x0005, 0x0005, 0x8001, 0x8001, 0x0041, 0x0101, 0x0005, 0x0101, 0x8001,
     0x8001, 0x0005, 0x0101, 0x0005, 0x0005, 0x0005, 0x8001, 0x8001, 0x0041, 0x0041, 0x0005, 0x0041, 0x0101,
     0x8001, 0x8001, 0x0005, 0x0005, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x0005, 0x0005, 0x8001},
    {0x8009, 0x0109, 0x8101, 0x8009, 0x8101, 0x8009, 0x8009, 0x8101, 0x8101, 0x8101, 0x8041, 0x8041, 0x8041,
     0x8021, 0x8009, 0x0109, 0x8009, 0x0109, 0x8101, 0x8009, 0x8009, 0x0109, 0x8041, 0x0501, 0x0029, 0x8101,
     0x0141, 0x0441, 0x8101, 0x8021, 0x8401, 0x8101, 0x8101, 0x8009, 0x8009, 0x0421, 0x0441, 0x0501, 0x0301,
     0x8401, 0x8041, 0x8009, 0x8101, 0x8021, 0x8009, 0x8041, 0x8041, 0x8101, 0x8009, 0x8009, 0x8021, 0x8021,
     0x8021, 0x8101, 0x8021, 0x8401, 0x8021, 0x8401, 0x8101, 0xa001, 0x8009, 0x9001, 0x8009, 0x0109}};

typedef struct {
    const uint8_t *block;
    unsigned at;
} Bc7Bits;

/* At most 8. */
static unsigned take_bits(Bc7Bits *bits, unsigned count)
{
    unsigned byte = bits->at / 8;
    unsigned skipped = bits->at % 8;
    unsigned window = count > 0 ? bits->block[byte] : 0U;
    window |= skipped + count > 8 ? (unsigned)bits->block[byte + 1] << 8 : 0U;
    bits->at += count;
    return window >> skipped & ((1U << count) - 1);
}

static void read_ends(Bc7Bits *bits, const Bc7Mode *mode, unsigned ends[MOST_ENDS][4])
{
    unsigned count = 2U * mode->subsets;
    for (int channel = 0; channel < 4; channel++) {
        for (unsigned end = 0; end < count; end++) {
            ends[end][channel] = take_bits(bits, channel == ALPHA ? mode->alpha : mode->color);
        }
    }
    unsigned low_bits = (unsigned)mode->own_low + mode->shared_low;
    unsigned low = 0;
    for (unsigned end = 0; end < count; end++) {
        low = mode->shared_low && end % 2 == 1 ? low : take_bits(bits, low_bits);
        for (int channel = 0; channel < 4; channel++) {
            unsigned width = (channel == ALPHA ? mode->alpha : mode->color) + low_bits;
            unsigned value = (ends[end][channel] << low_bits | low) << (8 - width);
            ends[end][channel] = channel == ALPHA && mode->alpha == 0 ? UINT8_MAX : value | value >> width;
        }
    }
}

/* As shares of 64. */
static void read_weights(Bc7Bits *bits, unsigned width, unsigned anchors, unsigned weights[BLOCK_TEXELS])
{
    unsigned last = (1U << width) - 1;
    for (unsigned i = 0; width > 0 && i < BLOCK_TEXELS; i++) {
        weights[i] = (64 * take_bits(bits, width - (anchors >> i & 1U)) + last / 2) / last;
    }
}

/* The mode is the number of zero bits at the start. A block that has none of them is clear black. */
void decode_bc7(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    if (block[0] == 0) {
        memset(texels, 0, sizeof texels[0] * BLOCK_TEXELS);
        return;
    }
    Bc7Bits bits = {block, (unsigned)__builtin_ctz(block[0]) + 1};
    const Bc7Mode *mode = &MODES[bits.at - 1];
    unsigned partition = take_bits(&bits, mode->partition);
    unsigned rotation = take_bits(&bits, mode->rotation);
    unsigned color_set = take_bits(&bits, mode->selection);
    unsigned alpha_set = mode->indices[1] > 0 ? 1 - color_set : 0;
    uint32_t subsets = mode->subsets > 1 ? PARTITIONS[mode->subsets - 2][partition] : 0;
    unsigned ends[MOST_ENDS][4] = {0};
    unsigned weights[2][BLOCK_TEXELS] = {0};
    read_ends(&bits, mode, ends);
    for (int set = 0; set < 2; set++) {
        read_weights(&bits, mode->indices[set],
                     mode->subsets > 1 ? ANCHORS[mode->subsets - 2][partition] : 1U, weights[set]);
    }
    for (int i = 0; i < BLOCK_TEXELS; i++, subsets >>= 2) {
        size_t first = 2 * (size_t)(subsets & 3U);
        for (unsigned channel = 0; channel < 4; channel++) {
            unsigned weight = weights[channel == ALPHA ? alpha_set : color_set][i];
            unsigned place = rotation == channel + 1            ? ALPHA
                             : rotation > 0 && channel == ALPHA ? rotation - 1
                                                                : channel;
            texels[i][place] =
                (uint8_t)(((64 - weight) * ends[first][channel] + weight * ends[first + 1][channel] + 32) >>
                          6);
        }
    }
}
