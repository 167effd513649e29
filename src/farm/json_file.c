/* The small JSON files of packs and jobs. */
#include "farm/json_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "load/json/strict.h"

/* Doubles hold every whole number up to here. */
static const double LARGEST_COUNT = 0x1p53;

cJSON *json_file_create(void)
{
    cJSON *object = cJSON_CreateObject();
    if (!json_file_add_count(object, "version", JSON_FILE_VERSION)) {
        cJSON_Delete(object);
        return NULL;
    }
    return object;
}

bool json_file_write(const char *path, cJSON *object, bool is_whole, tw_error *error)
{
    char *text = is_whole && path ? cJSON_Print(object) : NULL;
    cJSON_Delete(object);
    if (!text) {
        return fail_memory(error);
    }
    size_t length = strlen(text);
    text[length] = '\n';
    bool ok = file_write(path, text, length + 1, error);
    cJSON_free(text);
    return ok;
}

cJSON *json_file_read(const char *path, tw_error *error)
{
    Bytes bytes;
    if (!file_read(path, &bytes, error)) {
        return NULL;
    }
    cJSON *object = strict_json_parse(bytes.data, bytes.size, path, error);
    free(bytes.data);
    if (object && json_file_count(object, "version") != JSON_FILE_VERSION) {
        (void)fail_in(error, path, "its \"version\" is not %d, the one that this program reads",
                      JSON_FILE_VERSION);
        cJSON_Delete(object);
        return NULL;
    }
    return object;
}

bool json_file_add_text(cJSON *object, const char *key, const char *text)
{
    return !text || cJSON_AddStringToObject(object, key, text);
}

/* As text of our own, since cJSON's follows the locale. */
bool json_file_add_count(cJSON *object, const char *key, size_t count)
{
    char digits[sizeof "18446744073709551615"];
    snprintf(digits, sizeof digits, "%zu", count);
    return cJSON_AddRawToObject(object, key, digits) != NULL;
}

const char *json_file_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

size_t json_file_count(const cJSON *object, const char *key)
{
    double number = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(object, key));
    return number >= 0 && number <= LARGEST_COUNT ? (size_t)number : 0;
}
