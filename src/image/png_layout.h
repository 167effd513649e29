/* How a PNG file is laid out: its chunks, its header and its row filters (ISO/IEC 15948). */
#ifndef IMAGE_PNG_LAYOUT_H
#define IMAGE_PNG_LAYOUT_H

#include <string.h>

#include "base/byte_order.h"
#include "image/formats.h"

enum {
    FIRST_CHUNK_OFFSET = 8,
    CHUNK_OVERHEAD = 12, /* length, type and checksum */
    HEADER_CHUNK_SIZE = 13,
    COLOR_TYPE_RGB = 2,
    COLOR_TYPE_RGBA = 6
};

typedef enum {
    ROW_FILTER_NONE,
    ROW_FILTER_LEFT,
    ROW_FILTER_UP,
    ROW_FILTER_AVERAGE,
    ROW_FILTER_PAETH
} RowFilter;

typedef struct {
    char type[5];
    EncodedBytes body;
} PngChunk;

/* Reads the chunk at `offset` and steps over it. False if the file ends before the chunk does. */
bool chunk_next(EncodedBytes file, size_t *offset, PngChunk *chunk);
bool chunk_is(const PngChunk *chunk, const char *type);
bool chunk_is_sound(const PngChunk *chunk);

/* Eight bytes of a row, widened so that their sums and differences fit. */
typedef int16_t Samples __attribute__((vector_size(16)));
typedef uint8_t SampleBytes __attribute__((vector_size(8)));

static inline Samples samples_load(const uint8_t *from)
{
    SampleBytes bytes;
    memcpy(&bytes, from, sizeof bytes);
    return __builtin_convertvector(bytes, Samples);
}

/* The first `count` of them, modulo 256. */
static inline void samples_store(uint8_t *to, Samples samples, size_t count)
{
    SampleBytes bytes = __builtin_convertvector(samples, SampleBytes);
    memcpy(to, &bytes, count);
}

static inline Samples samples_absolute(Samples samples)
{
    Samples sign = samples >> 15;
    return (samples ^ sign) - sign;
}

/* The neighbour nearest to left + up - corner. */
static inline Samples paeth_predictor(Samples left, Samples up, Samples corner)
{
    Samples from_left = samples_absolute(up - corner);
    Samples from_up = samples_absolute(left - corner);
    Samples from_corner = samples_absolute(left + up - corner - corner);
    Samples not_up = from_up > from_corner;
    Samples not_left = (from_left > from_up) | (from_left > from_corner);
    return (left & ~not_left) | (((up & ~not_up) | (corner & not_up)) & not_left);
}

#endif
