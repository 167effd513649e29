/* A hash map from names to indices. */
#ifndef BASE_NAME_MAP_H
#define BASE_NAME_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The index that stands for "nothing", everywhere. */
enum {
    NONE = -1
};

/* Empty when zeroed. It keeps the names' pointers, not copies. */
typedef struct {
    struct NameSlot *slots;
    size_t count;
    size_t capacity;
} NameMap;

/* Adds or replaces. False when memory runs out. */
bool name_map_put(NameMap *map, const char *name, int32_t index);

/* NONE if it is absent. */
int32_t name_map_get(const NameMap *map, const char *name);
void name_map_free(NameMap *map);

#endif
