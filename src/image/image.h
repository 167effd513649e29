/* A picture in memory. */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* The largest picture that is read or made: a side, and the whole. */
enum {
    IMAGE_MOST_SIDE = 65536,
    IMAGE_MOST_PIXELS = 1 << 29
};

typedef enum {
    PIXEL_U8,
    PIXEL_U16,
    PIXEL_FLOAT
} PixelType;

/* Rows run from the top, tightly packed, in the machine's byte order. Whole-number pixels are as stored in
 * their file, with straight alpha; float pixels are linear light, premultiplied by alpha. */
typedef struct {
    int width;
    int height;
    int channels; /* 3 for RGB, 4 for RGBA; more only in a developed EXR picture, whose passes follow */
    PixelType type;
    void *pixels;
} Image;

/* All black. */
bool image_create(Image *image, int width, int height, int channels, PixelType type, tw_error *error);
void image_free(Image *image);

/* Refuses a size outside the limits, as a fault of the file `name`, which may be NULL. */
bool image_check_size(const char *name, int64_t width, int64_t height, tw_error *error);

/* Bytes in one channel of one pixel, in a row, and in the whole picture. */
size_t image_sample_size(const Image *image);
size_t image_row_size(const Image *image);
size_t image_size(const Image *image);

void *image_row(const Image *image, int y);

/* Copies `part` into `whole` with its top left at (x, y). False if it differs in kind or does not fit. */
bool image_paste(Image *whole, const Image *part, int x, int y);

/* A copy with 8 bits of sRGB and straight alpha. With 3 channels, what is transparent is laid over black. */
bool image_to_bytes(const Image *image, int channels, Image *copy, tw_error *error);

/* The same with 16 bits. */
bool image_to_words(const Image *image, int channels, Image *copy, tw_error *error);

#endif
