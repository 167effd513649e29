/* The note that each frame file carries: its fingerprint, and which band of the picture it holds.
 *
 *   1 fingerprint=9f3c…                          a whole picture
 *   1 fingerprint=9f3c… region=2/8 height=1080   one band
 *
 * The first number is the version of this form. */
#ifndef SEQUENCE_STAMP_H
#define SEQUENCE_STAMP_H

#include <tweenray/sequence.h>

#include "base/file.h"
#include "base/hash.h"
#include "image/notes.h"
#include "render/film/film.h"

typedef struct {
    Hash fingerprint;
    int region; /* from 1; these three are 0 for a whole picture */
    int region_count;
    int height; /* of the whole picture */
} Stamp;

enum {
    STAMP_TEXT_SIZE = 128
};

/* The note points into `text`. */
Note stamp_note(const Stamp *stamp, char text[STAMP_TEXT_SIZE]);

/* Accepts exactly what stamp_note() writes. */
bool stamp_parse(const char *text, Stamp *stamp);
bool stamp_equal(const Stamp *a, const Stamp *b);

/* The pixels of a picture `width` wide that a band holds. */
Region stamp_band(const Stamp *stamp, int width);

/* Reads a frame's file, which the caller frees. `state` is missing, damaged, stale if it has no stamp that we
 * can read, and otherwise current, until the caller has compared the stamp. False if the system failed. */
bool stamp_read(const char *path, Bytes *file, Stamp *stamp, tw_file_state *state, tw_error *error);

#endif
