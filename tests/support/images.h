/* Images for tests to work on. */
#ifndef SUPPORT_IMAGES_H
#define SUPPORT_IMAGES_H

#include "base/file.h"
#include "image/image.h"

/* Gradients under seeded noise, from 0 to 1. Float values are multiples of 1/256, so a half holds them. */
Image sample_image(int width, int height, int channels, PixelType type);

/* From 0 to 1 for whole-number pixels. */
double image_value(const Image *image, int x, int y, int channel);

/* Both must have the same size and channels. */
double largest_difference(const Image *a, const Image *b);

/* These end the test if the file is not decoded, or not refused with `words` in the message. */
Image decoded(Bytes file);
void assert_undecodable(const void *data, size_t size, const char *words);

#endif
