/* The small JSON files of packs and jobs. Each is an object with a "version". */
#ifndef FARM_JSON_FILE_H
#define FARM_JSON_FILE_H

#include <cjson/cJSON.h>

#include "base/error.h"

enum {
    JSON_FILE_VERSION = 1
};

/* An object with only its version; NULL when memory runs out. */
cJSON *json_file_create(void);

/* Writes and deletes the object. `is_whole` is false if building it ran out of memory. */
bool json_file_write(const char *path, cJSON *object, bool is_whole, tw_error *error);

/* Release with cJSON_Delete(); NULL on failure. */
cJSON *json_file_read(const char *path, tw_error *error);

/* Adds nothing for a NULL text. False when memory runs out. */
bool json_file_add_text(cJSON *object, const char *key, const char *text);
bool json_file_add_count(cJSON *object, const char *key, size_t count);

/* NULL if it is absent or no text. */
const char *json_file_text(const cJSON *object, const char *key);

/* 0 if it is absent or no count. */
size_t json_file_count(const cJSON *object, const char *key);

#endif
