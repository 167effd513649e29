/* JSON that programs wrote, such as glTF, through cJSON. */
#ifndef LOAD_JSON_STRICT_H
#define LOAD_JSON_STRICT_H

#include <cjson/cJSON.h>

#include "base/error.h"

/* Skips a byte-order mark, and spaces or zero bytes at the end; refuses any other text after the value. An
 * error has its line and column. Release with cJSON_Delete(). */
cJSON *strict_json_parse(const void *data, size_t size, const char *file, tw_error *error);

#endif
