/* A chain of steps that each make a grid out of earlier grids, from the top row down. A step runs as soon as
 * the rows that it reads are there, and a grid keeps only the rows that are still to be read. So the memory
 * follows the picture's width, and nothing is computed twice. */
#ifndef DENOISE_STREAM_H
#define DENOISE_STREAM_H

#include "base/pool.h"
#include "denoise/convolution.h"
#include "denoise/grid.h"

enum {
    STREAM_MOST_STEPS = 32,
    BAND_UNIT = 16, /* a band's rows are a multiple */
    STEP_MOST_INPUTS = 4,
    SPAN_PIXELS = 160, /* the most across one task: whole runs of patches, but for the narrowest lanes */
    STEP_SCRATCH = CONVOLUTION_SCRATCH
};

typedef struct StreamStep StreamStep;

/* What one task is to make: `width` pixels from `x` on, in the step's `rows_at_once` rows from `y` on. */
typedef struct {
    const StreamStep *step;
    const void *context; /* the stream's */
    Isa isa;
    int x;
    int y;
    int width;
    float *scratch; /* STEP_SCRATCH floats */
} StepSpan;

typedef struct {
    StreamStep *step; /* of the same level, or of one next to it; NULL where unused */
    int reach;        /* rows above and below, at the reader's level */
} StepInput;

struct StreamStep {
    void (*make)(const StepSpan *span); /* NULL if the step before it fills in this grid too */
    int level;                          /* each halves the picture's size */
    int channels;                       /* 0 if its results go elsewhere */
    int rows_at_once;                   /* 0 stands for 1 */
    StepInput inputs[STEP_MOST_INPUTS]; /* none, if it reads the rows that are fed in */
    const Convolution *layer;
    Activation activation;

    Grid grid;
    int done; /* rows */
};

/* Empty when zeroed. */
typedef struct {
    StreamStep steps[STREAM_MOST_STEPS];
    int step_count;
    Isa isa;
    Pool *pool;
    const void *context;
    int band;   /* the most rows that a step of the first level makes in one go */
    int height; /* of the picture */
    int offset; /* the rows by which the first band is short */
    float *scratch;
} Stream;

/* Its inputs must be steps that were added before. */
StreamStep *stream_add(Stream *stream, StreamStep step);

/* Starts on a picture. The memory of the last one serves again if the numbers are the same. */
bool stream_begin(Stream *stream, int width, int height, int offset, tw_error *error);

/* The rows above `end` are there, and those of earlier calls need no longer be. `end` is all of the picture's
 * height, or the end of a band. */
void stream_feed(Stream *stream, int end);

/* Keeps the steps. */
void stream_free_memory(Stream *stream);

#endif
