/* Numbering things so that equal ones share a number. */
#include "mesh/numbering.h"

#include <string.h>

#include "base/hash.h"
#include "mesh/faces.h"

bool numbering_of_keys(Arena *arena, const void *keys, size_t key_size, uint32_t count, Numbering *numbering)
{
    size_t slot_count = 2;
    while (slot_count < 2 * (size_t)count) {
        slot_count *= 2;
    }
    uint32_t *numbers = ARENA_NEW(arena, uint32_t, count);
    uint32_t *firsts = ARENA_NEW(arena, uint32_t, count);
    uint32_t *slots = NEW(uint32_t, slot_count); /* each is 0, or a number plus 1 */
    if (!numbers || !firsts || !slots) {
        free(slots);
        return false;
    }
    const char *bytes = keys;
    uint32_t different = 0;
    for (uint32_t i = 0; i < count; i++) {
        const char *key = bytes + i * key_size;
        size_t slot = hash_bytes(key, key_size).low & (slot_count - 1);
        while (slots[slot] && memcmp(bytes + firsts[slots[slot] - 1] * key_size, key, key_size) != 0) {
            slot = (slot + 1) & (slot_count - 1);
        }
        if (!slots[slot]) {
            firsts[different++] = i;
            slots[slot] = different;
        }
        numbers[i] = slots[slot] - 1;
    }
    free(slots);
    *numbering = (Numbering){different, numbers, firsts};
    return true;
}

bool numbering_of_edges(Arena *arena, const Faces *faces, Numbering *edges)
{
    uint64_t *keys = NEW(uint64_t, faces_corner_count(faces));
    if (!keys) {
        return false;
    }
    for (uint32_t face = 0; face < faces->count; face++) {
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            uint64_t from = faces->corners[corner];
            uint64_t to = faces->corners[faces_next_corner(faces, face, corner)];
            keys[corner] = from < to ? from << 32 | to : to << 32 | from;
        }
    }
    bool done = numbering_of_keys(arena, keys, sizeof *keys, faces_corner_count(faces), edges);
    free(keys);
    return done;
}
