/* Cryptomatte: ids made from names, and the ranking of those that a pixel shows. */
#include "render/film/cryptomatte.h"

#include <string.h>

static uint32_t rotate_left(uint32_t bits, int count)
{
    return bits << count | bits >> (32 - count);
}

/* Appleby's MurmurHash3_x86_32 with a seed of 0, which is the one hash that Cryptomatte allows. */
static uint32_t murmur_hash(const char *text)
{
    size_t size = strlen(text);
    uint32_t hash = 0;
    for (size_t at = 0; at < size; at += 4) {
        uint32_t word = 0;
        for (size_t i = 0; i < 4 && at + i < size; i++) {
            word |= (uint32_t)(uint8_t)text[at + i] << 8 * i;
        }
        hash ^= rotate_left(word * 0xcc9e2d51U, 15) * 0x1b873593U;
        hash = at + 4 <= size ? rotate_left(hash, 13) * 5 + 0xe6546b64U : hash;
    }
    hash ^= (uint32_t)size;
    hash = (hash ^ hash >> 16) * 0x85ebca6bU;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35U;
    return hash ^ hash >> 16;
}

/* The exponent is kept from 1 to 254, so that the float is an ordinary number. */
uint32_t cryptomatte_id(const char *name)
{
    const uint32_t EXPONENT_STEP = 1U << 23;
    uint32_t hash = murmur_hash(name);
    uint32_t exponent = hash / EXPONENT_STEP & UINT8_MAX;
    return exponent == 0 || exponent == UINT8_MAX ? hash ^ EXPONENT_STEP : hash;
}

size_t cryptomatte_name_count(const Parts *parts, MatteKind kind)
{
    return kind == MATTE_MATERIAL ? parts->materials.count : parts->nodes.count;
}

const char *cryptomatte_name(const Parts *parts, MatteKind kind, size_t index)
{
    if (kind == MATTE_MATERIAL) {
        const char *name = parts->materials.items[index].name;
        return name ? name : "";
    }
    const Node *node = &parts->nodes.items[index];
    return kind == MATTE_ASSET ? parts->nodes.items[node->object].name : node->name;
}

/* An id that first comes after so many others is all but sure to be too small for any level. */
void matte_tally_add(MatteTally *tally, uint32_t id)
{
    int at = 0;
    while (at < tally->count && tally->items[at].id != id) {
        at++;
    }
    if (at < tally->count) {
        tally->items[at].samples++;
    } else if (at < MATTE_MOST_IDS) {
        tally->items[at].id = id;
        tally->items[at].samples = 1;
        tally->count++;
    }
}

void matte_tally_rank(const MatteTally *tally, int samples, int levels, MatteLevel *ranked)
{
    memset(ranked, 0, (size_t)levels * sizeof *ranked);
    for (int i = 0; i < tally->count; i++) {
        int rank = 0;
        for (int other = 0; other < tally->count; other++) {
            uint32_t theirs = tally->items[other].samples;
            rank += theirs > tally->items[i].samples || (theirs == tally->items[i].samples && other < i);
        }
        if (rank < levels) {
            ranked[rank] = (MatteLevel){tally->items[i].id, (float)tally->items[i].samples / (float)samples};
        }
    }
}
