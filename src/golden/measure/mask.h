/* The pixels that a comparison ignores. */
#ifndef GOLDEN_MEASURE_MASK_H
#define GOLDEN_MEASURE_MASK_H

#include <tweenray/compare.h>

#include "image/image.h"

/* Ignores nothing when zeroed. */
typedef struct {
    Image image;      /* white where it ignores; may have no pixels */
    const char *name; /* of the image, for messages */
    const tw_rectangle *rectangles;
    size_t rectangle_count;
} IgnoreMask;

/* Sets `ignored` to a flag for each pixel, which the caller frees, or to NULL for an empty mask. A mask of
 * another size, or one that leaves nothing to compare, is an error. */
bool mask_flags(const IgnoreMask *mask, int width, int height, bool **ignored, tw_error *error);

#endif
