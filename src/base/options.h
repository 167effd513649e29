/* Reading a caller's options, which may come from an older or a newer header than ours. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stddef.h>

#include "base/error.h"

/* Copies a struct that starts with its own size into `ours`. Fields that the caller's lacks are zero, and so
 * are all if `theirs` is NULL. A field that we lack is an error unless it is zero. */
bool options_copy(void *ours, size_t size, const void *theirs, tw_error *error);

#endif
