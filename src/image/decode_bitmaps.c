/* Reads TGA and BMP, the plain bitmaps that FBX, Collada and OBJ models often come with. */
#include "base/byte_order.h"
#include "base/memory.h"
#include "image/formats.h"

enum {
    TGA_HEADER_SIZE = 18,
    TGA_MAPPED = 1,
    TGA_GREY = 3,
    TGA_RUN_LENGTH = 8, /* added to the kind */
    TGA_LONGEST_RUN = 128,
    TGA_RIGHT_TO_LEFT = 0x10,
    TGA_TOP_DOWN = 0x20,
    BMP_FILE_HEADER_SIZE = 14,
    BMP_INFO_SIZE = 40,
    BMP_BIT_FIELDS = 3
};

/* Both formats store blue, green, red and perhaps alpha, or an index into a palette of such colours. */
typedef struct {
    size_t size; /* of a pixel, in bytes */
    bool has_alpha;
    const uint8_t *palette; /* may be NULL */
    size_t palette_first;
    size_t palette_count;
    size_t entry_size;
} BitmapLayout;

static size_t number_at(EncodedBytes file, size_t offset, size_t size)
{
    return little_endian(file.data + offset, size);
}

static void put_pixel(const BitmapLayout *layout, const uint8_t *stored, Image *image, size_t x, size_t y)
{
    static const uint8_t black[4] = {0, 0, 0, UINT8_MAX};
    size_t size = layout->size;
    if (layout->palette) {
        size_t entry = stored[0] - layout->palette_first;
        stored = entry < layout->palette_count ? layout->palette + entry * layout->entry_size : black;
        size = layout->entry_size;
    }
    uint8_t *pixel = (uint8_t *)image_row(image, (int)y) + x * (size_t)image->channels;
    for (size_t i = 0; i < 3; i++) {
        pixel[i] = stored[size < 3 ? 0 : 2 - i];
    }
    if (layout->has_alpha) {
        pixel[3] = stored[size - 1];
    }
}

static bool refuse_short(EncodedBytes file, tw_error *error)
{
    return fail_in(error, file.name, "the image is cut short");
}

/* TGA has no signature, so its header must make sense. */
bool is_tga(EncodedBytes file)
{
    if (file.size < TGA_HEADER_SIZE) {
        return false;
    }
    int kind = file.data[2] & ~TGA_RUN_LENGTH;
    int bits = file.data[16];
    return file.data[1] <= 1 && kind >= TGA_MAPPED && kind <= TGA_GREY && bits >= 8 && bits <= 32;
}

static bool read_tga_pixels(EncodedBytes file, size_t at, const BitmapLayout *layout, Image *image,
                            tw_error *error)
{
    size_t width = (size_t)image->width;
    size_t height = (size_t)image->height;
    bool has_runs = file.data[2] & TGA_RUN_LENGTH;
    for (size_t done = 0; done < width * height;) {
        size_t packet = has_runs && at < file.size ? file.data[at++] : 0;
        size_t count = has_runs ? packet % TGA_LONGEST_RUN + 1 : width * height;
        size_t step = packet >= TGA_LONGEST_RUN ? 0 : layout->size;
        size_t size = layout->size + (count - 1) * step;
        if (size > file.size - at) {
            return refuse_short(file, error);
        }
        for (size_t i = 0; i < count && done < width * height; i++, done++) {
            size_t x = file.data[17] & TGA_RIGHT_TO_LEFT ? width - 1 - done % width : done % width;
            size_t y = file.data[17] & TGA_TOP_DOWN ? done / width : height - 1 - done / width;
            put_pixel(layout, file.data + at + i * step, image, x, y);
        }
        at += size;
    }
    return true;
}

bool decode_tga(EncodedBytes file, Image *image, tw_error *error)
{
    int kind = file.data[2] & ~TGA_RUN_LENGTH;
    size_t start = TGA_HEADER_SIZE + (size_t)file.data[0];
    BitmapLayout layout = {.size = file.data[16] / 8U,
                           .palette_first = number_at(file, 3, 2),
                           .palette_count = file.data[1] ? number_at(file, 5, 2) : 0,
                           .entry_size = (file.data[7] + 7U) / 8U};
    size_t color_size = kind == TGA_MAPPED ? layout.entry_size : layout.size;
    if ((kind == TGA_MAPPED && layout.size != 1) || color_size > 4 ||
        (kind == TGA_GREY) != (color_size < 3)) {
        return fail_in(error, file.name, "this TGA does not have 8 bits a channel; save it as PNG");
    }
    size_t width = number_at(file, 12, 2);
    size_t height = number_at(file, 14, 2);
    size_t pixels_start = start + layout.palette_count * layout.entry_size;
    if (pixels_start > file.size || width * height / TGA_LONGEST_RUN > file.size - pixels_start) {
        return refuse_short(file, error);
    }
    layout.palette = kind == TGA_MAPPED ? file.data + start : NULL;
    layout.has_alpha = color_size % 2 == 0;
    return image_check_size(file.name, (int64_t)width, (int64_t)height, error) &&
           image_create(image, (int)width, (int)height, layout.has_alpha ? 4 : 3, PIXEL_U8, error) &&
           read_tga_pixels(file, pixels_start, &layout, image, error);
}

/* The masks follow the first form of the header; a later form adds one for alpha. */
static bool read_bmp_layout(EncodedBytes file, BitmapLayout *layout, tw_error *error)
{
    const size_t masks = BMP_FILE_HEADER_SIZE + BMP_INFO_SIZE;
    size_t header_size = number_at(file, BMP_FILE_HEADER_SIZE, 4);
    size_t bits = number_at(file, 28, 2);
    size_t compression = number_at(file, 30, 4);
    bool has_masks = compression == BMP_BIT_FIELDS && bits == 32 && file.size >= masks + 16 &&
                     number_at(file, masks, 4) == 0xff0000 && number_at(file, masks + 8, 4) == 0xff;
    if (header_size < BMP_INFO_SIZE || (compression != 0 && !has_masks) ||
        (bits != 8 && bits != 24 && bits != 32)) {
        return fail_in(error, file.name,
                       "this BMP is compressed, or does not have 8, 24 or 32 bits a pixel; save it as PNG");
    }
    size_t palette_start = BMP_FILE_HEADER_SIZE + header_size;
    if (palette_start > file.size) {
        return refuse_short(file, error);
    }
    *layout = (BitmapLayout){.size = bits / 8,
                             .has_alpha = has_masks && header_size > BMP_INFO_SIZE &&
                                          number_at(file, masks + 12, 4) != 0,
                             .palette = bits == 8 ? file.data + palette_start : NULL,
                             .palette_count = (file.size - palette_start) / 4,
                             .entry_size = 4};
    return true;
}

bool decode_bmp(EncodedBytes file, Image *image, tw_error *error)
{
    BitmapLayout layout;
    if (file.size < BMP_FILE_HEADER_SIZE + BMP_INFO_SIZE) {
        return refuse_short(file, error);
    }
    int64_t width = (int32_t)number_at(file, 18, 4);
    int64_t signed_height = (int32_t)number_at(file, 22, 4);
    if (!read_bmp_layout(file, &layout, error) ||
        !image_check_size(file.name, width, llabs(signed_height), error)) {
        return false;
    }
    size_t height = (size_t)llabs(signed_height);
    size_t start = number_at(file, 10, 4);
    size_t stride = ((size_t)width * layout.size + 3) / 4 * 4;
    if (start + stride * height > file.size) {
        return refuse_short(file, error);
    }
    if (!image_create(image, (int)width, (int)height, layout.has_alpha ? 4 : 3, PIXEL_U8, error)) {
        return false;
    }
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < (size_t)width; x++) {
            put_pixel(&layout, file.data + start + y * stride + x * layout.size, image, x,
                      signed_height < 0 ? y : height - 1 - y);
        }
    }
    return true;
}
