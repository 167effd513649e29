/* Two pictures of one size, read in the same units whatever their formats. */
#ifndef GOLDEN_MEASURE_PAIR_H
#define GOLDEN_MEASURE_PAIR_H

#include "image/image.h"
#include "math/vector.h"

typedef enum {
    SIDE_EXPECTED,
    SIDE_ACTUAL,
    SIDE_COUNT
} PairSide;

/* A multiple of 255, so that every 8-bit value has an entry of its own. */
enum {
    PAIR_CURVE_STEPS = 1020
};

/* Every colour read from a pair is premultiplied, so what is fully transparent has no colour. An ignored
 * pixel reads as the expected one on both sides. */
typedef struct {
    const Image *images[SIDE_COUNT];
    const bool *ignored; /* for each pixel; may be NULL */
    int width;
    int height;
    bool has_alpha; /* on either side */
    bool is_linear; /* both hold floats */
    float linear_of_display[PAIR_CURVE_STEPS + 1];
} ImagePair;

void pair_set(ImagePair *pair, const Image *expected, const Image *actual, const bool *ignored);
size_t pair_size(const ImagePair *pair);
bool pair_ignores(const ImagePair *pair, size_t pixel);

/* Whether both sides store the same numbers at a pixel, hidden colour included. */
bool pair_is_identical_at(const ImagePair *pair, size_t pixel);

/* sRGB from 0 to 1. */
Vec4 pair_display(const ImagePair *pair, PairSide side, size_t pixel);

/* Linear light. Floats are finite, and are clipped only if the other side cannot hold more than 1. */
Vec4 pair_light(const ImagePair *pair, PairSide side, size_t pixel);

/* What differences are measured in: the stored floats of a linear pair, and display values otherwise. */
Vec4 pair_value(const ImagePair *pair, PairSide side, size_t pixel);

/* Actual minus expected value. A NaN or an infinity differs by 1 from all but its like. */
Vec4 pair_difference(const ImagePair *pair, size_t pixel);
float pair_largest_difference(const ImagePair *pair, size_t pixel);

/* The largest absolute value among the four channels. */
float color_magnitude(Vec4 color);

/* The sRGB curve, for a value from 0 to 1. */
float pair_to_linear(const ImagePair *pair, float display);

/* Half a step of the coarser side where the two are stored differently; otherwise 0. */
double pair_rounding(const ImagePair *pair);

/* One pixel of any picture as premultiplied sRGB from 0 to 1. */
Vec4 pixel_display(const Image *image, size_t pixel);

#endif
