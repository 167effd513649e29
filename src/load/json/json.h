/* JSON as people type it, with comments and trailing commas, as a tree whose values know their place. */
#ifndef LOAD_JSON_JSON_H
#define LOAD_JSON_JSON_H

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"

enum {
    JSON_MOST_DEPTH = 200
};

typedef enum {
    JSON_NULL,
    JSON_BOOL,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
} JsonType;

typedef struct Json {
    JsonType type;
    uint32_t count; /* of `items`; 0 for what is no array or object */
    union {
        bool boolean;
        double number; /* finite */
        const char *string;
        struct Json *items; /* of an array or an object, in the order written */
    };
    const char *key; /* in an object; otherwise NULL */
    const struct Json *parent;
    Location where; /* of the key, if there is one */
} Json;

/* Parses UTF-8 that ends in a zero byte. Strings are unescaped in place, so `text` and `file` must outlive
 * the tree. Duplicate keys are kept, for the reader to report. */
Json *json_parse(Arena *arena, char *text, const char *file, tw_error *error);

/* The member whose key is `word` in any letter case. NULL if it is absent or null, or `object` is NULL or no
 * object. It searches in order, so loop over the items of a map. */
const Json *json_get(const Json *object, const char *word);

/* Sets `parent` throughout a tree that was edited. */
void json_link(Json *json);

/* Gives a whole tree one place, for text that the user sees in no file. */
void json_place(Json *json, Location where);

/* "a number", "a list" and so on, for messages. */
const char *json_type_name(const Json *json);

/* Reads a decimal number or a fraction such as 30000/1001 at `text`. Returns its end, or NULL if none is
 * there. The number may be infinite. */
const char *json_scan_number(const char *text, double *number);

#endif
