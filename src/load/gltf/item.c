/* Typed values from a glTF document. */
#include "load/gltf/item.h"

#include <float.h>
#include <string.h>

#include "base/c_locale.h"

/* Far above any real size, and low enough for a product with a stride to stay exact. */
#define LARGEST_SIZE 1e12

/* An entry is searched anew for each of its users. */
enum {
    GLTF_MOST_KEYS = 1024
};

void item_set_error(GltfItem item, const char *format, ...)
{
    char message[TW_ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    c_locale_format(message, sizeof message, format, arguments);
    va_end(arguments);
    if (item.list) {
        (void)import_fail(item.import, "%s[%d]: %s", item.list, item.index, message);
    } else {
        (void)import_fail(item.import, "%s", message);
    }
}

static const cJSON *member(GltfItem item, const cJSON *object, const char *key, size_t length)
{
    int count = 0;
    for (const cJSON *each = object->child; each; each = each->next) {
        if (++count > GLTF_MOST_KEYS) {
            item_set_error(item, "an object has more than the limit of %d keys", GLTF_MOST_KEYS);
            return NULL;
        }
        if (strncmp(each->string, key, length) == 0 && each->string[length] == '\0') {
            return cJSON_IsNull(each) ? NULL : each;
        }
    }
    return NULL;
}

static const cJSON *find(GltfItem item, const char *key)
{
    const cJSON *json = item.json;
    while (json && key && *key) {
        if (!cJSON_IsObject(json)) {
            item_set_error(item, "\"%s\" must be an object", json->string ? json->string : "each entry");
            return NULL;
        }
        size_t length = strcspn(key, "/");
        json = member(item, json, key, length);
        key += length + (key[length] == '/');
    }
    return json;
}

static void refuse(GltfItem item, const char *key, const char *expected)
{
    if (key) {
        item_set_error(item, "\"%s\" must be %s", key, expected);
    } else {
        item_set_error(item, "an entry of one of its lists must be %s", expected);
    }
}

static const cJSON *find_typed(GltfItem item, const char *key, int types, const char *expected)
{
    const cJSON *json = find(item, key);
    if (json && !(json->type & types)) {
        refuse(item, key, expected);
        return NULL;
    }
    return json;
}

bool item_has(GltfItem item, const char *key)
{
    return find(item, key) != NULL;
}

GltfItem item_object(GltfItem item, const char *key)
{
    item.json = find_typed(item, key, cJSON_Object, "an object");
    return item;
}

GltfItem item_first(GltfItem item, const char *key)
{
    const cJSON *array = find_typed(item, key, cJSON_Array, "a list");
    item.json = array && !item.import->failed ? array->child : NULL;
    return item;
}

GltfItem item_next(GltfItem item)
{
    item.json = item.json && !item.import->failed ? item.json->next : NULL;
    return item;
}

size_t item_length(GltfItem item, const char *key)
{
    return (size_t)cJSON_GetArraySize(find_typed(item, key, cJSON_Array, "a list"));
}

GltfItemList item_list(GltfItem item, const char *key, const char *name)
{
    GltfItemList list = {.name = name,
                         .entries = IMPORT_SCRATCH(item.import, const cJSON *, item_length(item, key))};
    for (GltfItem each = item_first(item, key); each.json && list.entries; each = item_next(each)) {
        if (!cJSON_IsObject(each.json)) {
            item_set_error(item, "entry %d of \"%s\" must be an object", list.count, key);
        }
        list.entries[list.count++] = each.json;
    }
    return list;
}

GltfItem item_at(Import *import, const GltfItemList *list, int32_t index)
{
    return (GltfItem){import, index == NONE ? NULL : list->entries[index], list->name, index};
}

bool item_bool(GltfItem item, const char *key, bool fallback)
{
    const cJSON *json = find_typed(item, key, cJSON_True | cJSON_False, "true or false");
    return json ? cJSON_IsTrue(json) : fallback;
}

float item_float(GltfItem item, const char *key, float fallback)
{
    const cJSON *json = find_typed(item, key, cJSON_Number, "a number");
    return json ? (float)fmax(fmin(json->valuedouble, FLT_MAX), -FLT_MAX) : fallback;
}

size_t item_size(GltfItem item, const char *key, size_t fallback)
{
    const cJSON *json = find_typed(item, key, cJSON_Number, "a whole number");
    if (!json) {
        return fallback;
    }
    double value = json->valuedouble;
    if (!(value >= 0 && value <= LARGEST_SIZE) || value != floor(value)) {
        refuse(item, key, "a whole number from 0 to 10^12");
        return fallback;
    }
    return (size_t)value;
}

const char *item_text(GltfItem item, const char *key, const char *fallback)
{
    const cJSON *json = find_typed(item, key, cJSON_String, "text");
    return json ? json->valuestring : fallback;
}

int item_word(GltfItem item, const char *key, const char *const *words, int fallback)
{
    const char *word = item_text(item, key, NULL);
    for (int i = 0; word && words[i]; i++) {
        if (strcmp(word, words[i]) == 0) {
            return i;
        }
    }
    if (word) {
        item_set_error(item, "\"%s\" cannot be \"%s\"", key, word);
    }
    return fallback;
}

bool item_floats(GltfItem item, const char *key, size_t count, float *values)
{
    if (!item_has(item, key)) {
        return false;
    }
    if (item_length(item, key) != count) {
        return item_fail(item, "\"%s\" must be a list of %zu numbers", key, count);
    }
    for (GltfItem each = item_first(item, key); each.json; each = item_next(each)) {
        *values++ = item_float(each, NULL, 0);
    }
    return !item.import->failed;
}

int32_t item_index(GltfItem item, const char *key, const GltfItemList *list)
{
    size_t index = item_size(item, key, SIZE_MAX);
    if (index != SIZE_MAX && index >= (size_t)list->count) {
        item_set_error(item, "it names %s[%zu], but there are only %d", list->name, index, list->count);
    }
    return index < (size_t)list->count && !item.import->failed ? (int32_t)index : NONE;
}

int32_t item_required_index(GltfItem item, const char *key, const GltfItemList *list)
{
    int32_t index = item_index(item, key, list);
    if (index == NONE) {
        item_set_error(item, "\"%s\" is missing", key ? key : "an index");
    }
    return index;
}
