/* Fuzzes the Radiance HDR reader. */
#include "image/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Image image = {0};
    tw_error error;
    decode_hdr((EncodedBytes){"fuzz.hdr", data, size}, &image, &error);
    image_free(&image);
    return 0;
}
