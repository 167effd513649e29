/* Writes PNG, JPEG, EXR and TIFF to memory. The bytes depend on the arguments alone, and not on the pool. */
#ifndef IMAGE_ENCODE_H
#define IMAGE_ENCODE_H

#include "base/file.h"
#include "base/pool.h"
#include "image/image.h"
#include "image/note.h"

typedef enum {
    FORMAT_PNG,
    FORMAT_JPEG,
    FORMAT_EXR,
    FORMAT_TIFF,
    FORMAT_DEEP_VIDEO /* no file: the pixels of a 16-bit PNG, whatever the settings */
} ImageFormat;

/* By a file name's extension, without its dot and in any letter case. False if we do not write that. */
bool image_format_of(const char *extension, ImageFormat *format);

/* 8 or 16 bits, RGB or RGBA, tagged sRGB. */
bool image_encode_png(const Image *image, Notes notes, Pool *pool, Bytes *file, tw_error *error);

/* 8 or 16 bits, RGB or RGBA. Each note is one line. */
bool image_encode_tiff(const Image *image, Notes notes, Pool *pool, Bytes *file, tw_error *error);

/* 8-bit RGB. `quality` is from 1 to 100. */
bool image_encode_jpeg(const Image *image, int quality, Notes notes, Bytes *file, tw_error *error);

typedef struct {
    const char *name; /* "R", or "normal.X" in a layer */
    bool is_half;
} ExrChannel;

/* Float pixels, with one of `channels` for each of the image's. */
bool image_encode_exr(const Image *image, const ExrChannel *channels, Notes notes, Pool *pool, Bytes *file,
                      tw_error *error);

#endif
