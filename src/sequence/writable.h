/* Finds out early that a file cannot be written. */
#ifndef SEQUENCE_WRITABLE_H
#define SEQUENCE_WRITABLE_H

#include "base/error.h"

/* Makes the folders and tries a byte beside `path`, since permissions do not tell of a full disk or a quota.
 * Failure is TW_SYSTEM. */
bool writable_check(const char *path, tw_error *error);

#endif
