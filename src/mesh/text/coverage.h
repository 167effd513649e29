/* A text in the default font as pixels, to write on a picture. */
#ifndef MESH_TEXT_COVERAGE_H
#define MESH_TEXT_COVERAGE_H

#include "base/error.h"

/* Its height depends only on the number of lines. */
typedef struct {
    int width;
    int height;
    int baseline;  /* the rows above the first line's */
    float *values; /* from 0 to 1, in rows from the top; release with free() */
} TextCoverage;

/* `text` is UTF-8, and a character that the font lacks is drawn as a box. Any thread may call it. */
bool text_coverage(const char *text, float em_pixels, TextCoverage *coverage, tw_error *error);

#endif
