/* The keys of a map whose names are the author's own. */
#include "load/read_keys.h"

#include "load/read_value.h"

bool read_keys_into(Reader *reader, const Json *json, NameMap *keys)
{
    if (!read_expect(reader, json, JSON_OBJECT)) {
        return false;
    }
    for (uint32_t i = 0; i < json->count; i++) {
        const Json *item = &json->items[i];
        int32_t earlier = name_map_get(keys, item->key);
        if (earlier != NONE) {
            return reader_fail(reader, item, "duplicate key \"%s\"; the first is on line %d", item->key,
                               json->items[earlier].where.line);
        }
        if (!name_map_put(keys, item->key, (int32_t)i)) {
            return reader_fail_memory(reader);
        }
    }
    return true;
}

bool read_distinct_keys(Reader *reader, const Json *json)
{
    NameMap keys = {0};
    bool done = read_keys_into(reader, json, &keys);
    name_map_free(&keys);
    return done;
}
