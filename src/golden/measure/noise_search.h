/* Keeps the most suspect window of a pair, for the tests of the noise mode. */
#ifndef GOLDEN_MEASURE_NOISE_SEARCH_H
#define GOLDEN_MEASURE_NOISE_SEARCH_H

#include "golden/measure/pair.h"

/* A window is a square cell with this many cells on each side of it. */
enum {
    WINDOW_REACH = 1
};

/* Set the first three, and zero the rest. */
typedef struct {
    const ImagePair *pair;
    double limit;
    bool *changed;    /* for each pixel: it is in one of the smallest windows that are past the limit */
    double sigmas;    /* the most of any window */
    int changed_side; /* of the cells that set `changed`; 0 before any did */
} NoiseSearch;

/* Takes in the window round one cell of a grid whose cells have `side` pixels. */
void noise_search_add(NoiseSearch *search, double sigmas, int side, int column, int row);

#endif
