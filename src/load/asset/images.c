/* The images of an asset's textures. */
#include "load/asset/images.h"

#include "image/decode.h"
#include "image/encode.h"

int32_t import_image_file(Import *import, const char *name)
{
    int32_t image = NONE;
    tw_error error;
    if (!files_read_image(import->reader, (Location){.file = import->file->path}, name, &image, &error)) {
        import_fail_from(import, &error);
    }
    return image;
}

static int32_t add_image(Import *import, const char *name, const void *data, size_t size)
{
    int32_t image = NONE;
    tw_error error;
    if (!name) {
        (void)import_fail_memory(import);
    } else if (import_charge(import, size, 1) &&
               !files_add_image(import->reader, name, data, size, &image, &error)) {
        import_fail_from(import, &error);
    }
    return image;
}

int32_t import_embedded_image(Import *import, size_t number, const void *data, size_t size)
{
    return add_image(import, arena_format(&import->scene->arena, "%s, image %zu", import->file->path, number),
                     data, size);
}

static float channel_at(const Image *image, size_t pixel, TextureChannel channel)
{
    if ((int)channel >= image->channels) {
        return 1;
    }
    size_t at = pixel * (size_t)image->channels + channel;
    if (image->type == PIXEL_FLOAT) {
        return clamp_float(((const float *)image->pixels)[at], 0, 1);
    }
    return image->type == PIXEL_U16 ? (float)((const uint16_t *)image->pixels)[at] / UINT16_MAX
                                    : (float)((const uint8_t *)image->pixels)[at] / UINT8_MAX;
}

/* An image that cannot be decoded is reported when it is rendered. */
void import_prefer_alpha_channel(Import *import, int32_t texture)
{
    Texture *changed = &import->scene->parts.textures.items[texture];
    ImageFile source = import->scene->images.items[changed->image];
    Image image;
    tw_error error;
    if (!image_decode(source.name, source.data, source.size, &image, &error)) {
        if (error.status == TW_SYSTEM) {
            (void)import_fail_from(import, &error);
        }
        return;
    }
    for (size_t i = 0; changed->channel != CHANNEL_ALPHA && i < (size_t)image.width * (size_t)image.height;
         i++) {
        changed->channel = channel_at(&image, i, CHANNEL_ALPHA) < 1 ? CHANNEL_ALPHA : changed->channel;
    }
    image_free(&image);
}

static bool encode_roughness(const Image *glossy, TextureChannel channel, float glossiness, Bytes *file,
                             tw_error *error)
{
    Image rough;
    if (!image_create(&rough, glossy->width, glossy->height, 3, PIXEL_U8, error)) {
        return false;
    }
    uint8_t *pixels = rough.pixels;
    for (size_t i = 0; i < (size_t)rough.width * (size_t)rough.height; i++) {
        pixels[3 * i] = (uint8_t)lrintf(UINT8_MAX * (1 - glossiness * channel_at(glossy, i, channel)));
    }
    bool ok = image_encode_png(&rough, (Notes){0}, NULL, file, error);
    image_free(&rough);
    return ok;
}

bool import_glossiness_to_roughness(Import *import, int32_t texture, float glossiness)
{
    Texture *changed = &import->scene->parts.textures.items[texture];
    ImageFile source = import->scene->images.items[changed->image];
    Image glossy;
    Bytes file = {0};
    tw_error error;
    if (!image_decode(source.name, source.data, source.size, &glossy, &error)) {
        return import_fail_from(import, &error);
    }
    if (encode_roughness(&glossy, changed->channel, glossiness, &file, &error)) {
        changed->image =
            add_image(import, arena_format(&import->scene->arena, "%s, as roughness", source.name), file.data,
                      file.size);
        changed->channel = CHANNEL_RED;
    } else {
        import_fail_from(import, &error);
    }
    image_free(&glossy);
    free(file.data);
    return !import->failed;
}
