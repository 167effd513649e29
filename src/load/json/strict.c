/* Parses JSON that programs wrote with cJSON, and adds the checks and the places that cJSON leaves out. */
#include "load/json/strict.h"

#include <errno.h>
#include <string.h>

#include "base/utf8.h"

static Location place_of(const char *text, const char *at, const char *file)
{
    Location where = {file, 1, 1};
    for (; text < at; text++) {
        where.line += *text == '\n';
        where.column = *text == '\n' ? 1 : where.column + !utf8_continues(*text);
    }
    return where;
}

cJSON *strict_json_parse(const void *data, size_t size, const char *file, tw_error *error)
{
    const char *text = data;
    while (size > 0 && strchr(" \t\r\n", text[size - 1])) {
        size--;
    }
    const char *end = text;
    errno = 0;
    cJSON *root = cJSON_ParseWithLengthOpts(text, size, &end, false);
    if (root && end == text + size) {
        return root;
    }
    if (!root && errno == ENOMEM) {
        (void)fail_memory(error);
    } else if (root) {
        error_set(error, TW_BAD_INPUT, place_of(text, end, file),
                  "there is more text after the end of the JSON");
    } else {
        error_set(error, TW_BAD_INPUT, place_of(text, end, file), "the JSON is %s",
                  end + 1 >= text + size ? "cut short" : "broken here, or nested too deeply");
    }
    cJSON_Delete(root);
    return NULL;
}
