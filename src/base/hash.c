/* 128-bit content hashes. */
#include "base/hash.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <xxhash.h>

Hash hash_bytes(const void *data, size_t size)
{
    XXH128_hash_t hash = XXH3_128bits(data, size);
    return (Hash){hash.low64, hash.high64};
}

void hash_add(Hash *hash, const void *data, size_t size)
{
    const Hash pair[2] = {*hash, hash_bytes(data, size)};
    *hash = hash_bytes(pair, sizeof pair);
}

void hash_add_text(Hash *hash, const char *text)
{
    hash_add(hash, text, strlen(text));
}

bool hash_equal(Hash a, Hash b)
{
    return a.low == b.low && a.high == b.high;
}

void hash_format(Hash hash, char text[HASH_TEXT_SIZE])
{
    snprintf(text, HASH_TEXT_SIZE, "%016" PRIx64 "%016" PRIx64, hash.high, hash.low);
}
