/* Writing beside an output without leaving a trace. */
#ifndef SEQUENCE_WRITABLE_H
#define SEQUENCE_WRITABLE_H

#include "base/error.h"

/* Opens a new file in the folder of `path`, which has no name and goes when it is closed. As open() does, it
 * gives -1 and sets errno on failure. */
int writable_open_nameless(const char *path);

/* Finds out early that `path` cannot be written: makes the folders and tries a byte there, since permissions
 * do not tell of a full disk or a quota. Failure is TW_SYSTEM. */
bool writable_check(const char *path, tw_error *error);

#endif
