/* The note that each frame file carries. */
#include "sequence/stamp.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "image/image.h"
#include "image/notes.h"

#define STAMP_KEY "tweenray.frame"
#define STAMP_START "1 fingerprint="

enum {
    HALF_DIGITS = (HASH_TEXT_SIZE - 1) / 2
};

Note stamp_note(const Stamp *stamp, char text[STAMP_TEXT_SIZE])
{
    char digits[HASH_TEXT_SIZE];
    hash_format(stamp->fingerprint, digits);
    if (stamp->region == 0) {
        snprintf(text, STAMP_TEXT_SIZE, STAMP_START "%s", digits);
    } else {
        snprintf(text, STAMP_TEXT_SIZE, STAMP_START "%s region=%d/%d height=%d", digits, stamp->region,
                 stamp->region_count, stamp->height);
    }
    return (Note){STAMP_KEY, text};
}

static uint64_t read_half(const char *text)
{
    char digits[HALF_DIGITS + 1] = {0};
    memcpy(digits, text, HALF_DIGITS);
    return strtoull(digits, NULL, 16);
}

/* The number after the next `mark`, or 0. */
static int read_after(const char **text, char mark)
{
    const char *found = strchr(*text, mark);
    *text = found ? found + 1 : "";
    long number = strtol(*text, NULL, 10);
    return number > 0 && number <= IMAGE_MOST_SIDE ? (int)number : 0;
}

/* Reads loosely, and then writes the stamp again to see that the text is that and nothing else. */
bool stamp_parse(const char *text, Stamp *stamp)
{
    *stamp = (Stamp){0};
    if (strlen(text) < strlen(STAMP_START) + HASH_TEXT_SIZE - 1) {
        return false;
    }
    const char *rest = text + strlen(STAMP_START);
    stamp->fingerprint = (Hash){.high = read_half(rest), .low = read_half(rest + HALF_DIGITS)};
    stamp->region = read_after(&rest, '=');
    stamp->region_count = read_after(&rest, '/');
    stamp->height = read_after(&rest, '=');
    char again[STAMP_TEXT_SIZE];
    return stamp->region <= stamp->region_count && stamp->region_count <= stamp->height &&
           strcmp(stamp_note(stamp, again).text, text) == 0;
}

bool stamp_equal(const Stamp *a, const Stamp *b)
{
    return hash_equal(a->fingerprint, b->fingerprint) && a->region == b->region &&
           a->region_count == b->region_count && a->height == b->height;
}

Region stamp_band(const Stamp *stamp, int width)
{
    int top = (int)((int64_t)stamp->height * (stamp->region - 1) / stamp->region_count);
    int bottom = (int)((int64_t)stamp->height * stamp->region / stamp->region_count);
    return (Region){0, top, width, bottom - top};
}

bool stamp_read(const char *path, Bytes *file, Stamp *stamp, tw_file_state *state, tw_error *error)
{
    *file = (Bytes){0};
    *state = TW_FILE_MISSING;
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno == ENOENT || errno == ENOTDIR || fail_errno(error, TW_SYSTEM, path, "read it");
    }
    *state = TW_FILE_DAMAGED;
    if (!S_ISREG(status.st_mode)) {
        return true;
    }
    tw_error cause;
    if (!file_read(path, file, &cause)) {
        error_set(error, TW_SYSTEM, (Location){.file = path}, "%s", cause.message);
        return false;
    }
    if (!image_is_whole(file->data, file->size)) {
        return true;
    }
    char *text = NULL;
    if (!image_find_note(file->data, file->size, STAMP_KEY, &text, error)) {
        return false;
    }
    *state = text && stamp_parse(text, stamp) ? TW_FILE_CURRENT : TW_FILE_STALE;
    free(text);
    return true;
}
