/* A picture in memory. */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef enum {
    PIXEL_U8,
    PIXEL_U16,
    PIXEL_FLOAT
} PixelType;

/* Rows run from the top, tightly packed, in the machine's byte order. Whole-number pixels are as stored in
 * their file, with straight alpha; float pixels are linear light. */
typedef struct {
    int width;
    int height;
    int channels; /* 3 for RGB, 4 for RGBA */
    PixelType type;
    void *pixels;
} Image;

/* All black. */
bool image_create(Image *image, int width, int height, int channels, PixelType type, tw_error *error);
void image_free(Image *image);

#endif
