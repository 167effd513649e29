/* A picture in memory. */
#include "image/image.h"

#include "base/memory.h"
#include "image/srgb_lanes.h"
#include "image/straight_alpha.h"

bool image_create(Image *image, int width, int height, int channels, PixelType type, tw_error *error)
{
    *image = (Image){width, height, channels, type, NULL};
    if (!image_check_size(NULL, width, height, error)) {
        return false;
    }
    image->pixels = memory_new_aligned((size_t)height, image_row_size(image));
    return image->pixels || fail_memory(error);
}

void image_free(Image *image)
{
    free(image->pixels);
    *image = (Image){0};
}

bool image_check_size(const char *name, int64_t width, int64_t height, tw_error *error)
{
    if (width < 1 || height < 1 || width > IMAGE_MOST_SIDE || height > IMAGE_MOST_SIDE ||
        width * height > IMAGE_MOST_PIXELS) {
        return fail_in(error, name,
                       "an image of %lld x %lld pixels is outside the limits: 1 to %d a side, and %d in all",
                       (long long)width, (long long)height, IMAGE_MOST_SIDE, IMAGE_MOST_PIXELS);
    }
    return true;
}

size_t image_sample_size(const Image *image)
{
    static const size_t SIZES[] = {[PIXEL_U8] = 1, [PIXEL_U16] = 2, [PIXEL_FLOAT] = sizeof(float)};
    return SIZES[image->type];
}

size_t image_row_size(const Image *image)
{
    return (size_t)image->width * (size_t)image->channels * image_sample_size(image);
}

size_t image_size(const Image *image)
{
    return (size_t)image->height * image_row_size(image);
}

void *image_row(const Image *image, int y)
{
    return (uint8_t *)image->pixels + (size_t)y * image_row_size(image);
}

bool image_paste(Image *whole, const Image *part, int x, int y)
{
    if (part->type != whole->type || part->channels != whole->channels || x < 0 || y < 0 ||
        x > whole->width - part->width || y > whole->height - part->height) {
        return false;
    }
    size_t offset = (size_t)x * (size_t)whole->channels * image_sample_size(whole);
    for (int row = 0; row < part->height; row++) {
        memcpy((uint8_t *)image_row(whole, y + row) + offset, image_row(part, row), image_row_size(part));
    }
    return true;
}

/* Display values and straight alpha, from 0 to 1. */
static Float display_pixel(const Image *image, size_t pixel)
{
    Float value = splat(1);
    size_t first = pixel * (size_t)image->channels;
    for (size_t channel = 0; channel < (image->channels == 4 ? 4 : 3); channel++) {
        if (image->type == PIXEL_U8) {
            value[channel] = (float)((const uint8_t *)image->pixels)[first + channel] / UINT8_MAX;
        } else if (image->type == PIXEL_U16) {
            value[channel] = (float)((const uint16_t *)image->pixels)[first + channel] / UINT16_MAX;
        } else {
            value[channel] = ((const float *)image->pixels)[first + channel];
        }
    }
    if (image->type == PIXEL_FLOAT) {
        Float light = value;
        light[3] = clamp(value, 0, 1)[3];
        value = srgb_encode_lanes(light * (light[3] > 0 ? 1 / light[3] : 0));
        value[3] = light[3];
        value = outshines_alpha(light) ? raise_alpha_to_light(light, value, srgb_encode_lanes(light)) : value;
    }
    return value;
}

static bool convert(const Image *image, int channels, PixelType type, Image *copy, tw_error *error)
{
    if (!image_create(copy, image->width, image->height, channels, type, error)) {
        return false;
    }
    if (image_paste(copy, image, 0, 0)) {
        return true;
    }
    uint8_t *bytes = copy->pixels;
    uint16_t *words = copy->pixels;
    float most = type == PIXEL_U8 ? UINT8_MAX : UINT16_MAX;
    for (size_t pixel = 0; pixel < (size_t)image->width * (size_t)image->height; pixel++) {
        Float value = display_pixel(image, pixel);
        float cover = channels == 4 ? 1 : value[3];
        Int rounded = to_int(value * (cover * most) + 0.5f);
        for (int channel = 0; channel < channels; channel++) {
            if (type == PIXEL_U8) {
                *bytes++ = (uint8_t)rounded[channel];
            } else {
                *words++ = (uint16_t)rounded[channel];
            }
        }
    }
    return true;
}

bool image_to_bytes(const Image *image, int channels, Image *copy, tw_error *error)
{
    return convert(image, channels, PIXEL_U8, copy, error);
}

bool image_to_words(const Image *image, int channels, Image *copy, tw_error *error)
{
    return convert(image, channels, PIXEL_U16, copy, error);
}
