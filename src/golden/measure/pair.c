/* Two pictures of one size, read in the same units whatever their formats. */
#include "golden/measure/pair.h"

#include "image/srgb.h"

void pair_set(ImagePair *pair, const Image *expected, const Image *actual, const bool *ignored)
{
    *pair = (ImagePair){
        .images = {expected, actual},
        .ignored = ignored,
        .width = expected->width,
        .height = expected->height,
        .has_alpha = expected->channels > 3 || actual->channels > 3,
        .is_linear = expected->type == PIXEL_FLOAT && actual->type == PIXEL_FLOAT,
    };
    for (int step = 0; step <= PAIR_CURVE_STEPS; step++) {
        pair->linear_of_display[step] = srgb_to_linear((float)step / PAIR_CURVE_STEPS);
    }
}

size_t pair_size(const ImagePair *pair)
{
    return (size_t)pair->width * (size_t)pair->height;
}

bool pair_ignores(const ImagePair *pair, size_t pixel)
{
    return pair->ignored && pair->ignored[pixel];
}

static float sample_at(const Image *image, size_t index)
{
    if (image->type == PIXEL_U8) {
        return (float)((const uint8_t *)image->pixels)[index] / UINT8_MAX;
    }
    if (image->type == PIXEL_U16) {
        return (float)((const uint16_t *)image->pixels)[index] / UINT16_MAX;
    }
    return ((const float *)image->pixels)[index];
}

static Vec4 stored_at(const Image *image, size_t pixel)
{
    size_t first = pixel * (size_t)image->channels;
    return (Vec4){sample_at(image, first), sample_at(image, first + 1), sample_at(image, first + 2),
                  image->channels > 3 ? sample_at(image, first + 3) : 1};
}

static const Image *image_on(const ImagePair *pair, PairSide side, size_t pixel)
{
    return pair->images[pair_ignores(pair, pixel) ? SIDE_EXPECTED : side];
}

/* NaN becomes 0. */
static float clip(float value)
{
    return value > 0 ? min_float(value, 1) : 0;
}

static Vec4 premultiplied(Vec4 color)
{
    return (Vec4){color.x * color.w, color.y * color.w, color.z * color.w, color.w};
}

/* What an 8 or 16-bit file would hold for the pixel: sRGB with straight alpha. */
static Vec4 straight_display(const Image *image, size_t pixel)
{
    Vec4 color = stored_at(image, pixel);
    if (image->type != PIXEL_FLOAT) {
        return color;
    }
    float alpha = clip(color.w);
    float scale = alpha > 0 ? 1 / alpha : 0;
    return (Vec4){srgb_from_linear(clip(color.x * scale)), srgb_from_linear(clip(color.y * scale)),
                  srgb_from_linear(clip(color.z * scale)), alpha};
}

Vec4 pixel_display(const Image *image, size_t pixel)
{
    return premultiplied(straight_display(image, pixel));
}

Vec4 pair_display(const ImagePair *pair, PairSide side, size_t pixel)
{
    return pixel_display(image_on(pair, side, pixel), pixel);
}

float pair_to_linear(const ImagePair *pair, float display)
{
    float position = clip(display) * PAIR_CURVE_STEPS;
    int step = position < PAIR_CURVE_STEPS ? (int)position : PAIR_CURVE_STEPS - 1;
    return lerp_float(pair->linear_of_display[step], pair->linear_of_display[step + 1],
                      position - (float)step);
}

Vec4 pair_light(const ImagePair *pair, PairSide side, size_t pixel)
{
    const Image *image = image_on(pair, side, pixel);
    if (pair->is_linear) {
        Vec4 color = stored_at(image, pixel);
        return (Vec4){finite_or_zero(color.x), finite_or_zero(color.y), finite_or_zero(color.z),
                      clip(color.w)};
    }
    Vec4 color = straight_display(image, pixel);
    return premultiplied((Vec4){pair_to_linear(pair, color.x), pair_to_linear(pair, color.y),
                                pair_to_linear(pair, color.z), color.w});
}

Vec4 pair_value(const ImagePair *pair, PairSide side, size_t pixel)
{
    return pair->is_linear ? stored_at(image_on(pair, side, pixel), pixel) : pair_display(pair, side, pixel);
}

static float sample_difference(float expected, float actual)
{
    if (expected == actual || (isnan(expected) && isnan(actual))) {
        return 0;
    }
    return isfinite(actual - expected) ? actual - expected : 1;
}

static Vec4 color_difference(Vec4 expected, Vec4 actual)
{
    return (Vec4){sample_difference(expected.x, actual.x), sample_difference(expected.y, actual.y),
                  sample_difference(expected.z, actual.z), sample_difference(expected.w, actual.w)};
}

float color_magnitude(Vec4 color)
{
    return max_float(max_float(fabsf(color.x), fabsf(color.y)), max_float(fabsf(color.z), fabsf(color.w)));
}

Vec4 pair_difference(const ImagePair *pair, size_t pixel)
{
    return color_difference(pair_value(pair, SIDE_EXPECTED, pixel), pair_value(pair, SIDE_ACTUAL, pixel));
}

float pair_largest_difference(const ImagePair *pair, size_t pixel)
{
    return color_magnitude(pair_difference(pair, pixel));
}

bool pair_is_identical_at(const ImagePair *pair, size_t pixel)
{
    const Image *expected = pair->images[SIDE_EXPECTED];
    const Image *actual = image_on(pair, SIDE_ACTUAL, pixel);
    Vec4 difference = pair->is_linear ? color_difference(stored_at(expected, pixel), stored_at(actual, pixel))
                                      : color_difference(straight_display(expected, pixel),
                                                         straight_display(actual, pixel));
    return color_magnitude(difference) == 0;
}

double pair_rounding(const ImagePair *pair)
{
    PixelType expected = pair->images[SIDE_EXPECTED]->type;
    PixelType actual = pair->images[SIDE_ACTUAL]->type;
    if (expected == actual) {
        return 0;
    }
    return expected == PIXEL_U8 || actual == PIXEL_U8 ? 0.5 / UINT8_MAX : 0.5 / UINT16_MAX;
}
