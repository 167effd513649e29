/* Images for tests to work on. */
#include "support/images.h"

#include <string.h>

#include "image/decode.h"
#include "math/random.h"
#include "support/check.h"

Image sample_image(int width, int height, int channels, PixelType type)
{
    Image image;
    tw_error error;
    require_ok(image_create(&image, width, height, channels, type, &error), error);
    for (int i = 0; i < width * height * channels; i++) {
        int pixel = i / channels;
        int row = pixel / width;
        float ramp = i % channels % 2 ? (float)row / (float)height : (float)(pixel % width) / (float)width;
        float value = 0.1f + 0.8f * ramp + 0.1f * random_unit(1, (uint64_t)i);
        if (type == PIXEL_U8) {
            ((uint8_t *)image.pixels)[i] = (uint8_t)(value * UINT8_MAX);
        } else if (type == PIXEL_U16) {
            ((uint16_t *)image.pixels)[i] = (uint16_t)(value * UINT16_MAX);
        } else {
            ((float *)image.pixels)[i] = floorf(value * 256) / 256;
        }
    }
    return image;
}

double image_value(const Image *image, int x, int y, int channel)
{
    const void *row = image_row(image, y);
    int i = x * image->channels + channel;
    return image->type == PIXEL_U8    ? ((const uint8_t *)row)[i] / (double)UINT8_MAX
           : image->type == PIXEL_U16 ? ((const uint16_t *)row)[i] / (double)UINT16_MAX
                                      : ((const float *)row)[i];
}

double largest_difference(const Image *a, const Image *b)
{
    require(a->width == b->width && a->height == b->height && a->channels == b->channels);
    double largest = 0;
    for (int y = 0; y < a->height; y++) {
        for (int i = 0; i < a->width * a->channels; i++) {
            double difference = fabs(image_value(a, 0, y, i) - image_value(b, 0, y, i));
            require(!isnan(difference));
            largest = fmax(largest, difference);
        }
    }
    return largest;
}

Image decoded(Bytes file)
{
    Image image;
    tw_error error;
    require_ok(image_decode("sample", file.data, file.size, &image, &error), error);
    return image;
}

void assert_undecodable(const void *data, size_t size, const char *words)
{
    Image image;
    tw_error error;
    require(!image_decode("sample", data, size, &image, &error));
    require_ok(strstr(error.message, words), error);
    assert_int_equal(error.status, TW_BAD_INPUT);
    assert_string_equal(error.file, "sample");
    assert_null(image.pixels);
}
