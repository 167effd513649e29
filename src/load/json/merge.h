/* Lays scene files over each other. */
#ifndef LOAD_JSON_MERGE_H
#define LOAD_JSON_MERGE_H

#include "load/json/json.h"

/* Merges one or more values, of which later ones win. Objects merge key by key, and the lists at the top
 * level of a file are joined; anything else replaces what came before. The result shares their items, and
 * needs json_link(). False if memory runs out. */
bool json_merge(Arena *arena, const Json *layers, size_t count, Json *merged);

#endif
