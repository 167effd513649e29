/* Reads the largest picture of a DirectDraw Surface. */
#include <string.h>

#include "base/byte_order.h"
#include "base/integer.h"
#include "base/memory.h"
#include "image/dds/blocks.h"
#include "image/formats.h"

/* Places in the file. The last three are in the further header that the code "DX10" announces. */
enum {
    AT_HEIGHT = 12,
    AT_WIDTH = 16,
    AT_PIXEL_FLAGS = 80,
    AT_CODE = 84,
    AT_BIT_COUNT = 88,
    AT_MASKS = 92,
    AT_SHAPE_FLAGS = 112,
    HEADER_SIZE = 128,
    AT_DXGI_FORMAT = 128,
    AT_DX10_FLAGS = 136,
    DX10_HEADER_SIZE = 148
};

enum {
    PIXELS_HAVE_ALPHA = 0x1,
    PIXELS_HAVE_CODE = 0x4,
    PIXELS_ARE_RGB = 0x40,
    PIXELS_ARE_GREY = 0x20000,
    SHAPE_IS_CUBE_OR_VOLUME = 0x200200,
    DX10_IS_CUBE = 0x4
};

/* Blocks, or else single pixels whose channels lie in masks. */
typedef struct {
    const char *codes; /* of four letters each */
    uint32_t first_dxgi;
    uint32_t last_dxgi;
    size_t size; /* of a block or a pixel */
    BlockDecoder *decode;
    uint32_t masks[4];
} DdsFormat;

static const DdsFormat FORMATS[] = {
    {"DXT1", 70, 72, 8, .decode = decode_bc1},
    {"DXT3", 73, 75, 16, .decode = decode_bc2},
    {"DXT5", 76, 78, 16, .decode = decode_bc3},
    {"ATI1BC4U", 79, 80, 8, .decode = decode_bc4},
    {"BC4S", 81, 81, 8, .decode = decode_bc4_signed},
    {"ATI2BC5U", 82, 83, 16, .decode = decode_bc5},
    {"BC5S", 84, 84, 16, .decode = decode_bc5_signed},
    {"", 97, 99, 16, .decode = decode_bc7},
    {"", 27, 29, 4, .masks = {0xff, 0xff00, 0xff0000, 0xff000000}},
    {"", 61, 61, 1, .masks = {0xff, 0xff, 0xff, 0}},
    {"", 87, 87, 4, .masks = {0xff0000, 0xff00, 0xff, 0xff000000}},
    {"", 90, 91, 4, .masks = {0xff0000, 0xff00, 0xff, 0xff000000}},
    {"", 88, 88, 4, .masks = {0xff0000, 0xff00, 0xff, 0}},
    {"", 92, 93, 4, .masks = {0xff0000, 0xff00, 0xff, 0}},
};

static uint32_t word_at(EncodedBytes file, size_t offset)
{
    return little_endian(file.data + offset, 4);
}

static bool has_further_header(EncodedBytes file)
{
    return stored_has(file, AT_CODE, "DX10") && (word_at(file, AT_PIXEL_FLAGS) & PIXELS_HAVE_CODE);
}

static bool is_of_format(EncodedBytes file, const DdsFormat *format)
{
    if (has_further_header(file)) {
        uint32_t dxgi = word_at(file, AT_DXGI_FORMAT);
        return dxgi >= format->first_dxgi && dxgi <= format->last_dxgi;
    }
    const char *code = format->codes;
    while (*code && memcmp(code, file.data + AT_CODE, 4) != 0) {
        code += 4;
    }
    return *code != '\0';
}

static bool find_format(EncodedBytes file, DdsFormat *format)
{
    uint32_t flags = word_at(file, AT_PIXEL_FLAGS);
    if (flags & PIXELS_HAVE_CODE) {
        for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
            if (is_of_format(file, &FORMATS[i])) {
                *format = FORMATS[i];
                return true;
            }
        }
        return false;
    }
    uint32_t bits = word_at(file, AT_BIT_COUNT);
    *format = (DdsFormat){.size = bits / 8};
    for (size_t i = 0; i < (flags & PIXELS_HAVE_ALPHA ? 4U : 3U); i++) {
        format->masks[i] = word_at(file, AT_MASKS + (i < 3 && flags & PIXELS_ARE_GREY ? 0 : 4 * i));
    }
    return flags & (PIXELS_ARE_RGB | PIXELS_ARE_GREY) && bits % 8 == 0 && bits >= 8 && bits <= 32;
}

static void read_blocks(const uint8_t *data, const DdsFormat *format, Image *image)
{
    for (int top = 0; top < image->height; top += BLOCK_SIDE) {
        for (size_t left = 0; left < (size_t)image->width; left += BLOCK_SIDE, data += format->size) {
            uint8_t texels[BLOCK_TEXELS][4];
            format->decode(data, texels);
            size_t size = min_size(BLOCK_SIDE, (size_t)image->width - left) * sizeof texels[0];
            for (int y = 0; y < BLOCK_SIDE && top + y < image->height; y++) {
                memcpy((uint8_t *)image_row(image, top + y) + left * sizeof texels[0],
                       &texels[(size_t)y * BLOCK_SIDE], size);
            }
        }
    }
}

static void read_pixels(const uint8_t *data, const DdsFormat *format, Image *image)
{
    uint8_t *next = image->pixels;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++, data += format->size) {
        uint64_t pixel = little_endian(data, format->size);
        for (int channel = 0; channel < 4; channel++) {
            uint64_t mask = format->masks[channel];
            *next++ = (uint8_t)(mask           ? ((pixel & mask) * UINT8_MAX + mask / 2) / mask
                                : channel == 3 ? UINT8_MAX
                                               : 0);
        }
    }
}

bool decode_dds(EncodedBytes file, Image *image, tw_error *error)
{
    size_t start = has_further_header(file) ? DX10_HEADER_SIZE : HEADER_SIZE;
    DdsFormat format;
    if (file.size < start) {
        return fail_in(error, file.name, "the DDS header is cut short");
    }
    if (word_at(file, AT_SHAPE_FLAGS) & SHAPE_IS_CUBE_OR_VOLUME ||
        (start == DX10_HEADER_SIZE && word_at(file, AT_DX10_FLAGS) & DX10_IS_CUBE)) {
        return fail_in(error, file.name,
                       "this DDS file is a cube map or a volume, and only flat images are read");
    }
    if (!find_format(file, &format)) {
        return fail_in(
            error, file.name,
            "DDS is read as BC1 to BC5, BC7 or plain whole numbers, and this is another kind, such as "
            "BC6H or floats; convert it to PNG or EXR");
    }
    uint32_t width = word_at(file, AT_WIDTH);
    uint32_t height = word_at(file, AT_HEIGHT);
    if (!image_check_size(file.name, width, height, error)) {
        return false;
    }
    size_t side = format.decode ? BLOCK_SIDE : 1;
    if ((width + side - 1) / side * ((height + side - 1) / side) * format.size > file.size - start) {
        return fail_in(error, file.name, "the DDS image is cut short");
    }
    if (!image_create(image, (int)width, (int)height, 4, PIXEL_U8, error)) {
        return false;
    }
    (format.decode ? read_blocks : read_pixels)(file.data + start, &format, image);
    return true;
}
