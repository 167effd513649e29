/* Checked allocation, growing arrays and arenas. */
#include "base/memory.h"

#include <stdalign.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "base/c_locale.h"
#include "base/integer.h"

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    ARENA_ALIGNMENT = 16
};

/* Under AddressSanitizer each block gets a chunk of its own, so that an overrun is seen. */
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#define CHUNK_SIZE ((size_t)0)
#else
#define CHUNK_SIZE ((size_t)64 * 1024)
#endif

struct ArenaChunk {
    struct ArenaChunk *older;
    size_t used;
    size_t size;
    alignas(ARENA_ALIGNMENT) unsigned char bytes[];
};

/* The padded size of a block, rounded up to `alignment`; 0 if it overflows. */
static size_t block_size(size_t count, size_t size, size_t alignment)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > PTRDIFF_MAX / 2) {
        return 0;
    }
    return (total + MEMORY_PADDING + alignment - 1) / alignment * alignment;
}

void *memory_new(size_t count, size_t size)
{
    size_t total = block_size(count, size, 1);
    return total ? calloc(1, total) : NULL;
}

/* Touching a large block page by page costs more than decoding an image into it, so it asks for
 * huge pages. */
void *memory_new_unset(size_t count, size_t size)
{
    size_t alignment = block_size(count, size, 1) >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    size_t total = block_size(count, size, alignment);
    void *block = total ? aligned_alloc(alignment, total) : NULL;
    if (block && alignment == HUGE_PAGE) {
        (void)madvise(block, total, MADV_HUGEPAGE);
    }
    return block;
}

void *memory_new_aligned(size_t count, size_t size)
{
    void *block = memory_new_unset(count, size);
    return block ? memset(block, 0, block_size(count, size, CACHE_LINE)) : NULL;
}

bool memory_reserve(void *items, size_t *capacity, size_t wanted, size_t size)
{
    if (wanted <= *capacity) {
        return true;
    }
    size_t doubled = *capacity ? 2 * *capacity : 8;
    size_t grown = max_size(wanted, doubled);
    size_t total = block_size(grown, size, 1);
    void *block = NULL;
    memcpy(&block, items, sizeof block);
    block = total ? realloc(block, total) : NULL;
    if (!block) {
        return false;
    }
    memcpy(items, &block, sizeof block);
    *capacity = grown;
    return true;
}

/* A large block gets a chunk of its own, behind the newest, which may still have room. */
static struct ArenaChunk *add_chunk(Arena *arena, size_t needed)
{
    bool is_large = needed > CHUNK_SIZE / 4;
    size_t size = is_large ? needed : CHUNK_SIZE;
    struct ArenaChunk *chunk = calloc(1, sizeof *chunk + size);
    if (!chunk) {
        return NULL;
    }
    struct ArenaChunk **link = is_large && arena->newest ? &arena->newest->older : &arena->newest;
    chunk->size = size;
    chunk->older = *link;
    *link = chunk;
    return chunk;
}

void *arena_new(Arena *arena, size_t count, size_t size)
{
    size_t needed = block_size(count, size, ARENA_ALIGNMENT);
    if (!needed) {
        return NULL;
    }
    struct ArenaChunk *chunk = arena->newest;
    if (!chunk || chunk->size - chunk->used < needed) {
        chunk = add_chunk(arena, needed);
    }
    if (!chunk) {
        return NULL;
    }
    chunk->used += needed;
    return chunk->bytes + chunk->used - needed;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = arena_new(arena, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

char *arena_text(Arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text) + 1, 1);
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = c_locale_format(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : arena_new(arena, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        c_locale_format(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void arena_free(Arena *arena)
{
    while (arena->newest) {
        struct ArenaChunk *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
