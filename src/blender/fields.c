/* Fields of the form "KEY VALUE". */
#include "blender/fields.h"

#include "base/word.h"

const char *fields_next(const Text *fields, const char *key, const char *previous)
{
    size_t at = previous ? (size_t)(previous - fields->data) + strlen(previous) + 1 : 0;
    for (; at < fields->size; at += strlen(fields->data + at) + 1) {
        const char *value = word_after(word_after(fields->data + at, key), " ");
        if (value) {
            return value;
        }
    }
    return NULL;
}

const char *fields_get(const Text *fields, const char *key)
{
    const char *value = fields_next(fields, key, NULL);
    return value ? value : "";
}

void fields_add(Text *fields, const char *key, const char *value)
{
    text_format(fields, "%s ", key);
    text_add_bytes(fields, value, strlen(value) + 1);
}
