/* 128-bit content hashes (XXH3), for fingerprints and cache keys. They catch accidents, not attacks. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t low;
    uint64_t high;
} Hash;

enum {
    HASH_TEXT_SIZE = 33
};

Hash hash_bytes(const void *data, size_t size);

/* Folds more bytes into a running hash, which starts zeroed. Order and boundaries count. */
void hash_add(Hash *hash, const void *data, size_t size);
void hash_add_text(Hash *hash, const char *text);

/* For a variable with no padding and no pointers. */
#define HASH_ADD(hash, value) hash_add(hash, &(value), sizeof(value))

bool hash_equal(Hash a, Hash b);
void hash_format(Hash hash, char text[HASH_TEXT_SIZE]);

#endif
