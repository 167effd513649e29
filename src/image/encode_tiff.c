/* Writes TIFF in deflated strips. The directory comes first, and the notes are the lines of its description.
 * libtiff is not used, since it compresses on one thread and its bytes differ from version to version. */
#include <libdeflate.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "base/text.h"
#include "image/encode.h"
#include "image/formats.h"
#include "image/tiff_layout.h"

enum {
    STRIP_ROWS = 32,
    DEFLATE_LEVEL = 1,
    MOST_TAGS = 17
};

typedef struct {
    const Image *image;
    Bytes *strips; /* with no data where memory ran out */
    size_t strip_count;
    Text directory; /* with the file's header */
    Text values;    /* that are too long for their entries, and follow the directory */
    size_t values_offset;
} TiffWriter;

/* Predictor 2: each sample as its step from the one to its left. */
static void predict_row(const Image *image, int y, void *steps)
{
    size_t channels = (size_t)image->channels;
    const uint8_t *bytes = image_row(image, y);
    const uint16_t *words = image_row(image, y);
    for (size_t i = 0; i < (size_t)image->width * channels; i++) {
        if (image->type == PIXEL_U8) {
            ((uint8_t *)steps)[i] = (uint8_t)(bytes[i] - (i < channels ? 0 : bytes[i - channels]));
        } else {
            ((uint16_t *)steps)[i] = (uint16_t)(words[i] - (i < channels ? 0 : words[i - channels]));
        }
    }
}

static void compress_strip(void *context, size_t index, int worker)
{
    (void)worker;
    TiffWriter *writer = context;
    int first = (int)index * STRIP_ROWS;
    int rows = min_int(STRIP_ROWS, writer->image->height - first);
    size_t row_size = image_row_size(writer->image);
    size_t size = row_size * (size_t)rows;
    uint8_t *steps = NEW(uint8_t, size);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    if (steps && compressor) {
        for (int row = 0; row < rows; row++) {
            predict_row(writer->image, first + row, steps + (size_t)row * row_size);
        }
        size_t room = libdeflate_zlib_compress_bound(compressor, size);
        Bytes *strip = &writer->strips[index];
        strip->data = NEW(uint8_t, room);
        strip->size = strip->data ? libdeflate_zlib_compress(compressor, steps, size, strip->data, room) : 0;
    }
    libdeflate_free_compressor(compressor);
    free(steps);
}

static void add_number(Text *text, size_t value, size_t size)
{
    const uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16),
                             (uint8_t)(value >> 24)};
    text_add_bytes(text, bytes, size);
}

/* Starts an entry whose values take `size` bytes, and returns the text that they are to be added to. */
static Text *add_entry(TiffWriter *writer, TiffTag tag, TiffType type, size_t count, size_t size)
{
    add_number(&writer->directory, tag, 2);
    add_number(&writer->directory, type, 2);
    add_number(&writer->directory, count, 4);
    if (size <= 4) {
        return &writer->directory;
    }
    add_number(&writer->values, 0, writer->values.size % 2);
    add_number(&writer->directory, writer->values_offset + writer->values.size, 4);
    return &writer->values;
}

static void add_single(TiffWriter *writer, TiffTag tag, TiffType type, int value)
{
    add_number(add_entry(writer, tag, type, 1, 4), (size_t)value, 4);
}

static void add_resolution(TiffWriter *writer, TiffTag tag)
{
    const size_t DOTS_PER_INCH = 72;
    Text *values = add_entry(writer, tag, TIFF_TYPE_RATIONAL, 1, 8);
    add_number(values, DOTS_PER_INCH, 4);
    add_number(values, 1, 4);
}

/* Tags must rise. The strips lie from `strips_offset` on. */
static void add_directory(TiffWriter *writer, const Text *description, size_t strips_offset)
{
    enum {
        DEFLATE = 8,
        RGB = 2,
        INTERLEAVED = 1,
        INCH = 2,
        STEPS = 2,
        STRAIGHT_ALPHA = 2,
        TOP_LEFT = 1
    };
    const Image *image = writer->image;
    size_t channels = (size_t)image->channels;
    size_t strips = writer->strip_count;
    size_t tags = MOST_TAGS - (channels == 3);
    writer->directory.size = writer->values.size = 0;
    writer->values_offset = TIFF_FIRST_ENTRY_OFFSET + tags * TIFF_ENTRY_SIZE + 4;
    text_add_bytes(&writer->directory, TIFF_OWN_HEADER, TIFF_OWN_HEADER_SIZE);
    add_number(&writer->directory, tags, 2);
    add_single(writer, TIFF_TAG_WIDTH, TIFF_TYPE_LONG, image->width);
    add_single(writer, TIFF_TAG_HEIGHT, TIFF_TYPE_LONG, image->height);
    Text *values = add_entry(writer, TIFF_TAG_BITS, TIFF_TYPE_SHORT, channels, 2 * channels);
    for (size_t i = 0; i < channels; i++) {
        add_number(values, 8 * image_sample_size(image), 2);
    }
    add_single(writer, TIFF_TAG_COMPRESSION, TIFF_TYPE_SHORT, DEFLATE);
    add_single(writer, TIFF_TAG_PHOTOMETRIC, TIFF_TYPE_SHORT, RGB);
    values =
        add_entry(writer, TIFF_TAG_DESCRIPTION, TIFF_TYPE_TEXT, description->size + 1, description->size + 1);
    text_add_bytes(values, description->data, description->size + 1);
    values = add_entry(writer, TIFF_TAG_STRIP_OFFSETS, TIFF_TYPE_LONG, strips, 4 * strips);
    for (size_t i = 0; i < strips; strips_offset += writer->strips[i++].size) {
        add_number(values, strips_offset, 4);
    }
    add_single(writer, TIFF_TAG_ORIENTATION, TIFF_TYPE_SHORT, TOP_LEFT);
    add_single(writer, TIFF_TAG_SAMPLES, TIFF_TYPE_SHORT, image->channels);
    add_single(writer, TIFF_TAG_STRIP_ROWS, TIFF_TYPE_LONG, STRIP_ROWS);
    values = add_entry(writer, TIFF_TAG_STRIP_SIZES, TIFF_TYPE_LONG, strips, 4 * strips);
    for (size_t i = 0; i < strips; i++) {
        add_number(values, writer->strips[i].size, 4);
    }
    add_resolution(writer, TIFF_TAG_X_RESOLUTION);
    add_resolution(writer, TIFF_TAG_Y_RESOLUTION);
    add_single(writer, TIFF_TAG_PLANES, TIFF_TYPE_SHORT, INTERLEAVED);
    add_single(writer, TIFF_TAG_RESOLUTION_UNIT, TIFF_TYPE_SHORT, INCH);
    add_single(writer, TIFF_TAG_PREDICTOR, TIFF_TYPE_SHORT, STEPS);
    if (channels == 4) {
        add_single(writer, TIFF_TAG_EXTRA_SAMPLES, TIFF_TYPE_SHORT, STRAIGHT_ALPHA);
    }
    add_number(&writer->directory, 0, 4);
}

/* The directory is made twice, since the strips' places follow from its size. */
static bool assemble(TiffWriter *writer, Notes notes)
{
    Text description = {0};
    for (size_t i = 0; i <= notes.count; i++) {
        Note note = i == 0 ? BLANK_CHECKSUM_NOTE : notes.items[i - 1];
        text_format(&description, "%s%s=%s", i > 0 ? "\n" : "", note.key, note.text);
    }
    bool ok = !description.failed;
    if (ok) {
        add_directory(writer, &description, 0);
        add_directory(writer, &description, writer->directory.size + writer->values.size);
        ok = !writer->values.failed;
    }
    free(description.data);
    if (ok) {
        text_add_bytes(&writer->directory, writer->values.data, writer->values.size);
    }
    for (size_t i = 0; ok && i < writer->strip_count; i++) {
        ok = writer->strips[i].size > 0;
        if (ok) {
            text_add_bytes(&writer->directory, writer->strips[i].data, writer->strips[i].size);
        }
    }
    return ok && !writer->directory.failed;
}

bool image_encode_tiff(const Image *image, Notes notes, Pool *pool, Bytes *file, tw_error *error)
{
    *file = (Bytes){0};
    if (image->type == PIXEL_FLOAT || image->channels > 4) {
        return fail_with(error, TW_BAD_INPUT, "TIFF is written only from RGB or RGBA of 8 or 16 bits");
    }
    if (!notes_check(notes, error)) {
        return false;
    }
    size_t strip_count = ((size_t)image->height + STRIP_ROWS - 1) / STRIP_ROWS;
    TiffWriter writer = {.image = image, .strips = NEW(Bytes, strip_count), .strip_count = strip_count};
    if (!writer.strips) {
        return fail_memory(error);
    }
    pool_for(pool, strip_count, compress_strip, &writer);
    bool ok = assemble(&writer, notes);
    for (size_t i = 0; i < strip_count; i++) {
        free(writer.strips[i].data);
    }
    free(writer.strips);
    free(writer.values.data);
    if (!ok) {
        free(writer.directory.data);
        return fail_memory(error);
    }
    *file = (Bytes){(uint8_t *)writer.directory.data, writer.directory.size};
    notes_seal(*file);
    return true;
}
