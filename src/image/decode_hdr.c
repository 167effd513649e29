/* Reads Radiance HDR pictures: Ward's shared-exponent pixels ("Real Pixels", Graphics Gems II), flat or in
 * either run-length code, in any of the eight orientations. */
#include <math.h>
#include <string.h>

#include "base/byte_order.h"
#include "base/memory.h"
#include "base/word.h"
#include "image/formats.h"

enum {
    RGBE_SIZE = 4,
    EXPONENT_BIAS = 128 + 8,
    RUN_FLAG = 128,
    SHORTEST_CODED_LINE = 8,
    LONGEST_CODED_LINE = 0x7fff,
    MOST_REPEAT_SHIFT = 16
};

typedef struct {
    EncodedBytes file;
    size_t offset;
} HdrReader;

/* One half of a line such as "-Y 512 +X 1024". */
typedef struct {
    bool is_x;
    bool is_reversed; /* against our order, which is rightwards and downwards */
    int64_t count;
} HdrAxis;

/* NULL if the file has fewer bytes left. */
static const uint8_t *take(HdrReader *reader, size_t size)
{
    if (size > reader->file.size - reader->offset) {
        return NULL;
    }
    reader->offset += size;
    return reader->file.data + reader->offset - size;
}

static bool skip(HdrReader *reader, const char *text)
{
    return stored_has(reader->file, reader->offset, text) && take(reader, strlen(text));
}

static void skip_blanks(HdrReader *reader)
{
    while (skip(reader, " ") || skip(reader, "\t") || skip(reader, "\r")) {
    }
}

static bool read_variables(HdrReader *reader, tw_error *error)
{
    while (!skip(reader, "\n") && !skip(reader, "\r\n")) {
        if (skip(reader, "FORMAT=")) {
            skip_blanks(reader);
            if (!skip(reader, "32-bit_rle_rgbe")) {
                return fail_in(error, reader->file.name, "the HDR image's format is not 32-bit_rle_rgbe");
            }
        }
        while (!skip(reader, "\n")) {
            if (!take(reader, 1)) {
                return fail_in(error, reader->file.name, "the HDR image ends inside its header");
            }
        }
    }
    return true;
}

static bool read_axis(HdrReader *reader, HdrAxis *axis)
{
    skip_blanks(reader);
    const uint8_t *word = take(reader, 2);
    if (!word || (word[0] != '+' && word[0] != '-') || (word[1] != 'X' && word[1] != 'Y')) {
        return false;
    }
    *axis = (HdrAxis){.is_x = word[1] == 'X', .is_reversed = (word[1] == 'X') == (word[0] == '-')};
    skip_blanks(reader);
    const uint8_t *data = reader->file.data;
    while (reader->offset < reader->file.size && word_is_digit((char)data[reader->offset]) &&
           axis->count <= INT32_MAX) {
        axis->count = axis->count * 10 + data[reader->offset++] - '0';
    }
    skip_blanks(reader);
    return true;
}

/* The newer code: each of a pixel's four bytes has runs and literals of its own. */
static bool read_coded_line(HdrReader *reader, uint8_t *line, size_t length)
{
    for (size_t component = 0; component < RGBE_SIZE; component++) {
        for (size_t done = 0; done < length;) {
            const uint8_t *code = take(reader, 1);
            if (!code) {
                return false;
            }
            bool is_run = *code > RUN_FLAG;
            size_t count = is_run ? *code - (size_t)RUN_FLAG : *code;
            const uint8_t *values = take(reader, is_run ? 1 : count);
            if (!values || count == 0 || count > length - done) {
                return false;
            }
            for (size_t i = 0; i < count; i++) {
                line[RGBE_SIZE * done++ + component] = values[is_run ? 0 : i];
            }
        }
    }
    return true;
}

/* Whole pixels, where (1, 1, 1, n) repeats the last one, and each marker in a row counts 256 times more. */
static bool read_flat_line(HdrReader *reader, uint8_t *line, size_t length)
{
    unsigned shift = 0;
    for (size_t done = 0; done < length;) {
        const uint8_t *pixel = take(reader, RGBE_SIZE);
        if (!pixel) {
            return false;
        }
        bool is_repeat = done > 0 && pixel[0] == 1 && pixel[1] == 1 && pixel[2] == 1;
        size_t count = is_repeat ? (size_t)pixel[3] << shift : 1;
        if (count > length - done || (is_repeat && shift >= MOST_REPEAT_SHIFT)) {
            return false;
        }
        for (size_t i = 0; i < count; i++, done++) {
            memcpy(line + RGBE_SIZE * done, is_repeat ? line + RGBE_SIZE * (done - 1) : pixel, RGBE_SIZE);
        }
        shift = is_repeat ? shift + 8 : 0;
    }
    return true;
}

static bool read_line(HdrReader *reader, uint8_t *line, size_t length)
{
    const uint8_t *mark = take(reader, RGBE_SIZE);
    if (!mark) {
        return false;
    }
    if (length >= SHORTEST_CODED_LINE && length <= LONGEST_CODED_LINE && mark[0] == 2 && mark[1] == 2 &&
        mark[2] < RUN_FLAG) {
        return big_endian(mark + 2, 2) == length && read_coded_line(reader, line, length);
    }
    reader->offset -= RGBE_SIZE;
    return read_flat_line(reader, line, length);
}

/* Pixels between the image's first one and step number `index` along an axis. */
static int64_t axis_offset(HdrAxis axis, int64_t index, const Image *image)
{
    return (axis.is_reversed ? axis.count - 1 - index : index) * (axis.is_x ? 1 : image->width);
}

static void place_lines(HdrReader reader, const HdrAxis axes[2], uint8_t *line, Image *image)
{
    float scales[UINT8_MAX + 1] = {0};
    for (int exponent = 1; exponent <= UINT8_MAX; exponent++) {
        scales[exponent] = ldexpf(1, exponent - EXPONENT_BIAS);
    }
    for (int64_t outer = 0; outer < axes[0].count; outer++) {
        read_line(&reader, line, (size_t)axes[1].count);
        float *start = (float *)image->pixels + 3 * axis_offset(axes[0], outer, image);
        for (int64_t inner = 0; inner < axes[1].count; inner++) {
            const uint8_t *pixel = line + RGBE_SIZE * inner;
            float *color = start + 3 * axis_offset(axes[1], inner, image);
            for (int channel = 0; channel < 3; channel++) {
                color[channel] = (float)pixel[channel] * scales[pixel[3]];
            }
        }
    }
}

/* Comes before the pixels are allocated, so that a short file cannot claim much memory. */
static bool check_lines(HdrReader reader, const HdrAxis axes[2], uint8_t *line, tw_error *error)
{
    for (int64_t outer = 0; outer < axes[0].count; outer++) {
        if (!read_line(&reader, line, (size_t)axes[1].count)) {
            return fail_in(error, reader.file.name, "the HDR image is damaged or cut short in scanline %d",
                           (int)outer + 1);
        }
    }
    return true;
}

bool decode_hdr(EncodedBytes file, Image *image, tw_error *error)
{
    HdrReader reader = {file, 0};
    if (!read_variables(&reader, error)) {
        return false;
    }
    HdrAxis axes[2];
    if (!read_axis(&reader, &axes[0]) || !read_axis(&reader, &axes[1]) || axes[0].is_x == axes[1].is_x ||
        !skip(&reader, "\n")) {
        return fail_in(error, file.name, "the HDR image has no size line such as \"-Y 512 +X 1024\"");
    }
    int64_t width = axes[axes[0].is_x ? 0 : 1].count;
    int64_t height = axes[axes[0].is_x ? 1 : 0].count;
    if (!stored_check_size(file, width, height, error)) {
        return false;
    }
    uint8_t *line = memory_new((size_t)axes[1].count, RGBE_SIZE);
    if (!line) {
        return fail_memory(error);
    }
    bool ok = check_lines(reader, axes, line, error) &&
              image_create(image, (int)width, (int)height, 3, PIXEL_FLOAT, error);
    if (ok) {
        place_lines(reader, axes, line, image);
    }
    free(line);
    return ok;
}
