/* Typed values from a glTF document. A key may be a path such as "extensions/KHR_materials_ior/ior". An
 * absent value gives the fallback. So does a wrong one, which also fails the import, with its place. */
#ifndef LOAD_GLTF_ITEM_H
#define LOAD_GLTF_ITEM_H

#include <cjson/cJSON.h>

#include "load/asset/import.h"

/* A value, with the entry of a top-level list that it stands in. */
typedef struct {
    Import *import;
    const cJSON *json; /* NULL if it is absent */
    const char *list;  /* NULL outside the lists */
    int32_t index;
} GltfItem;

typedef struct {
    const char *name;
    const cJSON **entries;
    int32_t count;
} GltfItemList;

void item_set_error(GltfItem item, const char *format, ...) PRINTF_LIKE(2, 3);
#define item_fail(...) (item_set_error(__VA_ARGS__), false)

bool item_has(GltfItem item, const char *key);
GltfItem item_object(GltfItem item, const char *key);

/* Walk with `for (GltfItem each = item_first(item, "key"); each.json; each = item_next(each))`. */
GltfItem item_first(GltfItem item, const char *key);
GltfItem item_next(GltfItem item);
size_t item_length(GltfItem item, const char *key);

/* An array of objects, for random access. */
GltfItemList item_list(GltfItem item, const char *key, const char *name);
GltfItem item_at(Import *import, const GltfItemList *list, int32_t index);

/* A NULL key stands for the item itself. */
bool item_bool(GltfItem item, const char *key, bool fallback);
float item_float(GltfItem item, const char *key, float fallback);
size_t item_size(GltfItem item, const char *key, size_t fallback);
const char *item_text(GltfItem item, const char *key, const char *fallback);

/* The index of one of `words`, which end with NULL. */
int item_word(GltfItem item, const char *key, const char *const *words, int fallback);

/* Exactly `count` numbers. False, with `values` unchanged, if they are absent. */
bool item_floats(GltfItem item, const char *key, size_t count, float *values);

/* An index into `list`, or NONE. It is an error for a required one to be absent. */
int32_t item_index(GltfItem item, const char *key, const GltfItemList *list);
int32_t item_required_index(GltfItem item, const char *key, const GltfItemList *list);

#endif
