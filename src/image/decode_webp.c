/* Decodes still WebP images through libwebp. */
#include <webp/decode.h>

#include "image/formats.h"

bool decode_webp(EncodedBytes file, Image *image, tw_error *error)
{
    WebPBitstreamFeatures features;
    if (WebPGetFeatures(file.data, file.size, &features) != VP8_STATUS_OK) {
        return fail_in(error, file.name, "the WebP image's header is damaged");
    }
    if (features.has_animation) {
        return fail_in(error, file.name, "the WebP image is animated; save one frame of it as a still image");
    }
    if (!stored_check_size(file, features.width, features.height, error) ||
        !image_create(image, features.width, features.height, features.has_alpha ? 4 : 3, PIXEL_U8, error)) {
        return false;
    }
    if (!(features.has_alpha ? WebPDecodeRGBAInto : WebPDecodeRGBInto)(
            file.data, file.size, image->pixels, image_size(image), (int)image_row_size(image))) {
        return fail_in(error, file.name, "the WebP image is damaged or cut short");
    }
    return true;
}
