/* Decodes the first part of an EXR file, in scanlines or tiles, through OpenEXRCore. */
#include <stdio.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "image/decode.h"
#include "image/exr_library.h"
#include "image/formats.h"

enum {
    MOST_CHANNELS_READ = 160,
    LONGEST_CHANNEL_NAME = 255,
    LARGEST_CHUNK = 1 << 30 /* bytes, unpacked */
};

typedef struct {
    EncodedBytes file;
    exr_context_t context;
    exr_decode_pipeline_t pipeline;
    const exr_attr_chlist_t *channels;
    exr_attr_box2i_t data;           /* the pixels that are stored */
    exr_attr_box2i_t display;        /* the picture, which is black where it has no data */
    int sources[MOST_CHANNELS_READ]; /* the file's channel for each of the image's */
    int64_t left;                    /* of the current chunk, in the image */
    int64_t top;
    Image *image;
    tw_error *error;
} ExrReader;

static int64_t on_read(exr_const_context_t context, void *user, void *to, uint64_t size, uint64_t offset,
                       exr_stream_error_func_ptr_t report)
{
    (void)context;
    (void)report;
    EncodedBytes file = ((const ExrReader *)user)->file;
    if (offset >= file.size) {
        return 0;
    }
    size = min_size(size, file.size - offset);
    memcpy(to, file.data + offset, size);
    return (int64_t)size;
}

static int64_t on_size(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((const ExrReader *)user)->file.size;
}

void exr_library_stay_quiet(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context;
    (void)code;
    (void)message;
}

static bool check(const ExrReader *reader, exr_result_t result)
{
    if (result == EXR_ERR_OUT_OF_MEMORY) {
        return fail_memory(reader->error);
    }
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED) {
        return fail_in(reader->error, reader->file.name,
                       "the OpenEXR library cannot read this image's compression; save it with ZIP or PIZ");
    }
    return result == EXR_ERR_SUCCESS ||
           fail_in(reader->error, reader->file.name, "the EXR image is damaged or cut short: %s",
                   exr_get_default_error_message(result));
}

static int64_t box_width(exr_attr_box2i_t box)
{
    return (int64_t)box.max.x - box.min.x + 1;
}

static int64_t box_height(exr_attr_box2i_t box)
{
    return (int64_t)box.max.y - box.min.y + 1;
}

static bool read_header(ExrReader *reader)
{
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = exr_library_stay_quiet;
    setup.user_data = reader;
    setup.read_fn = on_read;
    setup.size_fn = on_size;
    setup.max_tile_width = IMAGE_MOST_SIDE;
    setup.max_tile_height = IMAGE_MOST_SIDE;
    return check(reader, exr_start_read(&reader->context, "memory", &setup)) &&
           check(reader, exr_get_channels(reader->context, 0, &reader->channels)) &&
           check(reader, exr_get_data_window(reader->context, 0, &reader->data)) &&
           check(reader, exr_get_display_window(reader->context, 0, &reader->display)) &&
           stored_check_size(reader->file, box_width(reader->data), box_height(reader->data),
                             reader->error) &&
           stored_check_size(reader->file, box_width(reader->display), box_height(reader->display),
                             reader->error);
}

/* -1 if it is absent. */
static int find_channel(const ExrReader *reader, const char *name)
{
    for (int i = 0; i < reader->channels->num_channels; i++) {
        if (strcmp(reader->channels->entries[i].name.str, name) == 0) {
            return i;
        }
    }
    return -1;
}

/* The red channel of the layer that is the picture: the unnamed one, else Blender's, else the first. */
static const char *find_red(const ExrReader *reader)
{
    const char *best = NULL;
    for (int i = 0; i < reader->channels->num_channels; i++) {
        const char *name = reader->channels->entries[i].name.str;
        const char *dot = strrchr(name, '.');
        if (strcmp(name, "R") == 0) {
            return name;
        }
        if (dot && strcmp(dot, ".R") == 0 && (!best || strstr(name, "Combined.R"))) {
            best = name;
        }
    }
    return best;
}

/* Returns how many channels the image gets: 3 or 4, or 0 if the file has no colour. */
static int choose_colors(ExrReader *reader)
{
    const char *red = find_red(reader);
    int gray = reader->channels->num_channels == 1 ? 0 : find_channel(reader, "Y");
    int layer_length = red ? (int)strlen(red) - 1 : 0;
    for (int i = 0; i < 4; i++) {
        char name[LONGEST_CHANNEL_NAME + 1];
        snprintf(name, sizeof name, "%.*s%c", layer_length, red ? red : "", "RGBA"[i]);
        reader->sources[i] = find_channel(reader, name);
        if (i < 3 && (!red || reader->channels->num_channels == 1)) {
            reader->sources[i] = gray;
        }
    }
    return !red && gray < 0 ? 0 : reader->sources[3] < 0 ? 3 : 4;
}

static float stored_value(const uint8_t *from, uint16_t type)
{
    union {
        uint16_t half;
        uint32_t whole;
        float single;
    } value = {.whole = 0};
    if (type == EXR_PIXEL_HALF) {
        memcpy(&value.half, from, sizeof value.half);
        return imath_half_to_float(value.half);
    }
    memcpy(&value.whole, from, sizeof value.whole);
    return type == EXR_PIXEL_UINT ? (float)value.whole : value.single;
}

static void place_run(const ExrReader *reader, int source, const uint8_t *run, int64_t y)
{
    const Image *image = reader->image;
    const exr_coding_channel_info_t *stored = &reader->pipeline.channels[source];
    for (int channel = 0; channel < image->channels; channel++) {
        if (reader->sources[channel] != source || y < 0 || y >= image->height) {
            continue;
        }
        float *row = image_row(image, (int)y);
        for (int64_t i = reader->left < 0 ? -reader->left : 0;
             i < stored->width && reader->left + i < image->width; i++) {
            row[(reader->left + i) * image->channels + channel] =
                stored_value(run + i * stored->bytes_per_element, stored->data_type);
        }
    }
}

/* Takes the place of the library's own unpacking, which cannot clip to the display window. An unpacked chunk
 * holds each row's channels one after another. */
static exr_result_t place_chunk(exr_decode_pipeline_t *pipeline)
{
    const ExrReader *reader = pipeline->decoding_user_data;
    const uint8_t *run = pipeline->unpacked_buffer;
    uint64_t left = pipeline->chunk.unpacked_size;
    for (int row = 0; row < pipeline->chunk.height; row++) {
        for (int source = 0; source < pipeline->channel_count; source++) {
            const exr_coding_channel_info_t *stored = &pipeline->channels[source];
            uint64_t size = (uint64_t)stored->width * (uint64_t)stored->bytes_per_element;
            if (!run || size > left) {
                return EXR_ERR_CORRUPT_CHUNK;
            }
            place_run(reader, source, run, reader->top + row);
            run += size;
            left -= size;
        }
    }
    return EXR_ERR_SUCCESS;
}

static bool read_chunk(ExrReader *reader, const exr_chunk_info_t *chunk)
{
    exr_decode_pipeline_t *pipeline = &reader->pipeline;
    bool is_raw = chunk->compression == EXR_COMPRESSION_NONE;
    if (chunk->unpacked_size > LARGEST_CHUNK || chunk->packed_size == 0 ||
        (is_raw && chunk->packed_size != chunk->unpacked_size)) {
        return check(reader, EXR_ERR_CORRUPT_CHUNK);
    }
    *pipeline = (exr_decode_pipeline_t)EXR_DECODE_PIPELINE_INITIALIZER;
    bool ok = check(reader, exr_decoding_initialize(reader->context, 0, chunk, pipeline)) &&
              check(reader, exr_decoding_choose_default_routines(reader->context, 0, pipeline));
    /* A chunk that would not shrink is stored as it is. Before 3.3, the library misses that for B44. */
    if (chunk->packed_size == chunk->unpacked_size) {
        pipeline->decompress_fn = NULL;
    }
    pipeline->decoding_user_data = reader;
    pipeline->unpack_and_convert_fn = place_chunk;
    ok = ok && check(reader, exr_decoding_run(reader->context, 0, pipeline));
    exr_decoding_destroy(reader->context, pipeline);
    return ok;
}

static bool read_chunks(ExrReader *reader, bool is_tiled)
{
    exr_context_t context = reader->context;
    int32_t width = (int32_t)box_width(reader->data);
    int32_t height = 0;
    if (!check(reader, is_tiled ? exr_get_tile_sizes(context, 0, 0, 0, &width, &height)
                                : exr_get_scanlines_per_chunk(context, 0, &height)) ||
        !image_check_size(reader->file.name, width, height, reader->error)) {
        return false;
    }
    for (int y = 0; y < box_height(reader->data); y += height) {
        for (int x = 0; x < box_width(reader->data); x += width) {
            exr_chunk_info_t chunk;
            exr_result_t result =
                is_tiled ? exr_read_tile_chunk_info(context, 0, x / width, y / height, 0, 0, &chunk)
                         : exr_read_scanline_chunk_info(context, 0, reader->data.min.y + y, &chunk);
            reader->left = (int64_t)reader->data.min.x + x - reader->display.min.x;
            reader->top = (int64_t)reader->data.min.y + y - reader->display.min.y;
            if (!check(reader, result) || !read_chunk(reader, &chunk)) {
                return false;
            }
        }
    }
    return true;
}

static bool read_pixels(ExrReader *reader, int channel_count)
{
    exr_storage_t storage;
    if (!check(reader, exr_get_storage(reader->context, 0, &storage))) {
        return false;
    }
    bool is_plain = storage == EXR_STORAGE_SCANLINE || storage == EXR_STORAGE_TILED;
    for (int i = 0; i < reader->channels->num_channels; i++) {
        is_plain &=
            reader->channels->entries[i].x_sampling == 1 && reader->channels->entries[i].y_sampling == 1;
    }
    if (!is_plain || channel_count == 0) {
        return fail_in(reader->error, reader->file.name, "the EXR image has %s; save it as flat RGB",
                       is_plain ? "no R, G, B or Y channel" : "deep pixels or subsampled channels");
    }
    return image_create(reader->image, (int)box_width(reader->display), (int)box_height(reader->display),
                        channel_count, PIXEL_FLOAT, reader->error) &&
           read_chunks(reader, storage == EXR_STORAGE_TILED);
}

bool decode_exr(EncodedBytes file, Image *image, tw_error *error)
{
    ExrReader reader = {.file = file, .image = image, .error = error};
    bool ok = read_header(&reader) && read_pixels(&reader, choose_colors(&reader));
    exr_finish(&reader.context);
    return ok;
}

bool image_decode_exr(const char *name, Bytes file, const ExrChannel *channels, int count, Image *image,
                      tw_error *error)
{
    *image = (Image){0};
    ExrReader reader = {.file = {name, file.data, file.size}, .image = image, .error = error};
    bool ok = count <= MOST_CHANNELS_READ ? read_header(&reader)
                                          : fail_in(error, name, "cannot read %d channels at once", count);
    for (int i = 0; ok && i < count; i++) {
        reader.sources[i] = find_channel(&reader, channels[i].name);
        ok = reader.sources[i] >= 0 ||
             fail_in(error, name, "the EXR image has no channel %s", channels[i].name);
    }
    ok = ok && read_pixels(&reader, count);
    exr_finish(&reader.context);
    if (!ok) {
        image_free(image);
    }
    return ok;
}
