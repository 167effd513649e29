/* The keys of a map whose names are the author's own. */
#ifndef LOAD_READ_KEYS_H
#define LOAD_READ_KEYS_H

#include "load/reader.h"

/* Is it an object with no key twice? As with load/read_value.h, NULL is false and not reported. */
bool read_distinct_keys(Reader *reader, const Json *json);

/* The same, and puts each key's place in `keys`, which the caller releases. */
bool read_keys_into(Reader *reader, const Json *json, NameMap *keys);

#endif
