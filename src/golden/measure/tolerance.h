/* What a tolerance lets pass, and in plain words what it does not. */
#ifndef GOLDEN_MEASURE_TOLERANCE_H
#define GOLDEN_MEASURE_TOLERANCE_H

#include <tweenray/compare.h>

#include "base/text.h"

/* Checks a caller's tolerance, which may be NULL, and sets the limits that it implies. */
bool tolerance_resolve(const tw_tolerance *given, tw_tolerance *tolerance, tw_error *error);

/* Adds each limit that is broken to `reason`, and nothing if the pictures pass. `rounding` is the error that
 * comes of their formats alone, and `counted` the pixels past the threshold. */
void tolerance_judge(const tw_tolerance *tolerance, const tw_difference *difference, size_t counted,
                     double rounding, Text *reason);

#endif
