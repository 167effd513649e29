/* Stores a developed picture, whole or as parts that join to the same bytes. */
#include "develop/picture.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "image/decode.h"
#include "image/notes.h"
#include "render/film/film.h"

/* The note that says how a part's picture is to be stored: a version, then the fields of its encoding. */
#define ENCODING_KEY "tweenray.encoding"

enum {
    ENCODING_VERSION = 1,
    ENCODING_FIELDS = 6,
    EXR_PASSES = PASS_DEPTH | PASS_NORMAL | PASS_ALBEDO | PASS_MOTION | PASS_OBJECT
};

static const struct {
    const char *name;
    unsigned pass; /* 0 for the colour */
    bool needs_float;
} CHANNELS[] = {
    {"R", 0, false},
    {"G", 0, false},
    {"B", 0, false},
    {"A", 0, false},
    {"Z", PASS_DEPTH, true},
    {"normal.X", PASS_NORMAL, false},
    {"normal.Y", PASS_NORMAL, false},
    {"normal.Z", PASS_NORMAL, false},
    {"albedo.R", PASS_ALBEDO, false},
    {"albedo.G", PASS_ALBEDO, false},
    {"albedo.B", PASS_ALBEDO, false},
    {"motion.X", PASS_MOTION, false},
    {"motion.Y", PASS_MOTION, false},
    {"object.id", PASS_OBJECT, true},
};

PictureEncoding picture_encoding(const RenderSettings *settings, ImageFormat format)
{
    const OutputSettings *output = &settings->output;
    unsigned passes = (output->passes.depth ? PASS_DEPTH : 0U) | (output->passes.normal ? PASS_NORMAL : 0U) |
                      (output->passes.albedo ? PASS_ALBEDO : 0U) |
                      (output->passes.motion ? PASS_MOTION : 0U) | (output->passes.object ? PASS_OBJECT : 0U);
    return (PictureEncoding){.format = format,
                             .jpeg_quality = output->jpeg_quality,
                             .is_half = output->exr_precision == EXR_PRECISION_HALF,
                             .has_alpha = settings->transparent && format != FORMAT_JPEG,
                             .passes = format == FORMAT_EXR ? passes : 0};
}

static int list_channels(PictureEncoding encoding, ExrChannel channels[COUNT_OF(CHANNELS)])
{
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(CHANNELS); i++) {
        bool is_color = strcmp(CHANNELS[i].name, "A") != 0 || encoding.has_alpha;
        if (CHANNELS[i].pass ? (CHANNELS[i].pass & encoding.passes) != 0 : is_color) {
            channels[count++] = (ExrChannel){CHANNELS[i].name, encoding.is_half && !CHANNELS[i].needs_float};
        }
    }
    return count;
}

int picture_channel_count(PictureEncoding encoding)
{
    ExrChannel channels[COUNT_OF(CHANNELS)];
    return list_channels(encoding, channels);
}

bool picture_encode(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                    tw_error *error)
{
    ExrChannel channels[COUNT_OF(CHANNELS)];
    if (list_channels(encoding, channels) != image->channels) {
        *file = (Bytes){0};
        return fail_with(error, TW_BAD_INPUT, "the picture's channels are not those of its settings");
    }
    switch (encoding.format) {
    case FORMAT_JPEG:
        return image_encode_jpeg(image, encoding.jpeg_quality, notes, file, error);
    case FORMAT_EXR:
        return image_encode_exr(image, channels, notes, pool, file, error);
    default:
        return image_encode_png(image, notes, pool, file, error);
    }
}

bool picture_encode_part(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                         tw_error *error)
{
    Note *all = NEW(Note, notes.count + 1);
    if (!all) {
        *file = (Bytes){0};
        return fail_memory(error);
    }
    char text[ENCODING_FIELDS * sizeof "-2147483648"];
    snprintf(text, sizeof text, "%d %d %d %d %d %u", ENCODING_VERSION, (int)encoding.format,
             encoding.jpeg_quality, encoding.is_half, encoding.has_alpha, encoding.passes);
    for (size_t i = 0; i <= notes.count; i++) {
        all[i] = i < notes.count ? notes.items[i] : (Note){ENCODING_KEY, text};
    }
    encoding.format = encoding.format == FORMAT_EXR ? FORMAT_EXR : FORMAT_PNG;
    encoding.is_half = false;
    bool ok = picture_encode(image, encoding, (Notes){all, notes.count + 1}, pool, file, error);
    free(all);
    return ok;
}

static bool parse_encoding(const char *text, PictureEncoding *encoding)
{
    static const unsigned long MOST[ENCODING_FIELDS] = {ENCODING_VERSION, FORMAT_EXR, 100, 1, 1, EXR_PASSES};
    unsigned long fields[ENCODING_FIELDS];
    for (size_t i = 0; i < ENCODING_FIELDS; i++) {
        char *end;
        fields[i] = strtoul(text, &end, 10);
        if (end == text || fields[i] > MOST[i]) {
            return false;
        }
        text = end;
    }
    *encoding = (PictureEncoding){(ImageFormat)fields[1], (int)fields[2], fields[3] != 0, fields[4] != 0,
                                  (unsigned)fields[5]};
    return true;
}

bool picture_decode_part(const char *name, Bytes file, Image *image, PictureEncoding *encoding,
                         tw_error *error)
{
    *image = (Image){0};
    char *text;
    if (!image_find_note(file.data, file.size, ENCODING_KEY, &text, error)) {
        return false;
    }
    bool is_part = text && parse_encoding(text, encoding);
    free(text);
    if (!is_part) {
        return fail_in(error, name, "this is not a region that this version of Tweenray can join");
    }
    if (encoding->format != FORMAT_EXR) {
        return image_decode(name, file.data, file.size, image, error);
    }
    ExrChannel channels[COUNT_OF(CHANNELS)];
    int count = list_channels(*encoding, channels);
    return image_decode_exr(name, file, channels, count, image, error);
}
