/* Writes EXR in ZIP-compressed scanlines. OpenEXRCore lays out the file; the blocks are compressed here, so
 * that all threads can work on them. */
#include <libdeflate.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "image/encode.h"
#include "image/exr_library.h"
#include "image/formats.h"
#include "math/vector.h"

enum {
    BLOCK_ROWS = 16, /* fixed by the format */
    DEFLATE_LEVEL = 1
};

static const float LARGEST_HALF = 65504;

typedef struct {
    const Image *image;
    const ExrChannel *channels;
    int *order;    /* the image's channels by name, as the file stores them */
    Bytes *blocks; /* with no data where memory ran out */
    size_t block_count;
    ARRAY(uint8_t) out;
} ExrWriter;

static size_t pack_rows(const ExrWriter *writer, int first, int end, uint8_t *to)
{
    const Image *image = writer->image;
    size_t size = 0;
    for (int y = first; y < end; y++) {
        for (int i = 0; i < image->channels; i++) {
            int channel = writer->order[i];
            const float *from = (const float *)image_row(image, y) + channel;
            for (int x = 0; x < image->width; x++, from += image->channels) {
                if (writer->channels[channel].is_half) {
                    uint16_t half = imath_float_to_half(clamp_float(*from, -LARGEST_HALF, LARGEST_HALF));
                    memcpy(to + size, &half, sizeof half);
                    size += sizeof half;
                } else {
                    memcpy(to + size, from, sizeof *from);
                    size += sizeof *from;
                }
            }
        }
    }
    return size;
}

/* What the format deflates: the even bytes and then the odd ones, each as its step from the one before. */
static void predict_bytes(const uint8_t *raw, size_t size, uint8_t *steps)
{
    const uint8_t bias = 128;
    uint8_t previous = bias;
    for (size_t parity = 0; parity < 2; parity++) {
        for (size_t i = parity; i < size; i += 2) {
            *steps++ = (uint8_t)(raw[i] - previous + bias);
            previous = raw[i];
        }
    }
}

static void compress_block(void *context, size_t index, int worker)
{
    (void)worker;
    ExrWriter *writer = context;
    int first = (int)index * BLOCK_ROWS;
    int end = min_int(first + BLOCK_ROWS, writer->image->height);
    size_t room = image_row_size(writer->image) * BLOCK_ROWS;
    uint8_t *raw = NEW(uint8_t, 3 * room);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    if (raw && compressor) {
        uint8_t *steps = raw + room;
        uint8_t *deflated = steps + room;
        size_t raw_size = pack_rows(writer, first, end, raw);
        predict_bytes(raw, raw_size, steps);
        /* A block that does not shrink is stored as it is. */
        size_t size = libdeflate_zlib_compress(compressor, steps, raw_size, deflated, raw_size - 1);
        Bytes *block = &writer->blocks[index];
        block->size = size > 0 ? size : raw_size;
        block->data = NEW(uint8_t, block->size);
        if (block->data) {
            memcpy(block->data, size > 0 ? deflated : raw, block->size);
        }
    }
    libdeflate_free_compressor(compressor);
    free(raw);
}

static int64_t on_write(exr_const_context_t context, void *user, const void *from, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context;
    (void)report;
    ExrWriter *writer = user;
    if (!ARRAY_RESERVE(&writer->out, offset + size + 1)) {
        return -1;
    }
    memcpy(writer->out.items + offset, from, size);
    writer->out.count = max_size(writer->out.count, offset + size);
    return (int64_t)size;
}

static bool write_header(const ExrWriter *writer, exr_context_t context, Notes notes)
{
    const Image *image = writer->image;
    int part = 0;
    Note checksum = BLANK_CHECKSUM_NOTE;
    bool ok = exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part) == EXR_ERR_SUCCESS &&
              exr_initialize_required_attr_simple(context, part, image->width, image->height,
                                                  EXR_COMPRESSION_ZIP) == EXR_ERR_SUCCESS &&
              exr_attr_set_string(context, part, checksum.key, checksum.text) == EXR_ERR_SUCCESS;
    for (int i = 0; ok && i < image->channels; i++) {
        ExrChannel channel = writer->channels[i];
        ok = exr_add_channel(context, part, channel.name, channel.is_half ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT,
                             EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1) == EXR_ERR_SUCCESS;
    }
    for (size_t i = 0; ok && i < notes.count; i++) {
        ok = exr_attr_set_string(context, part, notes.items[i].key, notes.items[i].text) == EXR_ERR_SUCCESS;
    }
    return ok && exr_write_header(context) == EXR_ERR_SUCCESS;
}

static bool write_file(ExrWriter *writer, Notes notes)
{
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = exr_library_stay_quiet;
    setup.user_data = writer;
    setup.write_fn = on_write;
    exr_context_t context = NULL;
    bool ok = exr_start_write(&context, "memory", EXR_WRITE_FILE_DIRECTLY, &setup) == EXR_ERR_SUCCESS &&
              write_header(writer, context, notes);
    for (size_t i = 0; ok && i < writer->block_count; i++) {
        Bytes block = writer->blocks[i];
        ok = block.data && exr_write_scanline_chunk(context, 0, (int)i * BLOCK_ROWS, block.data,
                                                    block.size) == EXR_ERR_SUCCESS;
    }
    return exr_finish(&context) == EXR_ERR_SUCCESS && ok;
}

static void sort_channels(ExrWriter *writer)
{
    for (int channel = 0; channel < writer->image->channels; channel++) {
        int rank = 0;
        for (int other = 0; other < writer->image->channels; other++) {
            rank += strcmp(writer->channels[other].name, writer->channels[channel].name) < 0;
        }
        writer->order[rank] = channel;
    }
}

bool image_encode_exr(const Image *image, const ExrChannel *channels, Notes notes, Pool *pool, Bytes *file,
                      tw_error *error)
{
    *file = (Bytes){0};
    if (image->type != PIXEL_FLOAT) {
        return fail_with(error, TW_BAD_INPUT, "EXR holds only float pixels");
    }
    if (!notes_check(notes, error)) {
        return false;
    }
    size_t block_count = ((size_t)image->height + BLOCK_ROWS - 1) / BLOCK_ROWS;
    ExrWriter writer = {.image = image,
                        .channels = channels,
                        .order = NEW(int, (size_t)image->channels),
                        .blocks = NEW(Bytes, block_count),
                        .block_count = block_count};
    bool ok = writer.order && writer.blocks;
    if (ok) {
        sort_channels(&writer);
        pool_for(pool, block_count, compress_block, &writer);
        ok = write_file(&writer, notes);
        for (size_t i = 0; i < block_count; i++) {
            free(writer.blocks[i].data);
        }
    }
    free(writer.order);
    free(writer.blocks);
    if (!ok) {
        free(writer.out.items);
        return fail_memory(error);
    }
    *file = (Bytes){writer.out.items, writer.out.count};
    notes_seal(*file);
    return true;
}
