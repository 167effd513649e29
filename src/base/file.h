/* Reading files, and writing them so that a file under its final name is always whole. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Bytes that their holder releases with free(data). */
typedef struct {
    uint8_t *data;
    size_t size;
} Bytes;

/* Reads a regular file; a pipe or a device is refused, since it may never end. A zero byte follows the data.
 * A file that is missing or unreadable is TW_BAD_INPUT. */
bool file_read(const char *path, Bytes *bytes, tw_error *error);

/* Makes the folders, writes with no name or a hidden one, flushes to disk and only then gives the name. Safe
 * under concurrent writers. Failure is TW_SYSTEM and leaves nothing behind. */
bool file_write(const char *path, const void *data, size_t size, tw_error *error);

/* Makes every folder on the way to the file `path`. */
bool file_make_parents(const char *path, tw_error *error);

bool file_exists(const char *path);
bool file_is_folder(const char *path);

#endif
