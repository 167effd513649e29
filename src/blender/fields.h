/* The form of Blender's answers and of the cache's records: fields "KEY VALUE", each ending in a zero byte,
 * so that any file name fits. */
#ifndef BLENDER_FIELDS_H
#define BLENDER_FIELDS_H

#include "base/text.h"

/* The value of the next field with this key. `previous` is the last value found, or NULL to start. NULL when
 * there is no more. */
const char *fields_next(const Text *fields, const char *key, const char *previous);

/* The first, or "". */
const char *fields_get(const Text *fields, const char *key);

void fields_add(Text *fields, const char *key, const char *value);

#endif
