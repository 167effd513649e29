/* Reads PNG, JPEG, WebP, Radiance HDR and EXR, told apart by their first bytes. */
#ifndef IMAGE_DECODE_H
#define IMAGE_DECODE_H

#include "image/image.h"

/* `name` is for messages. Safe on many threads at once. */
bool image_decode(const char *name, const uint8_t *data, size_t size, Image *image, tw_error *error);
bool image_read(const char *path, Image *image, tw_error *error);

#endif
