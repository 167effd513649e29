/* Checked allocation, growing arrays and arenas. Each returns NULL or false when memory runs out. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Spare bytes after every block, so that a 16-byte load of its last Vec3 stays inside it, as Embree asks. */
enum {
    MEMORY_PADDING = 16
};

/* Zeroed and padded; not NULL for a count of 0. Release with free(). */
void *memory_new(size_t count, size_t size);
#define NEW(type, count) ((type *)memory_new(count, sizeof(type)))

/* As memory_new, and aligned to a cache line, which suits every vector type. It is also the quicker for
 * a large block that will be used in full. */
void *memory_new_aligned(size_t count, size_t size);

/* The same, but not zeroed, so that the threads that fill a large block share the cost of its pages. */
void *memory_new_unset(size_t count, size_t size);

/* A growing array, empty when zeroed. Growing moves the items. Release with free(items). */
#define ARRAY(type)                                                                                          \
    struct {                                                                                                 \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                        \
        size_t count;                                                                                        \
        size_t capacity;                                                                                     \
    }

/* `items` is the address of the array's pointer. */
bool memory_reserve(void *items, size_t *capacity, size_t wanted, size_t size);
#define ARRAY_RESERVE(array, wanted)                                                                         \
    memory_reserve(&(array)->items, &(array)->capacity, wanted, sizeof(__typeof__(*(array)->items)))
#define ARRAY_PUSH(array, ...)                                                                               \
    (ARRAY_RESERVE(array, (array)->count + 1) &&                                                             \
     ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

/* Many blocks that are freed together. Empty when zeroed. For one thread at a time. */
typedef struct {
    struct ArenaChunk *newest;
} Arena;

/* Zeroed, padded and aligned to 16 bytes. */
void *arena_new(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_new(arena, count, sizeof(type)))
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_text(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
void arena_free(Arena *arena);

#endif
