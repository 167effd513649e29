/* Prepares the image and environment nodes: decodes their files, at the depth that those have. */
#include <string.h>

#include "image/decode.h"
#include "scene/shader/image_rows.h"
#include "shader/prepare.h"
#include "shader/prepared.h"

typedef enum {
    IMAGE_ALPHA_STRAIGHT,
    IMAGE_ALPHA_PREMULTIPLIED,
    IMAGE_ALPHA_PACKED,
    IMAGE_ALPHA_NONE
} ImageAlpha;

typedef struct {
    ColorTransfer transfer;
    const Affine *to_rec709;
} ColorSpace;

/* From the primaries of each standard; the white of ACES is adapted to D65 by Bradford's method. */
static const Affine FROM_P3 = {
    {1.224940f, -0.042057f, -0.019638f}, {-0.224940f, 1.042057f, -0.078636f}, {0, 0, 1.098274f}, {0, 0, 0}};
static const Affine FROM_REC2020 = {{1.660491f, -0.124550f, -0.018151f},
                                    {-0.587641f, 1.132900f, -0.100579f},
                                    {-0.072850f, -0.008349f, 1.118730f},
                                    {0, 0, 0}};
static const Affine FROM_ACESCG = {{1.705051f, -0.130256f, -0.024003f},
                                   {-0.621792f, 1.140805f, -0.128969f},
                                   {-0.083259f, -0.010548f, 1.152972f},
                                   {0, 0, 0}};
static const Affine FROM_ACES2065 = {{2.521686f, -0.276480f, -0.015378f},
                                     {-1.134131f, 1.372719f, -0.152975f},
                                     {-0.387555f, -0.096239f, 1.168353f},
                                     {0, 0, 0}};

/* In the order of the row's words. The first, "auto", is this for whole numbers. */
static const ColorSpace COLOR_SPACES[] = {
    {TRANSFER_SRGB, NULL},
    {TRANSFER_SRGB, NULL},
    {TRANSFER_LINEAR, NULL},
    {TRANSFER_REC1886, NULL},
    {TRANSFER_SRGB, &FROM_P3},
    {TRANSFER_LINEAR, &FROM_P3},
    {TRANSFER_LINEAR, &FROM_REC2020},
    {TRANSFER_LINEAR, &FROM_ACESCG},
    {TRANSFER_LINEAR, &FROM_ACES2065},
};

typedef struct {
    const Image *image;
    ImageAlpha alpha;
    ShaderTexels *texels;
} TexelCopy;

static void copy_floats(const TexelCopy *copy, const float *from, float *to)
{
    int channels = copy->image->channels;
    for (int x = 0; x < copy->image->width; x++, from += channels, to += 4) {
        for (int i = 0; i < 3; i++) {
            to[i] = finite_or_zero(from[i]);
        }
        to[3] = channels == 4 && copy->alpha != IMAGE_ALPHA_NONE ? finite_or_zero(from[3]) : 1;
    }
}

/* Samples of 8 or 16 bits, whose highest value is `top`. */
#define COPY_WHOLE_NUMBERS(name, Sample, top)                                                                \
    static void name(const TexelCopy *copy, const void *source, void *target)                                \
    {                                                                                                        \
        const Sample *from = source; /* NOLINT(bugprone-macro-parentheses): a type */                        \
        Sample *to = target;         /* NOLINT(bugprone-macro-parentheses): a type */                        \
        int channels = copy->image->channels;                                                                \
        for (int x = 0; x < copy->image->width; x++, from += channels, to += 4) {                            \
            to[3] = channels == 4 && copy->alpha != IMAGE_ALPHA_NONE ? from[3] : (Sample)(top);              \
            uint32_t factor = copy->alpha == IMAGE_ALPHA_STRAIGHT ? to[3] : (top);                           \
            for (int i = 0; i < 3; i++) {                                                                    \
                to[i] = factor == (top) ? from[i] : (Sample)(from[i] * factor / (top));                      \
            }                                                                                                \
        }                                                                                                    \
    }
COPY_WHOLE_NUMBERS(copy_bytes, uint8_t, UINT8_MAX)
COPY_WHOLE_NUMBERS(copy_shorts, uint16_t, UINT16_MAX)

static void copy_row(void *context, size_t y, int worker)
{
    (void)worker;
    const TexelCopy *copy = context;
    const Image *image = copy->image;
    const void *from = image_row(image, image->height - 1 - (int)y);
    void *to = &copy->texels->words[y * (size_t)image->width * image_sample_size(image)];
    if (image->type == PIXEL_FLOAT) {
        copy_floats(copy, from, to);
    } else {
        (image->type == PIXEL_U8 ? copy_bytes : copy_shorts)(copy, from, to);
    }
}

static bool decode(const ShaderCompiler *compiler, const ImageFile *file, ImageAlpha alpha,
                   ShaderTexels **texels)
{
    Image image;
    if (!image_decode(file->name, file->data, file->size, &image, compiler->error)) {
        return false;
    }
    size_t size = (size_t)image.width * (size_t)image.height * 4 * image_sample_size(&image);
    *texels = memory_new_unset(1, sizeof **texels + size);
    if (*texels) {
        **texels = (ShaderTexels){image.width, image.height, image.type,
                                  image.channels == 4 && alpha != IMAGE_ALPHA_NONE};
        pool_for(compiler->pool, (size_t)image.height, copy_row, &(TexelCopy){&image, alpha, *texels});
    }
    image_free(&image);
    return *texels || fail_memory(compiler->error);
}

static bool find_texels(const ShaderCompiler *compiler, int32_t index, ImageAlpha alpha,
                        const ShaderTexels **found)
{
    if (index == NONE) {
        return true;
    }
    const ImageFile *file = &compiler->pose->scene->images.items[index];
    Hash key = file->hash;
    HASH_ADD(&key, alpha);
    *found = shader_cache_find(compiler->cache, key);
    if (*found) {
        return true;
    }
    ShaderTexels *texels = NULL;
    if (!decode(compiler, file, alpha, &texels)) {
        return false;
    }
    *found = texels;
    return shader_cache_add(compiler->cache, key, texels) || fail_memory(compiler->error);
}

bool prepare_image(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    size_t tile_count = values[IMAGE_ROW_TILES].list.count;
    size_t count = tile_count ? tile_count : 1;
    const int32_t *files = tile_count ? values[IMAGE_ROW_TILES].list.items : &values[IMAGE_ROW_FILE].integer;
    const ShaderTexels **tiles = ARENA_NEW(compiler->arena, const ShaderTexels *, count);
    if (!tiles) {
        return fail_memory(compiler->error);
    }
    ImageAlpha alpha = (ImageAlpha)values[IMAGE_ROW_ALPHA_MODE].integer;
    bool is_float = false;
    bool has_alpha = false;
    for (size_t i = 0; i < count; i++) {
        if (!find_texels(compiler, files[i], alpha, &tiles[i])) {
            return false;
        }
        is_float |= tiles[i] && tiles[i]->type == PIXEL_FLOAT;
        has_alpha |= tiles[i] && tiles[i]->has_alpha;
    }
    int32_t word = values[IMAGE_ROW_COLOR_SPACE].integer;
    ColorSpace space = word == 0 && is_float ? (ColorSpace){TRANSFER_LINEAR, NULL} : COLOR_SPACES[word];
    PreparedImage result = {tiles, (int32_t)tile_count, space.transfer, space.to_rec709,
                            has_alpha && alpha != IMAGE_ALPHA_PACKED};
    return keep_prepared(compiler, &result, sizeof result, data);
}

bool prepare_environment(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_image(compiler, values, data);
}
