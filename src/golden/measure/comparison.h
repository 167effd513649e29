/* Measures how two pictures differ, and judges it. */
#ifndef GOLDEN_MEASURE_COMPARISON_H
#define GOLDEN_MEASURE_COMPARISON_H

#include "base/pool.h"
#include "golden/measure/mask.h"
#include "golden/measure/pair.h"
#include "golden/measure/tolerance.h"

typedef struct {
    tw_tolerance tolerance; /* from tolerance_resolve() */
    IgnoreMask mask;
} Criteria;

/* It points to the two images, so they must outlive it. */
typedef struct {
    Text reason; /* empty if they pass */

    /* The rest is set only for pictures of one size. */
    bool is_measured;
    tw_difference difference;
    ImagePair pair;
    bool *ignored; /* for each pixel; may be NULL */
    bool *differs; /* for each pixel: it is among those for which the pictures fail, or would */
} Comparison;

/* Call comparison_free() whatever the result. */
bool comparison_run(Comparison *comparison, const Image *expected, const Image *actual,
                    const Criteria *criteria, Pool *pool, tw_error *error);
bool comparison_passes(const Comparison *comparison);
void comparison_free(Comparison *comparison);

#endif
