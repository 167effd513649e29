/* Tells the image formats apart by their first bytes. */
#include "image/decode.h"

#include <string.h>

#include "base/memory.h"
#include "image/formats.h"

static const struct {
    size_t offset;
    const char *signature;
    bool (*decode)(EncodedBytes file, Image *image, tw_error *error);
} DECODERS[] = {
    {0, PNG_FILE_SIGNATURE, decode_png},
    {0, JPEG_FILE_SIGNATURE, decode_jpeg},
    {0, EXR_FILE_SIGNATURE, decode_exr},
    {8, "WEBP", decode_webp},
    {0, "#?", decode_hdr},
    {0, "II*", decode_tiff},
    {0, "II+", decode_tiff},
    {0, "MM", decode_tiff},
    {0, "DDS ", decode_dds},
    {0, "BM", decode_bmp},
    {0, NULL, decode_tga}, /* it has no signature */
};

bool stored_has(EncodedBytes file, size_t offset, const char *text)
{
    size_t length = strlen(text);
    return offset <= file.size && length <= file.size - offset &&
           memcmp(file.data + offset, text, length) == 0;
}

bool stored_check_size(EncodedBytes file, int64_t width, int64_t height, tw_error *error)
{
    return image_check_size(file.name, width, height, error) &&
           ((size_t)(width * height) <= IMAGE_MOST_BASE_PIXELS + file.size * IMAGE_MOST_PIXELS_PER_BYTE ||
            fail_in(error, file.name,
                    "the image is too short for the %d x %d pixels that it claims; the limit is %d, and %d "
                    "for each byte",
                    (int)width, (int)height, IMAGE_MOST_BASE_PIXELS, IMAGE_MOST_PIXELS_PER_BYTE));
}

bool image_decode(const char *name, const uint8_t *data, size_t size, Image *image, tw_error *error)
{
    *image = (Image){0};
    EncodedBytes file = {name, data, size};
    for (size_t i = 0; i < COUNT_OF(DECODERS); i++) {
        const char *signature = DECODERS[i].signature;
        if (signature ? stored_has(file, DECODERS[i].offset, signature) : is_tga(file)) {
            bool ok = DECODERS[i].decode(file, image, error);
            if (!ok) {
                image_free(image);
            }
            return ok;
        }
    }
    if (stored_has(file, 0, "version https://git-lfs")) {
        return fail_in(error, name, "this is a Git LFS pointer and not the image; run \"git lfs pull\"");
    }
    if (stored_has(file, 1, "KTX ")) {
        return fail_in(error, name,
                       "this is a KTX or KTX2 texture, which cannot be decoded; convert it to PNG");
    }
    return fail_in(error, name, "%s",
                   size == 0
                       ? "the image file is empty"
                       : "this is not a PNG, JPEG, WebP, TIFF, DDS, TGA, BMP, Radiance HDR or EXR image");
}

bool image_read(const char *path, Image *image, tw_error *error)
{
    *image = (Image){0};
    Bytes file;
    if (!file_read(path, &file, error)) {
        return false;
    }
    bool ok = image_decode(path, file.data, file.size, image, error);
    free(file.data);
    return ok;
}
