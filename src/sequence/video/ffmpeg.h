/* Runs ffmpeg on files that have no names. Its command lines hold only our own words and numbers, so it never
 * sees a text of the user's that it could take for an option, a filter or an address. */
#ifndef SEQUENCE_VIDEO_FFMPEG_H
#define SEQUENCE_VIDEO_FFMPEG_H

#include <stdio.h>

#include "base/child.h"

/* Fails with advice if it is not on the PATH. */
bool ffmpeg_find(tw_error *error);

/* A file in the folder of `path`, which goes when it is closed. */
bool ffmpeg_open_nameless(const char *path, FILE **stream, tw_error *error);

/* What it finds as /dev/fd/0, 1 and 3. */
typedef struct {
    FILE *input; /* NULL for child_send() */
    FILE *output;
    FILE *second_input; /* may be NULL */
} FfmpegFiles;

/* `words` are its arguments, each after a space. This frees them. */
bool ffmpeg_start(Child *child, Text *words, FfmpegFiles files, tw_error *error);

/* `messages` are what it printed, and `doing` is such as "write it". */
void ffmpeg_explain_failure(const char *path, const char *doing, int status, const char *messages,
                            tw_error *error);

#endif
