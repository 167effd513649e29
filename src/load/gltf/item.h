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
} Item;

typedef struct {
    const char *name;
    const cJSON **entries;
    int32_t count;
} ItemList;

void item_set_error(Item item, const char *format, ...) PRINTF_LIKE(2, 3);
#define item_fail(...) (item_set_error(__VA_ARGS__), false)

bool item_has(Item item, const char *key);
Item item_object(Item item, const char *key);

/* Walk with `for (Item each = item_first(item, "key"); each.json; each = item_next(each))`. */
Item item_first(Item item, const char *key);
Item item_next(Item item);
size_t item_length(Item item, const char *key);

/* An array of objects, for random access. */
ItemList item_list(Item item, const char *key, const char *name);
Item item_at(Import *import, const ItemList *list, int32_t index);

/* A NULL key stands for the item itself. */
bool item_bool(Item item, const char *key, bool fallback);
float item_float(Item item, const char *key, float fallback);
size_t item_size(Item item, const char *key, size_t fallback);
const char *item_text(Item item, const char *key, const char *fallback);

/* The index of one of `words`, which end with NULL. */
int item_word(Item item, const char *key, const char *const *words, int fallback);

/* Exactly `count` numbers. False, with `values` unchanged, if they are absent. */
bool item_floats(Item item, const char *key, size_t count, float *values);

/* An index into `list`, or NONE. It is an error for a required one to be absent. */
int32_t item_index(Item item, const char *key, const ItemList *list);
int32_t item_required_index(Item item, const char *key, const ItemList *list);

#endif
