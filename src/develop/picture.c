/* Stores a developed picture, whole or as parts that join to the same bytes. */
#include "develop/picture.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "develop/passes.h"
#include "image/decode.h"
#include "image/notes.h"

/* The note that says how a part's picture is to be stored: a version, then the fields of its encoding. */
#define ENCODING_KEY "tweenray.encoding"

enum {
    ENCODING_VERSION = 1,
    ENCODING_FIELDS = 6
};

PictureEncoding picture_encoding(const RenderSettings *settings, ImageFormat format)
{
    const OutputSettings *output = &settings->output;
    return (PictureEncoding){.format = format,
                             .jpeg_quality = output->jpeg_quality,
                             .is_half = output->exr_precision == EXR_PRECISION_HALF,
                             .has_alpha = settings->transparent && format != FORMAT_JPEG,
                             .passes = format == FORMAT_EXR ? passes_wanted(&output->passes) : 0};
}

static int list_channels(PictureEncoding encoding, PictureChannels *channels)
{
    passes_list_channels(encoding.passes, encoding.has_alpha, encoding.is_half, channels);
    return channels->count;
}

int picture_channel_count(PictureEncoding encoding)
{
    PictureChannels channels;
    return list_channels(encoding, &channels);
}

/* Release with free(). NULL when memory runs out. */
static Note *join_notes(Notes first, Notes second)
{
    Note *all = NEW(Note, first.count + second.count);
    for (size_t i = 0; all && i < first.count + second.count; i++) {
        all[i] = i < first.count ? first.items[i] : second.items[i - first.count];
    }
    return all;
}

static bool encode_exr(const Image *image, const ExrChannel *channels, const Manifests *manifests,
                       Notes notes, Pool *pool, Bytes *file, tw_error *error)
{
    ManifestNotes more;
    manifests_list_notes(manifests, &more);
    Note *all = join_notes(notes, (Notes){more.items, more.count});
    bool ok =
        all ? image_encode_exr(image, channels, (Notes){all, notes.count + more.count}, pool, file, error)
            : fail_memory(error);
    free(all);
    return ok;
}

bool picture_encode(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                    tw_error *error)
{
    *file = (Bytes){0};
    PictureChannels channels;
    if (list_channels(encoding, &channels) != image->channels) {
        return fail_with(error, TW_BAD_INPUT, "the picture's channels are not those of its settings");
    }
    switch (encoding.format) {
    case FORMAT_JPEG:
        return image_encode_jpeg(image, encoding.jpeg_quality, notes, file, error);
    case FORMAT_EXR:
        return encode_exr(image, channels.items, &encoding.manifests, notes, pool, file, error);
    case FORMAT_TIFF:
        return image_encode_tiff(image, notes, pool, file, error);
    default:
        return image_encode_png(image, notes, pool, file, error);
    }
}

bool picture_encode_part(const Image *image, PictureEncoding encoding, Notes notes, Pool *pool, Bytes *file,
                         tw_error *error)
{
    char text[ENCODING_FIELDS * sizeof "-2147483648"];
    snprintf(text, sizeof text, "%d %d %d %d %d %u", ENCODING_VERSION, (int)encoding.format,
             encoding.jpeg_quality, encoding.is_half, encoding.has_alpha, encoding.passes);
    Note *all = join_notes(notes, (Notes){&(Note){ENCODING_KEY, text}, 1});
    if (!all) {
        *file = (Bytes){0};
        return fail_memory(error);
    }
    encoding.format = encoding.format == FORMAT_EXR ? FORMAT_EXR : FORMAT_PNG;
    encoding.is_half = false;
    bool ok = picture_encode(image, encoding, (Notes){all, notes.count + 1}, pool, file, error);
    free(all);
    return ok;
}

static bool parse_encoding(const char *text, PictureEncoding *encoding)
{
    static const unsigned long MOST[ENCODING_FIELDS] = {ENCODING_VERSION, FORMAT_TIFF, 100, 1, 1, UINT32_MAX};
    unsigned long fields[ENCODING_FIELDS];
    for (size_t i = 0; i < ENCODING_FIELDS; i++) {
        char *end;
        fields[i] = strtoul(text, &end, 10);
        if (end == text || fields[i] > MOST[i]) {
            return false;
        }
        text = end;
    }
    *encoding = (PictureEncoding){.format = (ImageFormat)fields[1],
                                  .jpeg_quality = (int)fields[2],
                                  .is_half = fields[3] != 0,
                                  .has_alpha = fields[4] != 0,
                                  .passes = (unsigned)fields[5]};
    return passes_are_valid(fields[5]);
}

bool picture_decode_part(const char *name, Bytes file, Image *image, PictureEncoding *encoding, Arena *arena,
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
    PictureChannels channels;
    int count = list_channels(*encoding, &channels);
    return manifests_read(&encoding->manifests, file, arena, error) &&
           image_decode_exr(name, file, channels.items, count, image, error);
}
