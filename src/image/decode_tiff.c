/* Decodes the first picture of a TIFF file through libtiff. Grey and RGB keep their 16 bits or floats. */
#include <stdio.h>
#include <tiffio.h>

#include "base/integer.h"
#include "base/memory.h"
#include "base/shared_library.h"
#include "image/formats.h"

#define TIFF_FUNCTIONS(X)                                                                                    \
    X(TIFFOpenOptionsAlloc);                                                                                 \
    X(TIFFOpenOptionsFree);                                                                                  \
    X(TIFFOpenOptionsSetErrorHandlerExtR);                                                                   \
    X(TIFFOpenOptionsSetWarningHandlerExtR);                                                                 \
    X(TIFFOpenOptionsSetMaxSingleMemAlloc);                                                                  \
    X(TIFFClientOpenExt);                                                                                    \
    X(TIFFClose);                                                                                            \
    X(TIFFGetField);                                                                                         \
    X(TIFFGetFieldDefaulted);                                                                                \
    X(TIFFIsTiled);                                                                                          \
    X(TIFFComputeTile);                                                                                      \
    X(TIFFComputeStrip);                                                                                     \
    X(TIFFReadEncodedTile);                                                                                  \
    X(TIFFReadEncodedStrip);                                                                                 \
    X(TIFFReadRGBAImageOriented)

typedef struct {
#define DECLARE(name) __typeof__(name) *(name) /* NOLINT(bugprone-macro-parentheses): a declaration */
    TIFF_FUNCTIONS(DECLARE);
#undef DECLARE
    TIFF *tiff;
    EncodedBytes file;
    uint64_t offset;
    char cause[200]; /* libtiff's first error */
} TiffReader;

/* A block is a tile or a strip. */
typedef struct {
    uint32_t width, height;
    uint32_t block_width, block_height;
    uint16_t samples, bits, format, photometric, planes, orientation;
    int colors;
    bool has_alpha;
    bool is_premultiplied;
} TiffLayout;

static tmsize_t read_bytes(thandle_t handle, void *to, tmsize_t wanted)
{
    TiffReader *reader = handle;
    if (wanted <= 0 || reader->offset >= reader->file.size) {
        return 0;
    }
    size_t size = min_size((size_t)wanted, reader->file.size - reader->offset);
    memcpy(to, reader->file.data + reader->offset, size);
    reader->offset += size;
    return (tmsize_t)size;
}

static toff_t seek_bytes(thandle_t handle, toff_t offset, int whence)
{
    TiffReader *reader = handle;
    reader->offset = offset + (whence == SEEK_CUR   ? reader->offset
                               : whence == SEEK_END ? reader->file.size
                                                    : 0);
    return reader->offset;
}

static toff_t count_bytes(thandle_t handle)
{
    return ((const TiffReader *)handle)->file.size;
}

static int close_bytes(thandle_t handle)
{
    (void)handle;
    return 0;
}

/* With no reader it is a warning, which is dropped. */
PRINTF_LIKE(4, 0)
static int note_error(TIFF *tiff, void *user, const char *module, const char *format, va_list arguments)
{
    (void)tiff;
    (void)module;
    TiffReader *reader = user;
    if (reader && !reader->cause[0]) {
        vsnprintf(reader->cause, sizeof reader->cause, format, arguments);
    }
    return 1;
}

static bool fail_damaged(const TiffReader *reader, tw_error *error)
{
    return fail_in(error, reader->file.name, "this TIFF image cannot be read: %s",
                   reader->cause[0] ? reader->cause : "it is damaged");
}

static bool open_file(TiffReader *reader, tw_error *error)
{
    void *library = shared_library_open(TWEENRAY_TIFF_SONAME);
    bool is_found = library != NULL;
#define FIND(name) is_found = is_found && shared_library_find(library, #name, &reader->name)
    TIFF_FUNCTIONS(FIND);
#undef FIND
    if (!is_found) {
        return fail_with(error, TW_SYSTEM, "a TIFF image needs libtiff, which cannot be loaded: %s",
                         dlerror());
    }
    TIFFOpenOptions *options = reader->TIFFOpenOptionsAlloc();
    if (!options) {
        return fail_memory(error);
    }
    reader->TIFFOpenOptionsSetErrorHandlerExtR(options, note_error, reader);
    reader->TIFFOpenOptionsSetWarningHandlerExtR(options, note_error, NULL);
    reader->TIFFOpenOptionsSetMaxSingleMemAlloc(
        options, (tmsize_t)(sizeof(uint32_t) *
                            (IMAGE_MOST_BASE_PIXELS + reader->file.size * IMAGE_MOST_PIXELS_PER_BYTE)));
    reader->tiff = reader->TIFFClientOpenExt("image", "rm", reader, read_bytes, read_bytes, seek_bytes,
                                             close_bytes, count_bytes, NULL, NULL, options);
    reader->TIFFOpenOptionsFree(options);
    return reader->tiff || fail_damaged(reader, error);
}

static TiffLayout read_layout(const TiffReader *reader)
{
    TIFF *tiff = reader->tiff;
    TiffLayout layout = {0};
    reader->TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &layout.width);
    reader->TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &layout.height);
    reader->TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &layout.photometric);
    reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &layout.samples);
    reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &layout.bits);
    reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &layout.format);
    reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &layout.planes);
    reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &layout.orientation);
    layout.block_width = layout.width;
    if (reader->TIFFIsTiled(tiff)) {
        reader->TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &layout.block_width);
        reader->TIFFGetField(tiff, TIFFTAG_TILELENGTH, &layout.block_height);
    } else {
        reader->TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &layout.block_height);
        layout.block_height = (uint32_t)min_size(layout.block_height, layout.height);
    }
    uint16_t extra_count = 0;
    const uint16_t *extras = NULL;
    reader->TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    layout.colors = layout.photometric == PHOTOMETRIC_RGB ? 3 : 1;
    layout.has_alpha =
        extra_count > 0 && layout.samples > layout.colors && extras[0] != EXTRASAMPLE_UNSPECIFIED;
    layout.is_premultiplied = layout.has_alpha && extras[0] == EXTRASAMPLE_ASSOCALPHA;
    return layout;
}

static bool is_plain(const TiffLayout *layout)
{
    const int MOST_SAMPLES = 8;
    bool is_whole = layout->format == SAMPLEFORMAT_UINT && (layout->bits == 8 || layout->bits == 16);
    return (layout->photometric == PHOTOMETRIC_RGB || layout->photometric == PHOTOMETRIC_MINISBLACK) &&
           (is_whole || (layout->format == SAMPLEFORMAT_IEEEFP && layout->bits == 32)) &&
           layout->samples >= layout->colors && layout->samples <= MOST_SAMPLES &&
           layout->orientation == ORIENTATION_TOPLEFT;
}

/* Copies the samples that a block holds. `plane` is the first of them, and `count` their number. */
static void copy_block(const TiffLayout *layout, const uint8_t *block, const uint32_t corner[2], int plane,
                       int count, Image *image)
{
    size_t size = image_sample_size(image);
    size_t columns = min_size(layout->block_width, layout->width - corner[0]);
    for (int channel = 0; channel < image->channels; channel++) {
        int sample = (channel == 3 ? layout->colors : min_int(channel, layout->colors - 1)) - plane;
        for (uint32_t y = 0;
             sample >= 0 && sample < count && y < layout->block_height && corner[1] + y < layout->height;
             y++) {
            const uint8_t *from =
                block + ((size_t)y * layout->block_width * (size_t)count + (size_t)sample) * size;
            uint8_t *to = image_row(image, (int)(corner[1] + y));
            for (size_t x = 0; x < columns; x++) {
                memcpy(to + ((corner[0] + x) * (size_t)image->channels + (size_t)channel) * size,
                       from + x * (size_t)count * size, size);
            }
        }
    }
}

static bool read_blocks(TiffReader *reader, const TiffLayout *layout, Image *image, tw_error *error)
{
    TIFF *tiff = reader->tiff;
    int count = layout->planes == PLANARCONFIG_SEPARATE ? 1 : layout->samples;
    size_t size =
        (size_t)layout->block_width * layout->block_height * (size_t)count * image_sample_size(image);
    uint8_t *block = NEW(uint8_t, size);
    bool ok = block || fail_memory(error);
    for (uint16_t plane = 0; ok && plane < layout->samples; plane = (uint16_t)(plane + count)) {
        for (uint32_t y = 0; ok && y < layout->height; y += layout->block_height) {
            for (uint32_t x = 0; ok && x < layout->width; x += layout->block_width) {
                tmsize_t read =
                    reader->TIFFIsTiled(tiff)
                        ? reader->TIFFReadEncodedTile(tiff, reader->TIFFComputeTile(tiff, x, y, 0, plane),
                                                      block, (tmsize_t)size)
                        : reader->TIFFReadEncodedStrip(tiff, reader->TIFFComputeStrip(tiff, y, plane), block,
                                                       (tmsize_t)size);
                ok = read > 0 || fail_damaged(reader, error);
                copy_block(layout, block, (const uint32_t[]){x, y}, plane, count, image);
            }
        }
    }
    free(block);
    return ok;
}

/* Our whole numbers have straight alpha, and our floats are premultiplied. */
static void convert_alpha(Image *image, bool is_premultiplied)
{
    size_t count = image->channels == 4 ? 4 * (size_t)image->width * (size_t)image->height : 0;
    uint8_t *bytes = image->pixels;
    uint16_t *words = image->pixels;
    float *floats = image->pixels;
    for (size_t i = 0; i < count; i += i % 4 == 2 ? 2 : 1) {
        size_t alpha = i | 3;
        if (image->type == PIXEL_FLOAT) {
            floats[i] *= is_premultiplied ? 1 : floats[alpha];
        } else if (is_premultiplied && image->type == PIXEL_U8 && bytes[alpha] > 0) {
            bytes[i] = (uint8_t)min_int((UINT8_MAX * bytes[i] + bytes[alpha] / 2) / bytes[alpha], UINT8_MAX);
        } else if (is_premultiplied && image->type == PIXEL_U16 && words[alpha] > 0) {
            words[i] = (uint16_t)min_size(((size_t)UINT16_MAX * words[i] + words[alpha] / 2) / words[alpha],
                                          UINT16_MAX);
        }
    }
}

/* libtiff turns every other kind, such as a palette or CMYK, into premultiplied bytes. */
static bool read_picture(TiffReader *reader, Image *image, tw_error *error)
{
    TiffLayout layout = read_layout(reader);
    if (!stored_check_size(reader->file, layout.width, layout.height, error) ||
        !stored_check_size(reader->file, layout.block_width, layout.block_height, error)) {
        return false;
    }
    int width = (int)layout.width;
    int height = (int)layout.height;
    PixelType type = layout.bits == 32 ? PIXEL_FLOAT : layout.bits == 16 ? PIXEL_U16 : PIXEL_U8;
    bool ok = is_plain(&layout)
                  ? image_create(image, width, height, layout.has_alpha ? 4 : 3, type, error) &&
                        read_blocks(reader, &layout, image, error)
                  : image_create(image, width, height, 4, PIXEL_U8, error) &&
                        (reader->TIFFReadRGBAImageOriented(reader->tiff, layout.width, layout.height,
                                                           image->pixels, ORIENTATION_TOPLEFT, 1) ||
                         fail_damaged(reader, error));
    if (ok) {
        convert_alpha(image, layout.is_premultiplied || !is_plain(&layout));
    }
    return ok;
}

bool decode_tiff(EncodedBytes file, Image *image, tw_error *error)
{
    TiffReader reader = {.file = file};
    bool ok = open_file(&reader, error) && read_picture(&reader, image, error);
    if (reader.tiff) {
        reader.TIFFClose(reader.tiff);
    }
    return ok;
}
