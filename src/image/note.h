/* A text that a picture's file carries beside its pixels. */
#ifndef IMAGE_NOTE_H
#define IMAGE_NOTE_H

#include <stddef.h>

enum {
    NOTE_MOST_KEY = 31,       /* bytes, as EXR allows */
    NOTE_MOST_TEXT = 64 << 20 /* bytes */
};

typedef struct {
    const char *key;  /* ASCII, such as "tweenray.fingerprint" */
    const char *text; /* UTF-8; PNG compresses a long one */
} Note;

typedef struct {
    const Note *items;
    size_t count;
} Notes;

#endif
