/* Reads PNG, JPEG, WebP, TGA, BMP, Radiance HDR and EXR, told apart by their first bytes. */
#ifndef IMAGE_DECODE_H
#define IMAGE_DECODE_H

#include "image/encode.h"

/* `name` is for messages. Safe on many threads at once. */
bool image_decode(const char *name, const uint8_t *data, size_t size, Image *image, tw_error *error);
bool image_read(const char *path, Image *image, tw_error *error);

/* The given channels of an EXR file, in that order, as floats. */
bool image_decode_exr(const char *name, Bytes file, const ExrChannel *channels, int count, Image *image,
                      tw_error *error);

#endif
