/* Looking into a tree of JSON values. */
#include "load/json/json.h"

#include "base/word.h"

const Json *json_get(const Json *object, const char *word)
{
    for (uint32_t i = 0; object && object->type == JSON_OBJECT && i < object->count; i++) {
        if (word_equal(object->items[i].key, word)) {
            return object->items[i].type == JSON_NULL ? NULL : &object->items[i];
        }
    }
    return NULL;
}

void json_link(Json *json)
{
    for (uint32_t i = 0; i < json->count; i++) {
        json->items[i].parent = json;
        json_link(&json->items[i]);
    }
}

const char *json_type_name(const Json *json)
{
    static const char *const NAMES[] = {"null", "true or false", "a number", "text", "a list", "an object"};
    return NAMES[json->type];
}

void json_place(Json *json, Location where)
{
    json->where = where;
    for (uint32_t i = 0; i < json->count; i++) {
        json_place(&json->items[i], where);
    }
}
