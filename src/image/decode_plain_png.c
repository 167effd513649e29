/* Decodes 8-bit RGB and RGBA PNG files that are not interlaced, with libdeflate and vector arithmetic. */
#include <libdeflate.h>

#include "base/memory.h"
#include "base/text.h"
#include "image/png_layout.h"

/* Gives the image's size and kind, but no pixels. */
static bool read_plain_header(const PngChunk *chunk, Image *image)
{
    static const uint8_t USUAL_METHODS[3] = {0};
    const uint8_t *fields = chunk->body.data;
    if (!chunk_is(chunk, "IHDR") || chunk->body.size != HEADER_CHUNK_SIZE || !chunk_is_sound(chunk)) {
        return false;
    }
    uint32_t width = big_endian(fields, 4);
    uint32_t height = big_endian(fields + 4, 4);
    uint8_t depth = fields[8];
    uint8_t color_type = fields[9];
    tw_error unused;
    if (depth != 8 || (color_type != COLOR_TYPE_RGB && color_type != COLOR_TYPE_RGBA) ||
        memcmp(fields + 10, USUAL_METHODS, sizeof USUAL_METHODS) != 0 ||
        !image_check_size(NULL, width, height, &unused)) {
        return false;
    }
    *image = (Image){(int)width, (int)height, color_type == COLOR_TYPE_RGB ? 3 : 4, PIXEL_U8, NULL};
    return true;
}

static bool gather_stream(EncodedBytes file, size_t offset, Text *stream)
{
    PngChunk chunk;
    while (chunk_next(file, &offset, &chunk) && !chunk_is(&chunk, "tRNS")) {
        if (chunk_is(&chunk, "IEND")) {
            return stream->data && !stream->failed;
        }
        if (chunk_is(&chunk, "IDAT")) {
            if (!chunk_is_sound(&chunk)) {
                return false;
            }
            text_add_bytes(stream, chunk.body.data, chunk.body.size);
        }
    }
    return false;
}

/* A pixel at a time, since each is predicted from the one before. Always inlined, so that each filter
 * gets a loop of its own. After an RGB pixel it writes one byte more, which the next replaces. */
static inline __attribute__((always_inline)) void unfilter_pixels(RowFilter filter, size_t pixel_size,
                                                                  const uint8_t *filtered,
                                                                  const uint8_t *above, uint8_t *row,
                                                                  size_t size)
{
    Samples left = {0};
    Samples corner = {0};
    for (size_t i = 0; i < size; i += pixel_size) {
        Samples up = samples_load(above + i);
        Samples prediction = filter == ROW_FILTER_LEFT      ? left
                             : filter == ROW_FILTER_AVERAGE ? (left + up) >> 1
                                                            : paeth_predictor(left, up, corner);
        left = (samples_load(filtered + i) + prediction) & UINT8_MAX;
        samples_store(row + i, left, 4);
        corner = up;
    }
}

static void unfilter_up(const uint8_t *filtered, const uint8_t *above, uint8_t *row, size_t size)
{
    size_t i = 0;
    for (; i + sizeof(SampleBytes) <= size; i += sizeof(SampleBytes)) {
        samples_store(row + i, samples_load(filtered + i) + samples_load(above + i), sizeof(SampleBytes));
    }
    for (; i < size; i++) {
        row[i] = (uint8_t)(filtered[i] + above[i]);
    }
}

static bool unfilter_row(const uint8_t *line, const uint8_t *above, uint8_t *row, const Image *image)
{
    size_t size = image_row_size(image);
    size_t pixel_size = (size_t)image->channels;
    switch (line[0]) {
    case ROW_FILTER_NONE:
        memmove(row, line + 1, size);
        return true;
    case ROW_FILTER_LEFT:
        unfilter_pixels(ROW_FILTER_LEFT, pixel_size, line + 1, above, row, size);
        return true;
    case ROW_FILTER_UP:
        unfilter_up(line + 1, above, row, size);
        return true;
    case ROW_FILTER_AVERAGE:
        unfilter_pixels(ROW_FILTER_AVERAGE, pixel_size, line + 1, above, row, size);
        return true;
    case ROW_FILTER_PAETH:
        unfilter_pixels(ROW_FILTER_PAETH, pixel_size, line + 1, above, row, size);
        return true;
    default:
        return false;
    }
}

/* Works in one buffer: the stream starts a little further in, and each of its lines is a byte longer than a
 * row, so the rows never catch up with what is still to be read. */
static bool inflate_rows(const Text *stream, Image *image)
{
    size_t line_size = image_row_size(image) + 1;
    size_t size = line_size * (size_t)image->height;
    if (size / DEFLATE_MOST_RATIO > stream->size) {
        return false;
    }
    image->pixels = memory_new_aligned(sizeof(Samples) + size, 1);
    uint8_t *lines = image->pixels ? (uint8_t *)image->pixels + sizeof(Samples) : NULL;
    uint8_t *zeros = NEW(uint8_t, line_size);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool ok = lines && zeros && inflater &&
              libdeflate_zlib_decompress(inflater, stream->data, stream->size, lines, size, NULL) ==
                  LIBDEFLATE_SUCCESS;
    for (int y = 0; ok && y < image->height; y++) {
        const uint8_t *above = y > 0 ? image_row(image, y - 1) : zeros;
        ok = unfilter_row(lines + (size_t)y * line_size, above, image_row(image, y), image);
    }
    libdeflate_free_decompressor(inflater);
    free(zeros);
    return ok;
}

bool decode_plain_png(EncodedBytes file, Image *image)
{
    *image = (Image){0};
    size_t offset = FIRST_CHUNK_OFFSET;
    PngChunk header;
    Text stream = {0};
    bool ok = chunk_next(file, &offset, &header) && read_plain_header(&header, image) &&
              gather_stream(file, offset, &stream) && inflate_rows(&stream, image);
    free(stream.data);
    if (!ok) {
        image_free(image);
    }
    return ok;
}
