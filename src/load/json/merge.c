/* Merges all layers at once, so that many small files cost no more than one large one. */
#include "load/json/merge.h"

#include <string.h>

#include "base/name_map.h"

enum {
    TOP_LEVEL = 1, /* the depth of a file's own keys */
    BELOW_TOP_LEVEL
};

static bool merge(Arena *arena, const Json *layers, size_t count, int depth, Json *merged);

/* A shader node that says its type replaces an earlier one, whose inputs it may not have. */
static bool is_whole_node(const Json *json)
{
    const Json *type = json_get(json, "node") ? json_get(json, "node") : json_get(json, "group");
    return type && type->type == JSON_STRING;
}

/* Puts the items of all layers in a row. */
static bool join(Arena *arena, const Json *layers, size_t count, Json *joined)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += layers[i].count;
    }
    joined->items = total <= INT32_MAX ? ARENA_NEW(arena, Json, total) : NULL;
    joined->count = 0;
    for (size_t i = 0; joined->items && i < count; i++) {
        for (uint32_t k = 0; k < layers[i].count; k++) {
            joined->items[joined->count++] = layers[i].items[k];
        }
    }
    return joined->items != NULL;
}

/* A counting sort of the members by the first appearance of their keys. `ends` gets the end of each key's
 * run. */
static bool group_by_key(const Json *object, NameMap *groups, Json *sorted, uint32_t *ends)
{
    for (uint32_t i = 0; i < object->count; i++) {
        const char *key = object->items[i].key;
        if (name_map_get(groups, key) == NONE && !name_map_put(groups, key, (int32_t)groups->count)) {
            return false;
        }
        ends[name_map_get(groups, key) + 1]++;
    }
    for (size_t i = 1; i < groups->count; i++) {
        ends[i] += ends[i - 1];
    }
    for (uint32_t i = 0; i < object->count; i++) {
        sorted[ends[name_map_get(groups, object->items[i].key)]++] = object->items[i];
    }
    return true;
}

static bool merge_repeated_keys(Arena *arena, Json *object, int depth)
{
    NameMap groups = {0};
    Json *sorted = NEW(Json, object->count);
    uint32_t *ends = NEW(uint32_t, (size_t)object->count + 1);
    bool ok = sorted && ends && group_by_key(object, &groups, sorted, ends);
    for (size_t i = 0; ok && i < groups.count; i++) {
        uint32_t start = i ? ends[i - 1] : 0;
        ok = merge(arena, sorted + start, ends[i] - start, depth + 1, &object->items[i]);
    }
    object->count = (uint32_t)groups.count;
    name_map_free(&groups);
    free(sorted);
    free(ends);
    return ok;
}

static bool merge(Arena *arena, const Json *layers, size_t count, int depth, Json *merged)
{
    *merged = layers[count - 1];
    size_t first = count - 1;
    while (first > 0 && layers[first - 1].type == merged->type) {
        first--;
    }
    /* A quaternion and an axis are two forms of one value, and not parts of it. */
    bool is_rotation = merged->key && strcmp(merged->key, "rotation") == 0;
    bool is_record = merged->type == JSON_OBJECT && !is_rotation && !is_whole_node(merged);
    bool is_top_list = merged->type == JSON_ARRAY && depth == TOP_LEVEL && merged->count &&
                       merged->items[0].type == JSON_OBJECT;
    if (first == count - 1 || !(is_record || is_top_list)) {
        return true;
    }
    return join(arena, layers + first, count - first, merged) &&
           (!is_record || merge_repeated_keys(arena, merged, depth));
}

bool json_merge(Arena *arena, const Json *layers, size_t count, Json *merged)
{
    return merge(arena, layers, count, layers[0].parent ? BELOW_TOP_LEVEL : 0, merged);
}
