/* Writes PNG with libdeflate, which is several times quicker than the zlib under libpng. */
#include <libdeflate.h>
#include <stdatomic.h>

#include "base/integer.h"
#include "base/memory.h"
#include "base/text.h"
#include "image/encode.h"
#include "image/png_layout.h"

enum {
    PIXEL_LEVEL = 1, /* higher levels find little more in a render's noise, at several times the cost */
    NOTE_LEVEL = 6,
    LONGEST_PLAIN_NOTE = 1024,
    LARGEST_DATA_CHUNK = 1 << 24,
    BAND_ROWS = 32,
    ROW_MARGIN = sizeof(SampleBytes) /* zeros on each side of a row, as wide as the widest pixel */
};

typedef struct {
    const Image *image;
    uint8_t *lines; /* each row after the byte that names its filter */
    atomic_bool failed;
} PngFilterJob;

static void stage_row(const Image *image, int y, uint8_t *to)
{
    const uint8_t *row = image_row(image, y);
    size_t size = image_row_size(image);
    if (image->type == PIXEL_U8) {
        memcpy(to, row, size);
        return;
    }
    for (size_t i = 0; i < size; i += 2) {
        to[i] = row[i + 1];
        to[i + 1] = row[i];
    }
}

/* Takes whichever of two filters leaves less: averaging suits noise, and Paeth's suits clean edges. */
static void filter_row(const Image *image, const uint8_t *row, const uint8_t *above, uint8_t *trials,
                       uint8_t *line)
{
    typedef int32_t Sums __attribute__((vector_size(2 * sizeof(Samples))));
    size_t size = image_row_size(image);
    size_t pixel_size = size / (size_t)image->width;
    uint8_t *by_average = trials;
    uint8_t *by_paeth = trials + size + ROW_MARGIN;
    Sums advantages = {0};
    for (size_t i = 0; i < size; i += sizeof(SampleBytes)) {
        Samples value = samples_load(row + i);
        Samples left = samples_load(row + i - pixel_size);
        Samples up = samples_load(above + i);
        Samples average = value - ((left + up) >> 1);
        Samples paeth = value - paeth_predictor(left, up, samples_load(above + i - pixel_size));
        samples_store(by_average + i, average, sizeof(SampleBytes));
        samples_store(by_paeth + i, paeth, sizeof(SampleBytes));
        advantages += __builtin_convertvector(samples_absolute(average) - samples_absolute(paeth), Sums);
    }
    int64_t advantage = 0;
    for (size_t i = 0; i < sizeof(SampleBytes); i++) {
        advantage += advantages[i];
    }
    line[0] = advantage >= 0 ? ROW_FILTER_PAETH : ROW_FILTER_AVERAGE;
    memcpy(line + 1, advantage >= 0 ? by_paeth : by_average, size);
}

static void filter_band(void *context, size_t band, int worker)
{
    (void)worker;
    PngFilterJob *filtering = context;
    const Image *image = filtering->image;
    size_t size = image_row_size(image);
    size_t stride = size + ROW_MARGIN;
    uint8_t *scratch = NEW(uint8_t, ROW_MARGIN + 4 * stride);
    if (!scratch) {
        filtering->failed = true;
        return;
    }
    uint8_t *rows[2] = {scratch + ROW_MARGIN, scratch + ROW_MARGIN + stride};
    int first = (int)band * BAND_ROWS;
    if (first > 0) {
        stage_row(image, first - 1, rows[(first - 1) % 2]);
    }
    for (int y = first; y < first + BAND_ROWS && y < image->height; y++) {
        stage_row(image, y, rows[y % 2]);
        filter_row(image, rows[y % 2], rows[(y + 1) % 2], rows[1] + stride,
                   filtering->lines + (size_t)y * (size + 1));
    }
    free(scratch);
}

/* No data if memory runs out. */
static Bytes deflate_bytes(const void *data, size_t size, int level)
{
    Bytes stream = {0};
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(level);
    if (compressor) {
        size_t room = libdeflate_zlib_compress_bound(compressor, size);
        stream.data = malloc(room);
        stream.size = stream.data ? libdeflate_zlib_compress(compressor, data, size, stream.data, room) : 0;
    }
    libdeflate_free_compressor(compressor);
    return stream;
}

static void add_number(Text *out, uint32_t number)
{
    uint32_t stored = __builtin_bswap32(number);
    text_add_bytes(out, &stored, sizeof stored);
}

static void add_chunk(Text *out, const char *type, const void *body, size_t size)
{
    add_number(out, (uint32_t)size);
    text_add(out, type);
    text_add_bytes(out, body, size);
    add_number(out, libdeflate_crc32(libdeflate_crc32(0, type, strlen(type)), body, size));
}

static void add_header(Text *out, const Image *image)
{
    uint32_t sides[2] = {__builtin_bswap32((uint32_t)image->width),
                         __builtin_bswap32((uint32_t)image->height)};
    uint8_t fields[HEADER_CHUNK_SIZE] = {[8] = image->type == PIXEL_U8 ? 8 : 16,
                                         [9] = image->channels == 3 ? COLOR_TYPE_RGB : COLOR_TYPE_RGBA};
    memcpy(fields, sides, sizeof sides);
    const uint8_t perceptual_intent = 0;
    text_add(out, PNG_FILE_SIGNATURE);
    add_chunk(out, "IHDR", fields, sizeof fields);
    add_chunk(out, "sRGB", &perceptual_intent, sizeof perceptual_intent);
}

static bool is_short_ascii(const char *text)
{
    size_t length = 0;
    while (text[length] && (uint8_t)text[length] <= INT8_MAX) {
        length++;
    }
    return !text[length] && length <= LONGEST_PLAIN_NOTE;
}

static void add_note(Text *out, Note note)
{
    Text body = {0};
    text_add_bytes(&body, note.key, strlen(note.key) + 1);
    bool is_plain = is_short_ascii(note.text);
    if (is_plain) {
        text_add(&body, note.text);
    } else {
        static const uint8_t DEFLATED_IN_NO_LANGUAGE[] = {1, 0, 0, 0};
        Bytes stream = deflate_bytes(note.text, strlen(note.text), NOTE_LEVEL);
        body.failed |= !stream.data;
        text_add_bytes(&body, DEFLATED_IN_NO_LANGUAGE, sizeof DEFLATED_IN_NO_LANGUAGE);
        text_add_bytes(&body, stream.data, stream.size);
        free(stream.data);
    }
    out->failed |= body.failed;
    add_chunk(out, is_plain ? "tEXt" : "iTXt", body.data, body.size);
    free(body.data);
}

static void add_pixels(Text *out, const Image *image, Pool *pool)
{
    size_t size = image_size(image) + (size_t)image->height;
    PngFilterJob filtering = {.image = image, .lines = malloc(size)};
    Bytes stream = {0};
    if (filtering.lines) {
        pool_for(pool, ((size_t)image->height + BAND_ROWS - 1) / BAND_ROWS, filter_band, &filtering);
        stream = filtering.failed ? stream : deflate_bytes(filtering.lines, size, PIXEL_LEVEL);
    }
    free(filtering.lines);
    out->failed |= !stream.data;
    for (size_t done = 0; done < stream.size; done += LARGEST_DATA_CHUNK) {
        size_t left = stream.size - done;
        add_chunk(out, "IDAT", stream.data + done, min_size(left, LARGEST_DATA_CHUNK));
    }
    free(stream.data);
}

bool image_encode_png(const Image *image, Notes notes, Pool *pool, Bytes *file, tw_error *error)
{
    *file = (Bytes){0};
    if (image->type == PIXEL_FLOAT || (image->channels != 3 && image->channels != 4)) {
        return fail_with(error, TW_BAD_INPUT, "PNG holds only RGB or RGBA pixels of 8 or 16 bits");
    }
    if (!notes_check(notes, error)) {
        return false;
    }
    Text out = {0};
    add_header(&out, image);
    for (size_t i = 0; i < notes.count; i++) {
        add_note(&out, notes.items[i]);
    }
    add_pixels(&out, image, pool);
    add_chunk(&out, "IEND", "", 0);
    if (out.failed) {
        free(out.data);
        return fail_memory(error);
    }
    *file = (Bytes){(uint8_t *)out.data, out.size};
    return true;
}
